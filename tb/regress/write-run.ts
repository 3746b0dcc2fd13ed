// Writes everything in a run's folder.
import { join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { removeFiles, writeWhole } from '../base/output-path.js';
import {
  applyWaivers,
  type CoverageDatabase,
  lcovInfo,
  totalsOf,
  ucisXml,
} from '../coverage/index.js';
import type { ReportedProject } from '../project/project.js';
import type { CoverageData, ReportData } from '../project/report-data.js';
import { writeReport } from '../report/write-report.js';
import type { MutationSummary } from '../results/mutants.js';
import {
  type Findings,
  PROJECT_FILE,
  PROJECT_FORMAT_VERSION,
  type ProjectRecord,
} from '../results/project-record.js';
import type { ProofSummary } from '../results/proofs.js';
import { type Results, summarise, type TestResult } from '../results/results.js';

export const COVERAGE_FILE = 'coverage.json';

export interface Run extends Pick<Results, 'incomplete' | 'shards' | 'rtl' | 'tests'> {
  readonly coverage?: CoverageDatabase;
  readonly findings?: Findings;
  readonly mutants?: MutationSummary;
  readonly proofs?: ProofSummary;
}

function hasEveryParameterSet(project: ReportedProject, tests: readonly TestResult[]): boolean {
  const passed = tests.filter(({ status, adapter }) => status === 'passed' && !adapter);
  return project.parameterSets.every((set) =>
    passed.some(({ parameters }) => isDeepStrictEqual(parameters, set)),
  );
}

function waive(project: ReportedProject, run: Run, enforce: boolean): CoverageData | undefined {
  if (!run.coverage) return undefined;
  const rtlDir = project.folder;
  const { items, hit, unmatched } = applyWaivers(run.coverage.items(), project.waivers(), rtlDir);
  // A waiver may be meant for an item that only another parameter set has.
  const missing = enforce || hasEveryParameterSet(project, run.tests) ? unmatched : [];
  return { items, rtlDir, waiverProblems: [...hit, ...missing] };
}

export function writeProjectRecord(
  out: string,
  { type, folder, tests, parameterSets }: ReportedProject,
  findings: Findings = {},
): void {
  const record: ProjectRecord = {
    formatVersion: PROJECT_FORMAT_VERSION,
    type,
    folder: {
      absolute: resolve(folder),
      fromResults: relative(out, folder),
      fromWorkingFolder: relative('.', folder),
    },
    tests: tests.map(({ name, claim, remark }) => ({ name, claim, remark })),
    parameterSets,
    findings,
  };
  writeWhole(join(out, PROJECT_FILE), `${JSON.stringify(record, null, 2)}\n`);
}

/** Returns what the report was written from. */
export function writeRun(
  out: string,
  project: ReportedProject,
  run: Run,
  enforce = false,
): ReportData {
  const { tests, rtl, mutants, proofs, findings = {} } = run;
  const coverage = waive(project, run, enforce);
  writeProjectRecord(out, project, findings);
  // lcov.info is known as ours by the coverage.json beside it, so it must never be there alone.
  removeFiles(out, ['lcov.info', 'ucis.xml']);
  if (coverage) {
    writeWhole(join(out, COVERAGE_FILE), `${JSON.stringify(run.coverage)}\n`);
    writeWhole(join(out, 'lcov.info'), lcovInfo(coverage.items, coverage.rtlDir));
    writeWhole(join(out, 'ucis.xml'), ucisXml(coverage.items));
  } else removeFiles(out, [COVERAGE_FILE]);
  const results = summarise(tests, rtl, coverage && totalsOf(coverage.items), run);
  const data = { results, findings, coverage, mutants, proofs };
  writeReport(out, data, project.plan(data));
  return data;
}

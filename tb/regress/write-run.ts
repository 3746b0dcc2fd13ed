// Everything in a run's folder.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { PARAMETER_SETS } from '../../model/canfd/parameter-sets.js';
import { WAIVER_FILE } from '../canfd/code-coverage.js';
import { corePlan } from '../canfd/report/plan.js';
import {
  applyWaivers,
  type CoverageDatabase,
  lcovInfo,
  readWaivers,
  totalsOf,
  ucisXml,
  type Waiver,
} from '../coverage/index.js';
import { type CoverageData, type ReportData, writeReport } from '../report/index.js';
import type { MutationSummary } from '../results/mutants.js';
import type { ProofSummary } from '../results/proofs.js';
import { type Results, summarise, type TestResult } from '../results/results.js';

export const COVERAGE_FILE = 'coverage.json';

export interface Run extends Pick<Results, 'incomplete' | 'shards'> {
  readonly tests: readonly TestResult[];
  /** The hash of the RTL's sources, if any test ran on RTL. */
  readonly rtl?: string;
  readonly coverage?: { readonly database: CoverageDatabase; readonly rtlDir: string };
  readonly mutants?: MutationSummary;
  readonly proofs?: ProofSummary;
}

export function waiversOf(rtlDir: string): Waiver[] {
  const file = join(rtlDir, WAIVER_FILE);
  return existsSync(file) ? readWaivers(file) : [];
}

function hasEveryParameterSet(tests: readonly TestResult[]): boolean {
  const passed = tests.filter(({ status, adapter }) => status === 'passed' && !adapter);
  return Object.values(PARAMETER_SETS).every((set) =>
    passed.some(({ parameters }) => isDeepStrictEqual(parameters, set)),
  );
}

function waive({ tests, coverage }: Run, enforce: boolean): CoverageData | undefined {
  if (!coverage) return undefined;
  const { database, rtlDir } = coverage;
  const { items, hit, unmatched } = applyWaivers(database.items(), waiversOf(rtlDir), rtlDir);
  // A waiver may be meant for an item that only another parameter set has.
  const missing = enforce || hasEveryParameterSet(tests) ? unmatched : [];
  return { items, rtlDir, waiverProblems: [...hit, ...missing] };
}

/** Returns what the report was written from. */
export function writeRun(folder: string, run: Run, enforce = false): ReportData {
  const { tests, rtl, mutants, proofs } = run;
  const coverage = waive(run, enforce);
  if (coverage) {
    run.coverage?.database.save(join(folder, COVERAGE_FILE));
    writeFileSync(join(folder, 'lcov.info'), lcovInfo(coverage.items, coverage.rtlDir));
    writeFileSync(join(folder, 'ucis.xml'), ucisXml(coverage.items));
  } else {
    for (const name of [COVERAGE_FILE, 'lcov.info', 'ucis.xml']) {
      rmSync(join(folder, name), { force: true });
    }
  }
  const results = summarise(tests, rtl, coverage && totalsOf(coverage.items), run);
  const data = { results, coverage, mutants, proofs };
  writeReport(folder, data, corePlan(data));
  return data;
}

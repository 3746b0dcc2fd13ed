// Small reports to test with: one that is ready for sign-off, and ways to spoil it.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { encodeFrame, parseFrame } from '../../../model/can/index.js';
import { conformanceSection } from '../../canfd/report/conformance.js';
import { corePlan } from '../../canfd/report/plan.js';
import { proofSection } from '../../canfd/report/proofs.js';
import { COVERAGE_KINDS, type MergedItem } from '../../coverage/index.js';
import type { Plan } from '../../project/plan.js';
import type { ReportData } from '../../project/report-data.js';
import type { FramePicture } from '../../results/failure.js';
import { type MutantResult, summariseMutants } from '../../results/mutants.js';
import type { ProofResult } from '../../results/proofs.js';
import { summarise, type TestResult } from '../../results/results.js';
import { testAnchor } from '../sections/runs.js';

export const HOSTILE = '<script>&"';
export const RTL_HASH = 'c0ffee';
export const SOURCE_LINES = 300;

const scratch = mkdtempSync(join(tmpdir(), 'canbench #ü '));
test.after.always(() => rmSync(scratch, { recursive: true }));

export const newFolder = (): string => mkdtempSync(join(scratch, 'report-'));

export function pictureOf(frame: string, at: number): FramePicture {
  const bits = encodeFrame(parseFrame(frame));
  return { title: frame, bits, differs: { at, actual: bits[at].level ? 0 : 1 } };
}

/** Every name and text in it is `word`. */
export class Sample {
  readonly file: string;
  readonly rtlDir = newFolder();
  tests: TestResult[];
  items: MergedItem[];
  waiverProblems: string[] = [];
  mutants: MutantResult[];
  proof: ProofResult;
  /** Further tests that the requirement names. */
  required: string[] = [];
  /** Replaces parts of the data. */
  changes: Partial<ReportData> = {};

  constructor(readonly word = 'word') {
    this.file = `unit/${word}.sv`;
    const lines = Array.from({ length: SOURCE_LINES }, (_, index) => `${word} ${index + 1};`);
    mkdirSync(join(this.rtlDir, 'unit'));
    writeFileSync(join(this.rtlDir, this.file), lines.join('\r\n'));
    const variants = { passed: 2, notApplicable: [{ reason: word, count: 1 }] };
    this.tests = [this.run(), this.run({ name: '7.1.1', adapter: 'rtl', variants })];
    this.items = COVERAGE_KINDS.flatMap((kind) =>
      Array.from({ length: 100 }, (_, index) => this.item(kind, index)),
    );
    this.mutants = Array.from({ length: 300 }, (_, index) => ({
      id: index + 1,
      file: this.file,
      line: index + 1,
      source: lines[index],
      mutation: word,
      parameters: {},
      status: index < 15 ? 'survived' : 'found',
      runs: 1,
      replay: word,
    }));
    this.proof = {
      name: word,
      claim: word,
      status: 'proved',
      depth: 1,
      assertions: 1,
      assumptions: 0,
      covers: [{ name: word, step: 0 }],
      faults: [{ name: word, foundBy: word }],
      seconds: 1,
    };
  }

  run(changes: Partial<TestResult> = {}): TestResult {
    const effort = { frames: 1000, checks: 5, simulatedTime: 1, history: '0' };
    return { name: this.word, seed: 1, status: 'passed', parameters: {}, ...effort, ...changes };
  }

  failedRun(seed: number, cause = this.word, frame = pictureOf('000#00', 5)): TestResult {
    const { word } = this;
    const transfers = [{ time: 1e6, kind: 'write' as const, address: 4, name: word, data: 0xcafe }];
    const detail = { cause, transfers, frame: { ...frame, title: word } };
    const shrunk = { from: 9, to: 2, message: word };
    const failure = { message: word, replay: `${word} --seed ${seed}`, detail, shrunk };
    return this.run({ seed, status: 'failed', failure });
  }

  /** Makes the first `number` items of a kind that are still hit into holes. */
  miss(kind: MergedItem['kind'], number: number, waiver?: string): void {
    const holes = this.items.filter((item) => item.kind === kind && item.hits > 0).slice(0, number);
    this.items = this.items.map((item) =>
      holes.includes(item) ? { ...item, hits: 0, hitBy: undefined, waiver } : item,
    );
  }

  get data(): ReportData {
    const { word, items, rtlDir, waiverProblems, proof } = this;
    const mutation = { rtlHash: RTL_HASH, yosys: word, seed: 1, total: this.mutants.length };
    const passed = proof.status === 'proved';
    return {
      results: summarise(this.tests, RTL_HASH),
      coverage: { items, rtlDir, waiverProblems },
      mutants: summariseMutants(mutation, this.mutants),
      proofs: { formatVersion: 1, rtlHash: RTL_HASH, tools: [word], passed, proofs: [proof] },
      ...this.changes,
    };
  }

  get plan(): Plan {
    const { word, data } = this;
    const core = corePlan({ results: data.results });
    const cases = data.results.tests.filter(({ adapter }) => adapter);
    const requirement = { id: word, text: word, tests: ['kept', ...this.required] };
    return {
      ...core,
      tests: [{ name: word, claim: word }],
      parameterSets: [{}],
      testplan: [{ title: word, requirements: [requirement] }],
      extension: {
        ...core.extension,
        otherTests: { title: 'Cases', names: [], runs: [{ name: 'kept', status: 'passed' }] },
        sections: (links) => [
          conformanceSection(cases, [{ name: '7.1.1', claim: word }], links),
          proofSection(data.proofs),
          { id: testAnchor('kept'), title: 'Kept', body: word },
        ],
      },
      exclusions: { [word]: [{ point: word, kind: 'ignored', reason: word, bins: [] }] },
    };
  }

  private item(kind: MergedItem['kind'], index: number): MergedItem {
    const { word, file } = this;
    const hitBy = { name: word, seed: index, parameters: {} };
    const common = { kind, name: `${word}[${index}]`, point: word, hits: index + 1, hitBy };
    if (kind !== 'functional') {
      return { ...common, scope: `${word}.${index % 2}`, file, line: 200 - index };
    }
    const cross = { [word]: `${word}${index % 10}`, other: `${Math.floor(index / 10)}` };
    return { ...common, scope: word, cross };
  }
}

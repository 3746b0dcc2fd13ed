// Small reports to test with: one that is ready for sign-off, and ways to spoil it.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { COVERAGE_KINDS, type MergedItem } from '../../coverage/index.js';
import type { Goals } from '../../project/goals.js';
import type { Plan } from '../../project/plan.js';
import type { ReportData } from '../../project/report-data.js';
import { type MutantResult, summariseMutants } from '../../results/mutants.js';
import { summarise, type TestResult } from '../../results/results.js';
import { htmlPages, sectionsOf } from '../html.js';
import { judge } from '../verdict.js';

export const HOSTILE = '<script>&"';
export const RTL_HASH = 'c0ffee';
const SOURCE_LINES = 300;

const scratch = mkdtempSync(join(tmpdir(), 'canbench #ü '));
test.after.always(() => rmSync(scratch, { recursive: true }));

export const newFolder = (): string => mkdtempSync(join(scratch, 'report-'));

/** What a reader sees of some HTML. */
export function textOf(html = ''): string {
  return html
    .replace(/<style>.*?<\/style>/s, '')
    .replace(/<\/(td|th|div|li|p|summary)>/g, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ');
}

export function brokenLinks(pages: ReadonlyMap<string, string>): string[] {
  const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, hit]) => hit);
  const targets = new Set(
    [...pages].flatMap(([path, text]) => [
      path,
      ...all(text, / id="([^"]*)"/g).map((id) => `${path}#${id}`),
    ]),
  );
  return [...pages.values()]
    .flatMap((text) => all(text, /<a href="([^"]*)"/g))
    .filter((target) => !targets.has(target.replace(/^#/, 'index.html#')));
}

export function verdictOf({ data, plan }: Pick<Sample, 'data' | 'plan'>) {
  const { headline, conditions } = judge(data.results, sectionsOf(data, plan));
  const unmet = conditions
    .filter(({ standing }) => standing !== 'met')
    .map(({ section, standing, text }) => [section.id, `${standing}: ${text}`]);
  return { headline, unmet: Object.fromEntries(unmet) };
}

/** Every name and text in it is `word`. */
export class Sample {
  readonly file: string;
  readonly rtlDir = newFolder();
  tests: TestResult[];
  items: MergedItem[];
  waiverProblems: string[] = [];
  mutants: MutantResult[];
  goals: Goals = { mutants: { count: 300 } };
  /** These replace parts of the data and of the plan. */
  changes: Partial<ReportData> = {};
  planChanges: Partial<Plan> = {};

  constructor(readonly word = 'word') {
    this.file = `unit/${word}.sv`;
    const lines = Array.from({ length: SOURCE_LINES }, (_, index) => `${word} ${index + 1};`);
    mkdirSync(join(this.rtlDir, 'unit'));
    writeFileSync(join(this.rtlDir, this.file), lines.join('\r\n'));
    this.tests = [this.run()];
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
  }

  run(changes: Partial<TestResult> = {}): TestResult {
    const effort = { frames: 0, checks: 5, simulatedTime: 1, history: '0' };
    return { name: this.word, seed: 1, status: 'passed', parameters: {}, ...effort, ...changes };
  }

  failedRun(seed: number, cause = this.word): TestResult {
    const { word } = this;
    const signals = [{ name: word, width: 8, changes: [[0, '0'] as const, [500, 'a5'] as const] }];
    const detail = { cause, ports: { start: 0, end: 1500, signals } };
    const shrunk = { from: 9, to: 2, message: word };
    const failure = { message: word, replay: `${word} --seed ${seed}`, time: 1500, detail, shrunk };
    return this.run({ seed, status: 'failed', failure });
  }

  /** Makes the first `number` items of a kind that are still hit into holes. */
  miss(kind: MergedItem['kind'], number: number, waiver?: string): void {
    const holes = this.items.filter((item) => item.kind === kind && item.hits > 0).slice(0, number);
    this.items = this.items.map((item) =>
      holes.includes(item) ? { ...item, hits: 0, hitBy: undefined, waiver } : item,
    );
  }

  drop(...kinds: MergedItem['kind'][]): void {
    this.items = this.items.filter(({ kind }) => !kinds.includes(kind));
  }

  /** Adds a `cover property` at line 250. */
  addProperty(name: string, hits: number): void {
    const place = { scope: `${this.word}.0.g_block`, file: this.file, line: 250 };
    this.items.push({
      ...this.item('line', 0),
      ...place,
      kind: 'functional',
      point: 'cover',
      name,
      hits,
    });
  }

  get data(): ReportData {
    const { word, items, rtlDir, waiverProblems } = this;
    const mutation = { rtlHash: RTL_HASH, yosys: word, seed: 1, total: this.mutants.length };
    return {
      results: summarise(this.tests, RTL_HASH),
      coverage: { items, rtlDir, waiverProblems },
      mutants: summariseMutants(mutation, this.mutants),
      ...this.changes,
    };
  }

  get plan(): Plan {
    const { word, goals } = this;
    const requirement = { id: word, text: word, tests: [word], covergroups: [`${word}/${word}`] };
    return {
      title: word,
      tests: [{ name: word, claim: word }],
      parameterSets: [{}],
      testplan: [{ title: word, requirements: [requirement] }],
      goals,
      exclusions: { [word]: [{ point: word, kind: 'ignored', reason: word, bins: [] }] },
      commands: { tests: word, coverage: word, testplan: word, mutants: word },
      ...this.planChanges,
    };
  }

  get pages(): Map<string, string> {
    return new Map(htmlPages(this.data, this.plan, []));
  }

  private item(kind: MergedItem['kind'], index: number): MergedItem {
    const { word, file } = this;
    const hitBy = { name: word, seed: index, parameters: {}, replay: `${word} --seed ${index}` };
    const common = { kind, name: `${word}[${index}]`, point: word, hits: index + 1, hitBy };
    if (kind !== 'functional') {
      return { ...common, scope: `${word}.${index % 2}`, file, line: 200 - index };
    }
    const cross = { [word]: `${word}${index % 10}`, other: `${Math.floor(index / 10)}` };
    return { ...common, scope: word, cross };
  }
}

import { existsSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { plural } from '../base/text.js';
import { UsageError } from '../base/usage-error.js';
import { hashOf } from '../compile/cache/cache.js';
import { COVERAGE_KINDS, CoverageDatabase } from '../coverage/index.js';
import type { MutationSummary } from '../results/mutants.js';
import { type Findings, FindingsSet, PROJECT_FILE } from '../results/project-record.js';
import type { ProofSummary } from '../results/proofs.js';
import { readMutants, readProjectRecord, readProofs, readResults } from '../results/read-stored.js';
import { type Results, type TestResult, testTitle } from '../results/results.js';
import { describeMissingShards, ShardMerger } from '../results/shards.js';
import type { StoredProject } from './find-project.js';
import { JOURNAL_FILE } from './result-store.js';
import { COVERAGE_FILE, type Run } from './write-run.js';

const FILES = { results: 'results.json', mutants: 'mutants.json', proofs: 'proofs.json' };

interface Found<T> {
  readonly value: T;
  readonly path: string;
}

/** Runs that did the same have the same history, so they are one run. */
function identityOf(test: TestResult): string {
  return [testTitle(test), test.status, test.history].join('\n');
}

function theOnly<T>(earlier: Found<T> | undefined, next: Found<T>): Found<T> {
  if (!earlier || isDeepStrictEqual(earlier.value, next.value)) return earlier ?? next;
  throw new UsageError(`${next.path} differs from ${earlier.path}, and a report has room for one`);
}

function union<T>(earlier: readonly T[], next: readonly T[]): T[] {
  return [...new Map([...earlier, ...next].map((item) => [JSON.stringify(item), item])).values()];
}

/** Takes in one folder at a time, and keeps of its coverage only what it adds to the sum. */
export class RunMerger {
  /** Undefined if no folder has a project.json. */
  project: StoredProject | undefined = undefined;
  /** The hash of the sources, and the first file that gave it. */
  rtl: Found<string> | undefined = undefined;
  private type: Found<string> | undefined = undefined;
  private readonly findings = new FindingsSet();
  private repeatedRuns = 0;
  /** Those that are no part of a shard. */
  private readonly tests = new Map<string, TestResult>();
  private readonly shards = new ShardMerger();
  private readonly gaps = new Set<string>();
  private readonly coveredRuns = new Set<string>();
  private readonly database = new CoverageDatabase();
  private mutants: Found<MutationSummary> | undefined = undefined;
  private proofs: Found<ProofSummary> | undefined = undefined;

  /** Links to the folders' other files become relative to `out`. */
  constructor(private readonly out: string) {}

  /** What was given again and left out, one sentence each. */
  get repeats(): string[] {
    const runs = this.repeatedRuns;
    return [
      ...this.shards.repeats,
      ...(runs > 0 ? [`Left out ${plural(runs, 'repeated run')}`] : []),
    ];
  }

  add(folder: string): void {
    if (!existsSync(folder) || !statSync(folder).isDirectory()) {
      throw new UsageError(`${folder} is not a folder`);
    }
    const [results, mutants, proofs] = Object.values(FILES)
      .map((name) => join(folder, name))
      .map((path) => (existsSync(path) ? path : undefined));
    if (!results && existsSync(join(folder, JOURNAL_FILE))) {
      throw new UsageError(
        `${folder} has no ${FILES.results}: its command still runs, did not start, or was killed and needs --resume`,
      );
    }
    if (!results && !mutants && !proofs) {
      throw new UsageError(`${folder} has none of ${Object.values(FILES).join(', ')}`);
    }
    const hasRecord = existsSync(join(folder, PROJECT_FILE));
    if (hasRecord) this.addProject(folder);
    else if (results || proofs) this.checkType('canfd', folder);
    if (results) this.addResults(folder, results, hasRecord);
    if (mutants) this.addMutants(mutants);
    if (proofs) this.addProofs(folder, proofs);
  }

  finish(): Run {
    const { joined, apart } = this.shards.finish();
    for (const test of joined) this.addTest(test);
    const ofShards = apart.flatMap(({ tests }) => tests);
    for (const test of ofShards) if (this.tests.delete(identityOf(test))) this.repeatedRuns++;
    const shards = apart.map(({ shard }) => shard);
    return {
      tests: [...ofShards, ...this.tests.values()],
      shards,
      incomplete: [...describeMissingShards(shards), ...this.gaps],
      rtl: this.rtl?.value,
      coverage: this.coveredRuns.size > 0 ? this.database : undefined,
      findings: this.findings.all,
      mutants: this.mutants?.value,
      proofs: this.proofs?.value,
    };
  }

  private addProject(folder: string): void {
    const record = readProjectRecord(join(folder, PROJECT_FILE));
    this.checkType(record.type, folder);
    this.addFindings(record.findings, folder);
    const { record: earlier = record, results = folder } = this.project ?? {};
    const tests = union(earlier.tests, record.tests);
    const parameterSets = union(earlier.parameterSets, record.parameterSets);
    this.project = { record: { ...earlier, tests, parameterSets }, results };
  }

  private addFindings(findings: Findings, path: string): void {
    const changed = this.findings.add(findings);
    if (!changed) return;
    throw new UsageError(
      `${path} comes from another version of ${changed} than the results before it; run the older ones again`,
    );
  }

  private checkType(value: string, path: string): void {
    this.type ??= { value, path };
    if (value === this.type.value) return;
    throw new UsageError(`${path} comes from another project than ${this.type.path}`);
  }

  private addResults(folder: string, path: string, hasRecord: boolean): void {
    const results = readResults(path);
    if (results.rtl !== undefined) this.checkRtl(results.rtl, path);
    else if (!hasRecord && results.tests.some(({ adapter = 'rtl' }) => adapter === 'rtl')) {
      throw new UsageError(`${path} does not say which RTL it ran on`);
    }
    this.addCoverage(join(folder, COVERAGE_FILE), results, path);
    const { shards = [], incomplete = [] } = results;
    // Which shards are missing is worked out anew.
    const outdated = describeMissingShards(shards);
    for (const gap of incomplete) if (!outdated.includes(gap)) this.gaps.add(`${folder}: ${gap}`);

    const tests = results.tests.map((test) => ({
      ...test,
      waves: test.waves && this.link(folder, test.waves),
    }));
    for (const shard of shards) {
      this.shards.add({ shard, folder, tests: tests.splice(0, shard.positions.length) });
    }
    for (const test of tests) this.addTest(test);
  }

  private addTest(test: TestResult): void {
    const identity = identityOf(test);
    if (this.tests.has(identity)) this.repeatedRuns++;
    else this.tests.set(identity, test);
  }

  private addCoverage(path: string, { coverage, tests }: Results, resultsPath: string): void {
    if (Object.values(coverage).every(({ total }) => total === 0)) return;
    const database = CoverageDatabase.load(path);
    const totals = database.totals();
    const belongs = COVERAGE_KINDS.every(
      (kind) =>
        totals[kind].hit === coverage[kind]?.hit && totals[kind].total === coverage[kind].total,
    );
    if (!belongs)
      throw new UsageError(`${path} does not have the totals that ${resultsPath} gives`);
    const runs = hashOf(tests.map(identityOf).sort());
    if (!this.coveredRuns.has(runs)) this.database.merge(database, path);
    this.coveredRuns.add(runs);
  }

  private addMutants(path: string): void {
    const value = readMutants(path);
    this.checkRtl(value.rtlHash, path);
    this.addFindings({ files: value.files }, path);
    this.mutants = theOnly(this.mutants, { value, path });
  }

  private addProofs(folder: string, path: string): void {
    const summary = readProofs(path);
    this.checkRtl(summary.rtlHash, path);
    const proofs = summary.proofs.map(({ counterexample: found, ...proof }) =>
      found
        ? { ...proof, counterexample: { ...found, trace: this.link(folder, found.trace) } }
        : proof,
    );
    this.proofs = theOnly(this.proofs, { value: { ...summary, proofs }, path });
  }

  private checkRtl(value: string, path: string): void {
    this.rtl ??= { value, path };
    if (value === this.rtl.value) return;
    throw new UsageError(`${path} comes from different RTL than ${this.rtl.path}`);
  }

  private link(folder: string, file: string): string {
    return relative(this.out, resolve(folder, file));
  }
}

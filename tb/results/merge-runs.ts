import { existsSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { plural } from '../base/text.js';
import { UsageError } from '../base/usage-error.js';
import { RTL_ADAPTER } from '../canfd/conformance/load-adapter.js';
import { rtlHashOf } from '../canfd/core-build.js';
import { hashOf } from '../compile/cache/cache.js';
import { COVERAGE_KINDS, CoverageDatabase } from '../coverage/index.js';
import { JOURNAL_FILE } from '../regress/ledger.js';
import { describeMissingShards } from '../regress/shards.js';
import { COVERAGE_FILE, type Run } from '../regress/write-run.js';
import { ShardMerger } from './merge-shards.js';
import type { MutationSummary } from './mutants.js';
import type { ProofSummary } from './proofs.js';
import { readMutants, readProofs, readResults } from './read-stored.js';
import { type Results, type TestResult, testTitle } from './results.js';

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

/** Takes in one folder at a time, and keeps of its coverage only what it adds to the sum. */
export class RunMerger {
  private repeatedRuns = 0;
  /** Those that are no part of a shard. */
  private readonly tests = new Map<string, TestResult>();
  private readonly shards = new ShardMerger();
  private readonly gaps = new Set<string>();
  private readonly coveredRuns = new Set<string>();
  private readonly database = new CoverageDatabase();
  private rtl: Found<string> | undefined = undefined;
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
        `${folder} has no ${FILES.results}: its command still runs, or was killed and needs --resume`,
      );
    }
    if (!results && !mutants && !proofs) {
      throw new UsageError(`${folder} has none of ${Object.values(FILES).join(', ')}`);
    }
    if (results) this.addResults(folder, results);
    if (mutants) this.addMutants(mutants);
    if (proofs) this.addProofs(folder, proofs);
  }

  /** Coverage is shown on the sources in `rtlDir`, which must then be those of the runs. */
  finish(rtlDir: string): Run {
    const { database, rtl } = this;
    const hasCoverage = this.coveredRuns.size > 0;
    if (hasCoverage && rtl && rtl.value !== rtlHashOf({ rtl: rtlDir })) {
      throw new UsageError(
        `${rtl.path} comes from different RTL than that in ${rtlDir}; give its sources with --rtl`,
      );
    }
    const { joined, apart } = this.shards.finish();
    for (const test of joined) this.addTest(test);
    const ofShards = apart.flatMap(({ tests }) => tests);
    for (const test of ofShards) if (this.tests.delete(identityOf(test))) this.repeatedRuns++;
    const shards = apart.map(({ shard }) => shard);
    return {
      tests: [...ofShards, ...this.tests.values()],
      shards,
      incomplete: [...describeMissingShards(shards), ...this.gaps],
      rtl: rtl?.value,
      coverage: hasCoverage ? { database, rtlDir } : undefined,
      mutants: this.mutants?.value,
      proofs: this.proofs?.value,
    };
  }

  private addResults(folder: string, path: string): void {
    const results = readResults(path);
    if (results.rtl !== undefined) this.checkRtl(results.rtl, path);
    else if (results.tests.some(({ adapter = RTL_ADAPTER }) => adapter === RTL_ADAPTER)) {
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

// Readers of what runs leave behind. Each refuses what it cannot trust, and names the file.
import { FIELDS } from '../../model/can/index.js';
import { UsageError } from '../base/usage-error.js';
import type { Tally } from '../coverage/index.js';
import { checkVersion, parseJson, readText } from '../coverage/stored-file.js';
import type {
  FailureDetail,
  FramePicture,
  NamedTransfer,
  PicturedBit,
} from '../regress/failure-detail.js';
import { isShardNumber } from '../regress/shards.js';
import {
  MUTANTS_FORMAT_VERSION,
  type MutantResult,
  type MutationSummary,
  summariseMutants,
} from './mutants.js';
import { PROOFS_FORMAT_VERSION, type ProofResult, type ProofSummary } from './proofs.js';
import {
  type Failure,
  RESULTS_FORMAT_VERSION,
  type Results,
  type Shard,
  summarise,
  type TestResult,
  type Variants,
} from './results.js';
import { amount, flag, listOf, mapOf, oneOf, optional, record, type Shape, text } from './shape.js';

const MAX_MEGABYTES = 500;

const level = oneOf(0, 1);

const picture = record<FramePicture>({
  title: text,
  bits: listOf(
    record<PicturedBit>({
      field: oneOf(...FIELDS),
      index: amount,
      stuff: optional(oneOf('dynamic', 'fixed')),
      level,
    }),
  ),
  differs: optional(record({ at: amount, actual: optional(level) })),
});

const detail = record<FailureDetail>({
  cause: text,
  transfers: listOf(
    record<NamedTransfer>({
      time: amount,
      kind: oneOf('read', 'write'),
      address: amount,
      name: text,
      data: amount,
    }),
  ),
  frame: optional(picture),
});

const test = record<TestResult>({
  name: text,
  seed: amount,
  status: oneOf('passed', 'failed', 'skipped'),
  parameters: mapOf(amount),
  frames: amount,
  checks: amount,
  simulatedTime: amount,
  history: text,
  failure: optional(
    record<Failure>({
      message: text,
      replay: text,
      detail: optional(detail),
      shrunk: optional(record({ from: amount, to: amount, message: text })),
    }),
  ),
  skipReason: optional(text),
  waves: optional(text),
  adapter: optional(text),
  variants: optional(
    record<Variants>({
      passed: amount,
      partial: optional(flag),
      notApplicable: listOf(record({ reason: text, count: amount })),
    }),
  ),
});

const results = record<Results>({
  formatVersion: amount,
  rtl: optional(text),
  passed: amount,
  failed: amount,
  skipped: amount,
  incomplete: optional(listOf(text)),
  shards: optional(
    listOf(
      record<Shard>({ regression: text, index: amount, count: amount, positions: listOf(amount) }),
    ),
  ),
  tests: listOf(test),
  coverage: mapOf(record<Tally>({ hit: amount, total: amount, waived: amount })),
});

const mutants = record<MutationSummary>({
  formatVersion: amount,
  rtlHash: text,
  yosys: text,
  seed: amount,
  total: amount,
  found: amount,
  timeouts: amount,
  survived: amount,
  passed: flag,
  mutants: listOf(
    record<MutantResult>({
      id: amount,
      file: text,
      line: amount,
      source: text,
      mutation: text,
      parameters: mapOf(amount),
      status: oneOf('found', 'timeout', 'survived'),
      foundBy: optional(record({ scenario: text, message: text })),
      runs: amount,
      replay: text,
    }),
  ),
});

const proofs = record<ProofSummary>({
  formatVersion: amount,
  rtlHash: text,
  tools: listOf(text),
  passed: flag,
  proofs: listOf(
    record<ProofResult>({
      name: text,
      claim: text,
      status: oneOf('proved', 'failed', 'unproved', 'vacuous'),
      depth: amount,
      assertions: amount,
      assumptions: amount,
      covers: listOf(record({ name: text, step: optional(amount) })),
      faults: listOf(record({ name: text, foundBy: optional(text) })),
      counterexample: optional(record({ assertion: text, trace: text })),
      seconds: amount,
    }),
  ),
});

function refuse(path: string, problem: string): never {
  throw new UsageError(`${path} is damaged: ${problem}`);
}

function read<T>(path: string, version: number, shape: Shape): T {
  const data = parseJson(readText(path, MAX_MEGABYTES), path);
  checkVersion(data, version, path);
  const problem = shape(data, '');
  return problem ? refuse(path, problem) : (data as T);
}

/** Counts that disagree with the list that they count show a file that has lost entries. */
function checkCounts<T>(path: string, stored: T, counted: T, keys: (keyof T & string)[]): void {
  const key = keys.find((each) => stored[each] !== counted[each]);
  if (key) refuse(path, `${key} is ${stored[key]}, but its list gives ${counted[key]}`);
}

export function readResults(path: string): Results {
  const stored = read<Results>(path, RESULTS_FORMAT_VERSION, results);
  checkCounts(path, stored, summarise(stored.tests), ['passed', 'failed', 'skipped']);
  const odd = stored.tests.findIndex(({ status, failure }) => (status === 'failed') !== !!failure);
  if (odd >= 0) refuse(path, `the status and the failure of tests[${odd}] disagree`);
  const { shards = [], tests } = stored;
  if (!shards.every(isShardNumber)) refuse(path, 'it names a shard that cannot exist');
  if (shards.flatMap(({ positions }) => positions).length > tests.length) {
    refuse(path, 'its shards have more runs than its list');
  }
  return stored;
}

export function readMutants(path: string): MutationSummary {
  const stored = read<MutationSummary>(path, MUTANTS_FORMAT_VERSION, mutants);
  checkCounts(path, stored, summariseMutants(stored, stored.mutants), [
    'found',
    'survived',
    'passed',
  ]);
  return stored;
}

export function readProofs(path: string): ProofSummary {
  const stored = read<ProofSummary>(path, PROOFS_FORMAT_VERSION, proofs);
  const open = stored.proofs.find(({ status }) => status !== 'proved');
  if (stored.passed && open) refuse(path, `passed is true, but ${open.name} is ${open.status}`);
  return stored;
}

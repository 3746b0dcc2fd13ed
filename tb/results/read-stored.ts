// Readers of what runs leave behind. Each refuses what it cannot trust, and names the file.
import * as v from 'valibot';
import { amount, readStored } from '../base/json.js';
import { UsageError } from '../base/usage-error.js';
import type { CoverageTotals } from '../coverage/index.js';
import type { Failure, FailureDetail, FramePicture, PortHistory } from './failure.js';
import { MUTANTS_FORMAT_VERSION, type MutationSummary, summariseMutants } from './mutants.js';
import { type Findings, PROJECT_FORMAT_VERSION, type ProjectRecord } from './project-record.js';
import { PROOFS_FORMAT_VERSION, type ProofSummary } from './proofs.js';
import { RESULTS_FORMAT_VERSION, type Results, summarise, type TestResult } from './results.js';
import { isShardNumber } from './shards.js';

const MAX_MEGABYTES = 500;

const text = v.string();
const level = v.picklist([0, 1]);
const parameters = v.record(text, v.union([v.number(), text], 'should be a number or text'));

const frame: v.GenericSchema<FramePicture> = v.object({
  title: text,
  bits: v.array(
    v.object({
      field: text,
      index: amount,
      stuff: v.optional(v.picklist(['dynamic', 'fixed'])),
      level,
    }),
  ),
  differs: v.optional(v.object({ at: amount, actual: v.optional(level) })),
});

const digits = v.pipe(text, v.regex(/^[\da-f]+$/i, 'should be hexadecimal digits'));

const ports: v.GenericSchema<PortHistory> = v.object({
  start: amount,
  end: amount,
  signals: v.array(
    v.object({ name: text, width: amount, changes: v.array(v.tuple([amount, digits])) }),
  ),
});

const transfer = v.object({
  time: amount,
  kind: v.picklist(['read', 'write']),
  address: amount,
  name: text,
  data: amount,
});

const detail: v.GenericSchema<FailureDetail> = v.object({
  cause: text,
  transfers: v.optional(v.array(transfer)),
  frame: v.optional(frame),
  ports: v.optional(ports),
});

const failure: v.GenericSchema<Failure> = v.object({
  message: text,
  replay: text,
  time: v.optional(amount),
  detail: v.optional(detail),
  shrunk: v.optional(v.object({ from: amount, to: amount, message: text })),
});

export const testResultSchema: v.GenericSchema<TestResult> = v.object({
  name: text,
  seed: amount,
  status: v.picklist(['passed', 'failed', 'skipped']),
  parameters,
  frames: amount,
  checks: amount,
  simulatedTime: amount,
  history: text,
  failure: v.optional(failure),
  skipReason: v.optional(text),
  waves: v.optional(text),
  adapter: v.optional(text),
  variants: v.optional(
    v.object({
      passed: amount,
      partial: v.optional(v.boolean()),
      notApplicable: v.array(v.object({ reason: text, count: amount })),
    }),
  ),
});

const tally = v.object({ hit: amount, total: amount, waived: amount });

const results: v.GenericSchema<Results> = v.object({
  formatVersion: amount,
  rtl: v.optional(text),
  passed: amount,
  failed: amount,
  skipped: amount,
  incomplete: v.optional(v.array(text)),
  shards: v.optional(
    v.array(
      v.object({ regression: text, index: amount, count: amount, positions: v.array(amount) }),
    ),
  ),
  tests: v.array(testResultSchema),
  // Files of earlier releases have fewer kinds.
  coverage: v.record(text, tally) as v.GenericSchema as v.GenericSchema<CoverageTotals>,
});

const mutants: v.GenericSchema<MutationSummary> = v.object({
  formatVersion: v.literal(MUTANTS_FORMAT_VERSION),
  rtlHash: text,
  yosys: text,
  seed: amount,
  total: amount,
  available: v.optional(amount),
  requiredPercent: v.optional(amount),
  leftOut: v.optional(v.array(v.object({ name: text, reason: text }))),
  files: v.optional(v.record(text, text)),
  found: amount,
  timeouts: amount,
  survived: amount,
  passed: v.boolean(),
  mutants: v.array(
    v.object({
      id: amount,
      file: text,
      line: amount,
      source: text,
      mutation: text,
      parameters,
      status: v.picklist(['found', 'timeout', 'survived']),
      foundBy: v.optional(v.object({ scenario: text, message: text })),
      runs: amount,
      replay: text,
    }),
  ),
});

const proofs: v.GenericSchema<ProofSummary> = v.object({
  formatVersion: v.literal(PROOFS_FORMAT_VERSION),
  rtlHash: text,
  tools: v.array(text),
  passed: v.boolean(),
  proofs: v.array(
    v.object({
      name: text,
      claim: text,
      status: v.picklist(['proved', 'failed', 'unproved', 'vacuous']),
      depth: amount,
      assertions: amount,
      assumptions: amount,
      covers: v.array(v.object({ name: text, step: v.optional(amount) })),
      faults: v.array(v.object({ name: text, foundBy: v.optional(text) })),
      counterexample: v.optional(v.object({ assertion: text, trace: text })),
      seconds: amount,
    }),
  ),
});

const exclusion = v.object({
  point: text,
  kind: v.picklist(['ignored', 'illegal']),
  reason: text,
  bins: v.array(text),
});

export const findingsSchema: v.GenericSchema<Findings> = v.object({
  files: v.optional(v.record(text, text)),
  tops: v.optional(v.array(text)),
  covered: v.optional(v.array(text)),
  exclusions: v.optional(v.record(text, v.array(exclusion))),
});

const project: v.GenericSchema<ProjectRecord> = v.object({
  formatVersion: v.literal(PROJECT_FORMAT_VERSION),
  type: v.picklist(['canfd', 'ava']),
  folder: v.object({ absolute: text, fromResults: text, fromWorkingFolder: text }),
  tests: v.array(v.object({ name: text, claim: text, remark: v.optional(text) })),
  parameterSets: v.array(parameters),
  findings: findingsSchema,
});

function refuse(path: string, problem: string): never {
  throw new UsageError(`${path} is damaged: ${problem}`);
}

function read<T>(path: string, version: number, schema: v.GenericSchema<T>): T {
  return readStored(path, { versions: [version], schema, maxMegabytes: MAX_MEGABYTES });
}

/** Counts that disagree with the list that they count show a file that has lost entries. */
function checkCounts<T>(path: string, stored: T, counted: T, keys: (keyof T & string)[]): void {
  const key = keys.find((each) => stored[each] !== counted[each]);
  if (key) refuse(path, `${key} is ${stored[key]}, but its list gives ${counted[key]}`);
}

export function readResults(path: string): Results {
  const stored = read(path, RESULTS_FORMAT_VERSION, results);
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
  const stored = read(path, MUTANTS_FORMAT_VERSION, mutants);
  checkCounts(path, stored, summariseMutants(stored, stored.mutants), [
    'found',
    'survived',
    'passed',
  ]);
  return stored;
}

export function readProofs(path: string): ProofSummary {
  const stored = read(path, PROOFS_FORMAT_VERSION, proofs);
  const open = stored.proofs.find(({ status }) => status !== 'proved');
  if (stored.passed && open) refuse(path, `passed is true, but ${open.name} is ${open.status}`);
  return stored;
}

export function readProjectRecord(path: string): ProjectRecord {
  return read(path, PROJECT_FORMAT_VERSION, project);
}

import { UsageError } from '../../tb/base/usage-error.js';
import { SIDE_LABELS, SIDES, type Side } from '../workload.js';
import { type EntryResult, FORMAT_VERSION, type Report, type WorkloadResult } from './report.js';
import type { Spread } from './statistics.js';

/** It timed random-traffic on two sides, and kept no single runs. */
interface Version1 extends Pick<Report, 'machine' | 'rounds'> {
  readonly workloads: readonly {
    readonly name: string;
    readonly canbenchSeconds: Spread;
    readonly cppSeconds: Spread;
    readonly speedRatio: Spread;
  }[];
}

function fromVersion1({ machine, rounds, workloads }: Version1): Report {
  const entry = (side: Side, seconds: Spread): EntryResult => ({
    name: side,
    label: SIDE_LABELS[side],
    side,
    count: 1,
    runs: [],
    seconds,
    perSecond: { median: 1 / seconds.median, min: 1 / seconds.max, max: 1 / seconds.min },
  });
  return {
    formatVersion: FORMAT_VERSION,
    machine,
    rounds,
    scale: 1,
    clock: 'wall',
    workloads: workloads.map(({ name, canbenchSeconds, cppSeconds, speedRatio }) => ({
      id: 'random-traffic',
      name,
      entries: [entry('native', canbenchSeconds), entry('cpp', cppSeconds)],
      ratios: [{ of: 'native', to: 'cpp', ratio: speedRatio }],
      notSetUp: [],
      leftOut: {},
    })),
  };
}

const isText = (value: unknown) => typeof value === 'string';
const isSpread = ({ median, min, max }: Spread) => [median, min, max].every(Number.isFinite);

function hasFigures({ id, name, entries, ratios, notSetUp }: WorkloadResult): boolean {
  return (
    [id, name, ...[...entries, ...notSetUp].map(({ label }) => label)].every(isText) &&
    entries.every((e) => SIDES.includes(e.side) && isSpread(e.seconds) && isSpread(e.perSecond)) &&
    ratios.every(({ ratio }) => !ratio || isSpread(ratio))
  );
}

/** Undefined if a part is missing. */
function whole(file: Report | Version1, version: number): Report | undefined {
  try {
    const report = version === 1 ? fromVersion1(file as Version1) : (file as Report);
    const { machine, rounds, scale, workloads } = report;
    const hasConditions = Array.isArray(machine) && [rounds, scale].every(Number.isFinite);
    return hasConditions && workloads.every(hasFigures) ? report : undefined;
  } catch {
    return undefined;
  }
}

function parseJson(text: string, name: string) {
  try {
    return JSON.parse(text.trimStart());
  } catch (error) {
    throw new UsageError(`${name} is not JSON: ${(error as Error).message}`);
  }
}

/** Opens a bench.json of any version so far. `name` is for messages. */
export function parseReport(text: string, name: string): Report {
  const file = parseJson(text, name);
  const version = file?.formatVersion;
  if (typeof version !== 'number') {
    throw new UsageError(`${name} is not from make bench: it has no formatVersion`);
  }
  if (version !== 1 && version !== FORMAT_VERSION) {
    const known = `this canbench reads 1 and ${FORMAT_VERSION}`;
    throw new UsageError(`${name} has format version ${version}, and ${known}`);
  }
  const report = whole(file, version);
  if (report) return report;
  throw new UsageError(`${name} lacks figures that make bench writes; run that again`);
}

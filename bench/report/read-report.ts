import * as v from 'valibot';
import { checkVersion, parseJson, schemaProblem } from '../../tb/base/json.js';
import { UsageError } from '../../tb/base/usage-error.js';
import { SIDE_LABELS, SIDES, type Side } from '../workload.js';
import { type EntryResult, FORMAT_VERSION, type Report } from './report.js';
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

const figure = v.pipe(v.number(), v.finite());
const spread = v.object({ median: figure, min: figure, max: figure });
const conditions = { machine: v.array(v.string()), rounds: figure };

const version1 = v.object({
  ...conditions,
  workloads: v.array(
    v.object({ name: v.string(), canbenchSeconds: spread, cppSeconds: spread, speedRatio: spread }),
  ),
});

/** The parts that the table and the chart show. */
const laterVersion = v.object({
  ...conditions,
  scale: figure,
  workloads: v.array(
    v.object({
      id: v.string(),
      name: v.string(),
      unfinished: v.optional(v.string()),
      entries: v.array(
        v.object({
          label: v.string(),
          runs: v.array(v.unknown()),
          side: v.picklist(SIDES),
          seconds: spread,
          perSecond: spread,
          peakBytes: v.optional(spread),
        }),
      ),
      ratios: v.array(v.object({ ratio: v.optional(spread) })),
      notSetUp: v.array(v.object({ label: v.string() })),
    }),
  ),
});

/** Opens a bench.json of any version so far. `name` is for messages. */
export function parseReport(text: string, name: string): Report {
  const file = parseJson(text.trimStart(), name);
  const isVersion1 = checkVersion(file, [1, 2, FORMAT_VERSION], name) === 1;
  const problem = schemaProblem(isVersion1 ? version1 : laterVersion, file);
  if (problem) throw new UsageError(`${name} lacks figures that make bench writes: ${problem}`);
  return isVersion1 ? fromVersion1(file as Version1) : (file as Report);
}

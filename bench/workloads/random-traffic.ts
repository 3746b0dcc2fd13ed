import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { compile } from '../../tb/index.js';
import { type Port, Recording } from '../../tb/sim/index.js';
import { checksumOf } from '../checksum.js';
import { once } from '../once.js';
import { canbenchProgram, resultOf } from '../program.js';
import { runTraffic, type TrafficRun } from '../run-traffic.js';
import type { Pass } from '../turns.js';
import {
  type Context,
  type CppSide,
  entryOf,
  type Runner,
  scaled,
  type Timing,
  WASM_AGAINST_NATIVE,
  type Workload,
  WrongResult,
} from '../workload.js';

const SEEDS = [1, 2, 3];
/** A worker of a regression is as warm after its first runs. */
const WARM_UP_SEEDS = [101, 102];
const FRAMES = 100;

interface Recorded extends TrafficRun {
  /** The file of its inputs, as cpp/replay.h reads it. */
  readonly stimulus: string;
  readonly outputHash: number;
}

/** What the C++ harness prints after a replay in which it watched the outputs. */
interface Hashed {
  readonly outputHash: number;
  /** A checksum of the time and the ports at the end. */
  readonly ending: number;
}

function stimulusText(ports: readonly Port[], { clocks, writes, endTime }: Recording): string {
  const index = new Map(ports.map((port, at) => [port.name, at]));
  const lines = [
    [endTime, clocks.length, writes.length],
    ...clocks.map((c) => [index.get(c.port), c.next, c.whole, c.remainder, c.denominator, c.error]),
    ...writes.map((write) => [write.time, write.step, index.get(write.port), write.value]),
  ];
  return lines.map((line) => `${line.join(' ')}\n`).join('');
}

/** The C++ harness has no random start values, so neither has any run here. */
async function record(frames: number, { designs, folder, onProgress }: Context) {
  const design = await compile({ ...designs.checkedCore, backend: 'native', onProgress });
  onProgress('Recording the inputs of random-traffic');
  const runs: Recorded[] = [];
  for (const seed of SEEDS) {
    const record = new Recording();
    const run = await runTraffic(design, { seed, frames, record, initialState: 'zero' });
    const stimulus = join(folder, `seed-${seed}`);
    writeFileSync(stimulus, stimulusText(design.ports, record));
    runs.push({ ...run, stimulus, outputHash: record.outputHash });
  }
  return runs;
}

function framesIn(runs: readonly Recorded[]): number {
  return runs.reduce((sum, run) => sum + run.frames, 0);
}

export const RANDOM_TRAFFIC: Workload = {
  id: 'random-traffic',
  title: 'Random CAN traffic, which only canbench checks',
  unit: 'frames',
  mostRounds: 3,
  comparisons: [
    { of: 'native', to: 'tuned', target: 0.9 },
    { of: 'native', to: 'cpp', target: 0.8 },
    WASM_AGAINST_NATIVE,
  ],
  leftOut: { cocotb: 'the scenario, model and scoreboard exist only in TypeScript' },
  entries(context) {
    const frames = scaled(FRAMES, context.scale);
    const recorded = once(() => record(frames, context));

    const canbench = async (backend: 'native' | 'wasm'): Promise<Runner> => {
      const design = { ...context.designs.checkedCore, backend };
      await compile({ ...design, onProgress: context.onProgress });
      const runs = await recorded();
      const args = [JSON.stringify(design), frames, WARM_UP_SEEDS.join(), SEEDS.join()];
      const run = async (pass: Pass) => {
        const program = canbenchProgram('random-traffic', ...args);
        const { histories, ...timing } = await resultOf<Timing & { histories: string[] }>(
          program,
          pass,
        );
        const expected = runs.map(({ history }) => history);
        if (isDeepStrictEqual(histories, expected)) return timing;
        throw new WrongResult('its histories are not those that were recorded');
      };
      return { count: framesIn(runs), run };
    };

    const cpp = async (side: CppSide): Promise<Runner> => {
      const command = await context.peers.cppHarness(context.designs.checkedCore, side);
      const runs = await recorded();
      const endings: number[] = [];
      for (const { stimulus, outputHash } of runs) {
        const result = await resultOf<Hashed>({ command, args: ['hash', stimulus] });
        if (result.outputHash !== outputHash) {
          throw new WrongResult(`it got other outputs than canbench from ${stimulus}`);
        }
        endings.push(result.ending);
      }
      const run = async (pass: Pass) => {
        const args = ['replay', ...runs.map(({ stimulus }) => stimulus)];
        const { checksum, ...timing } = await resultOf({ command, args }, pass);
        if (checksum === checksumOf(endings)) return timing;
        throw new WrongResult('it ended in another state than the replay that was checked');
      };
      return { count: framesIn(runs), run };
    };

    return [
      entryOf('native', () => canbench('native')),
      entryOf('wasm', () => canbench('wasm')),
      entryOf('tuned', () => cpp('tuned')),
      entryOf('cpp', () => cpp('cpp')),
    ];
  },
};

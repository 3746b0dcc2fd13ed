// `make bench`: random-traffic under the scoreboard, beside C++ that replays its inputs unchecked.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { DEFAULT_PARAMETERS } from '../model/canfd/parameters.js';
import { compileCore, fileListOf } from '../tb/canfd/core-build.js';
import { runScenario } from '../tb/canfd/run-scenario.js';
import { randomTraffic } from '../tb/canfd/scenarios/random-traffic.js';
import { Progress } from '../tb/cli/progress.js';
import { findToolchain } from '../tb/compile/index.js';
import { Recording } from '../tb/sim/index.js';
import { CppHarness } from './cpp-harness.js';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const FRAMES = 50;
const ROUNDS = 5;
const REPORT = 'build/bench.json';

interface Spread {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

function spread(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], min: sorted[0], max: sorted[sorted.length - 1] };
}

function show({ median, min, max }: Spread, unit: string): string {
  return `${median.toFixed(2)}${unit}  (${min.toFixed(2)} to ${max.toFixed(2)})`;
}

const progress = new Progress();
const design = await compileCore({ parameters: {} }, { onProgress: (step) => progress.step(step) });
progress.step('Building the C++ harness');
const harness = await CppHarness.build(design, fileListOf({}), resolve('build/bench'));

/** Returns the run's history. The harness has no random start values, so neither has this. */
async function runBench(seed: number, record?: Recording): Promise<string> {
  const options = { parameters: DEFAULT_PARAMETERS, seed, frames: FRAMES, record };
  const outcome = await runScenario(design, randomTraffic, { ...options, initialState: 'zero' });
  if (outcome.error) throw outcome.error;
  return `${outcome.benches[0].history}`;
}

progress.step('Recording the inputs');
const histories = new Map<number, string>();
for (const seed of SEEDS) {
  const record = new Recording();
  histories.set(seed, await runBench(seed, record));
  harness.load(`seed-${seed}`, record);
}

const rounds: { canbench: number; cpp: number }[] = [];
for (let round = 0; round < ROUNDS; round++) {
  progress.update(`Round ${round + 1} of ${ROUNDS}`, round / ROUNDS);
  const seconds = { canbench: 0, cpp: 0 };
  for (const seed of SEEDS) {
    const start = performance.now();
    const history = await runBench(seed);
    seconds.canbench += (performance.now() - start) / 1000;
    if (history !== histories.get(seed)) throw new Error(`Seed ${seed} left its recorded path`);
    seconds.cpp += harness.time(`seed-${seed}`);
  }
  rounds.push(seconds);
}
progress.clear();

const { verilator, compiler } = await findToolchain();
const workload = {
  name: `random-traffic, ${SEEDS.length} seeds of ${FRAMES} frames`,
  canbenchSeconds: spread(rounds.map((round) => round.canbench)),
  cppSeconds: spread(rounds.map((round) => round.cpp)),
  speedRatio: spread(rounds.map((round) => round.cpp / round.canbench)),
};
const machine = [cpus()[0]?.model, `Node ${process.version}`, verilator.version, compiler.version];
const report = { formatVersion: 1, machine, rounds: ROUNDS, workloads: [workload] };
writeFileSync(REPORT, `${JSON.stringify(report, null, 2)}\n`);

console.log(`${workload.name}; median of ${ROUNDS} rounds (least to most)
  canbench, scoreboard on   ${show(workload.canbenchSeconds, ' s')}
  plain C++, no checks      ${show(workload.cppSeconds, ' s')}
  canbench's speed          ${show(workload.speedRatio, ' of C++')}`);
console.error(`Written to ${REPORT}`);

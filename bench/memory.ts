// `make bench-memory`: shows that memory grows with neither a simulation's length nor their number.
import { Command, Option } from 'commander';
import { wholeNumber } from '../tb/cli/options.js';
import { withProgress } from '../tb/cli/progress.js';
import { BACKENDS } from '../tb/compile/backend.js';
import type { Backend } from '../tb/compile/request.js';
import { compile } from '../tb/index.js';
import { runCommand } from './command.js';
import { DESIGNS } from './designs.js';
import { canbenchProgram, resultOf } from './program.js';
import { growthText } from './report/growth.js';

const TITLES = {
  simulations: 'Short simulations of the core in one process',
  frames: 'One simulation of random-traffic',
};

type Unit = keyof typeof TITLES;

interface Options extends Readonly<Record<Unit, number>> {
  readonly test: Unit[];
  readonly backend: Backend[];
}

/** The larger count over the smaller. */
const FACTOR = 10;

function memory(options: Options): Promise<void> {
  return withProgress(async (progress) => {
    for (const backend of options.backend) {
      // The measured processes must find it in the cache.
      await compile({ ...DESIGNS.checkedCore, backend, onProgress: (step) => progress.step(step) });
      for (const unit of options.test) {
        const counts = [Math.round(options[unit] / FACTOR), options[unit]];
        const peaks: number[] = [];
        for (const count of counts) {
          progress.step(`Running ${count} ${unit} on ${backend}`);
          const program = canbenchProgram('footprint', backend, unit, count);
          peaks.push((await resultOf<{ peak: number }>(program)).peak);
        }
        progress.result(growthText(`${TITLES[unit]}, ${backend}`, unit, counts, peaks));
      }
    }
  });
}

const count = wholeNumber(FACTOR, 1e9);
const units = Object.keys(TITLES);
await runCommand(
  new Command('node dist/bench/memory.js')
    .description('compare the peak memory of some work with that of a tenth of it')
    .addOption(new Option('--test <name...>', 'what grows').choices(units).default(units))
    .option('--frames <n>', 'frames of the longer simulation', count, 100_000)
    .option('--simulations <n>', 'how many short simulations run', count, 10_000)
    .addOption(new Option('--backend <name...>', 'back ends').choices(BACKENDS).default(['native']))
    .action(memory),
);

// One short random test over many seeds, from the command to its report, with the design built.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { plural } from '../../tb/base/text.js';
import { BENCH_DIR } from '../designs.js';
import { once } from '../once.js';
import { type Program, runProgram } from '../program.js';
import {
  type Context,
  type Entry,
  type Runner,
  SIDE_LABELS,
  type Side,
  scaled,
  type Workload,
  WrongResult,
  withoutCpp,
} from '../workload.js';
import { canbenchProject } from './rerun.js';

const SEEDS = 200;
/** Each of its seeds takes as long as the next, so fewer give the same rate. */
const COCOTB_SEEDS_PER_JOB = 12;
const JOBS = [1, 2];
const FILES = join(BENCH_DIR, 'seeds');

/** Each run prints the sum of its random numbers, and both sides write a `junit.xml`. */
function checkSeeds(seeds: number, output: string, junit: string): void {
  const sums = output.match(/^sum \d+$/gm) ?? [];
  if (sums.length !== seeds) throw new WrongResult(`${sums.length} of ${seeds} seeds ran`);
  if (new Set(sums).size < seeds) throw new WrongResult('two seeds drew the same numbers');
  if (junit.match(/<testcase /g)?.length !== seeds || /<(failure|error|skipped)\b/.test(junit)) {
    throw new WrongResult('its report does not have a pass for each seed');
  }
}

async function runnerOf(
  count: number,
  out: string,
  reports: readonly string[],
  program: (seeds: number) => Program,
): Promise<Runner> {
  const run = async (seeds: number) => {
    rmSync(out, { recursive: true, force: true });
    mkdirSync(out, { recursive: true });
    const start = performance.now();
    const output = await runProgram(program(seeds));
    const elapsed = (performance.now() - start) / 1000;
    // run.py times itself, since its own start would weigh too much with its few seeds.
    const seconds = Number(/^seconds (.+)$/m.exec(output)?.[1] ?? elapsed);
    const missing = reports.find((name) => !existsSync(join(out, name)));
    if (missing) throw new WrongResult(`it wrote no ${missing}`);
    checkSeeds(seeds, output, readFileSync(join(out, 'junit.xml'), 'utf8'));
    return { seconds };
  };
  // This builds, and fills the caches of tsx and Python.
  await run(1);
  return { count, run: () => run(count) };
}

function canbenchRunner(cwd: string, jobs: number, { scale }: Context): Promise<Runner> {
  copyFileSync(join(FILES, 'sums.test.ts.in'), join(cwd, 'test/sums.test.ts'));
  const program = (seeds: number): Program => ({
    command: process.execPath,
    args: ['node_modules/canbench/bin/canbench.js', 'test', '--seeds', seeds, '--jobs', jobs],
    cwd,
    env: { CANBENCH_BACKEND: 'native' },
  });
  const out = join(cwd, 'build/report');
  return runnerOf(scaled(SEEDS, scale), out, ['junit.xml', 'index.html'], program);
}

async function cocotbRunner(jobs: number, context: Context): Promise<Runner> {
  const built = await context.peers.cocotb(context.designs.accumulator);
  const out = join(context.folder, 'seeds-cocotb');
  const program = (seeds: number): Program => ({
    ...built,
    args: [join(FILES, 'run.py'), ...built.args.slice(1), seeds, jobs, out],
  });
  return runnerOf(scaled(jobs * COCOTB_SEEDS_PER_JOB, context.scale), out, ['junit.xml'], program);
}

export const MANY_SEEDS: Workload = {
  id: 'seeds',
  title: 'canbench test, 200 seeds of a short test',
  unit: 'seeds',
  mostRounds: 3,
  comparisons: JOBS.map((jobs) => ({ of: `native-${jobs}`, to: `cocotb-${jobs}`, target: 10 })),
  leftOut: { wasm: 'it times the default back end', ...withoutCpp('it has no regression') },
  entries(context) {
    const project = once(async () => canbenchProject('seeds-canbench', context));
    return JOBS.flatMap((jobs) => {
      const entry = (side: Side, prepare: Entry['prepare']): Entry => ({
        name: `${side}-${jobs}`,
        label: `${SIDE_LABELS[side]}, ${plural(jobs, 'job')}`,
        side,
        prepare,
      });
      return [
        entry('native', async () => canbenchRunner(await project(), jobs, context)),
        entry('cocotb', () => cocotbRunner(jobs, context)),
      ];
    });
  },
};

// `make bench`: canbench beside hand-written C++ and cocotb. docs/sign-off/speed.md has the method.
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import picomatch from 'picomatch';
import { prepareFile, writeWhole } from '../tb/base/output-path.js';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { UsageError } from '../tb/base/usage-error.js';
import { wholeNumber } from '../tb/cli/options.js';
import { withProgress } from '../tb/cli/progress.js';
import { Cache } from '../tb/compile/cache/cache.js';
import { findToolchain } from '../tb/compile/index.js';
import { runCommand } from './command.js';
import { DESIGNS } from './designs.js';
import { detached } from './detached.js';
import { DEFAULT_ROUNDS, measure } from './measure.js';
import { chooseVerilator, Peers } from './peers.js';
import { FORMAT_VERSION, type Report, type WorkloadResult } from './report/report.js';
import { reportText } from './report/text.js';
import { SIDES, type Side, type Workload, WrongResult } from './workload.js';
import { WORKLOADS } from './workloads/index.js';

const LARGEST_SCALE = 100;

interface Options {
  readonly test?: string[];
  readonly side?: Side[];
  readonly rounds?: number;
  readonly scale: number;
  readonly cpuTime?: boolean;
  readonly out: string;
}

function scale(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= LARGEST_SCALE) return value;
  throw new InvalidArgumentError(`It must be above 0, and at most ${LARGEST_SCALE}.`);
}

function selectWorkloads(globs: readonly string[]): Workload[] {
  const matching = (glob: string) =>
    WORKLOADS.filter(({ id }) => glob !== '' && picomatch.isMatch(id, glob));
  const unmatched = globs.find((glob) => matching(glob).length === 0);
  if (unmatched !== undefined) {
    const ids = WORKLOADS.map(({ id }) => id).join(', ');
    throw new UsageError(`No workload matches "${unmatched}". There are: ${ids}`);
  }
  const chosen = globs.flatMap(matching);
  return WORKLOADS.filter((workload) => chosen.includes(workload));
}

async function bench(workloads: readonly Workload[], options: Options): Promise<void> {
  const { rounds, scale, out, side: sides = SIDES } = options;
  const clock = options.cpuTime ? 'cpu' : 'wall';
  const folder = join(PACKAGE_ROOT, 'build/bench');
  mkdirSync(folder, { recursive: true });
  // The programs that it starts in other folders share the cache.
  process.env.CANBENCH_CACHE = new Cache().root;
  // A prebuilt module may come from another Verilator.
  process.env.CANBENCH_PREBUILT = join(folder, 'nothing-prebuilt');

  const report = await withProgress(async (progress): Promise<Report> => {
    await chooseVerilator(sides.includes('cocotb'), (message) => progress.note(message));
    const { verilator, compiler } = await findToolchain();
    const onProgress = (message: string) => progress.step(message);
    const peers = new Peers(folder, onProgress);
    const context = { scale, designs: DESIGNS, peers, folder, onProgress };
    const reportOf = (results: readonly WorkloadResult[]): Report => ({
      formatVersion: FORMAT_VERSION,
      machine: [
        `${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores`,
        `Node ${process.version}`,
        verilator.version,
        compiler.version,
        ...peers.versions,
      ],
      rounds: rounds ?? DEFAULT_ROUNDS,
      scale,
      clock,
      workloads: results,
    });
    const keep = (results: readonly WorkloadResult[]) =>
      writeWhole(out, `${JSON.stringify(reportOf(results), null, 2)}\n`);
    return reportOf(await measure({ workloads, sides, rounds, clock }, context, progress, keep));
  });
  console.log(reportText(report));
  console.error(`Written to ${out}`);
  const failed = report.workloads.filter(({ unfinished }) => unfinished).map(({ id }) => id);
  if (failed.length > 0) throw new WrongResult(`These workloads failed: ${failed.join(', ')}`);
  if (report.workloads.some(({ notSetUp }) => notSetUp.length > 0)) {
    throw new UsageError('The table is incomplete, since some sides could not be set up');
  }
}

function start(options: Options): Promise<void> {
  const { side: sides = SIDES } = options;
  const workloads = selectWorkloads(options.test ?? [process.env.TEST || '*']);
  const runsOn = (side: Side) => workloads.some(({ leftOut }) => !leftOut?.[side]);
  if (!sides.some(runsOn)) {
    throw new UsageError(`None of these workloads runs on ${sides.join(' or ')}`);
  }
  prepareFile(options.out);
  return detached(() => bench(workloads, options));
}

await runCommand(
  new Command('node dist/bench/main.js')
    .description('time canbench beside hand-written C++ and cocotb')
    .option('--test <glob...>', `workloads, of ${WORKLOADS.map(({ id }) => id).join(', ')}`)
    .addOption(new Option('--side <name...>', 'sides (default: all)').choices(SIDES))
    .option(
      '--rounds <n>',
      `runs of each workload on each side (default: ${DEFAULT_ROUNDS}, and fewer of long ones)`,
      wholeNumber(1, 1000),
    )
    .option('--scale <factor>', 'multiplies the work of each run', scale, 1)
    .option('--cpu-time', 'compare CPU times, for a machine that is not quiet')
    .option('--out <file>', 'where the figures go', 'build/bench.json')
    .action(start),
);

// Small projects, laid out as a user's would be, in which one number of the test is edited.
import { cpSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { findToolchain } from '../../tb/compile/index.js';
import { avaConfig, MODULE_MARKER } from '../../tb/init/templates.js';
import { IDLE_NOTICE } from '../../tb/watch/reruns.js';
import { BENCH_DIR } from '../designs.js';
import { once } from '../once.js';
import { type Program, runProgram, startProgram } from '../program.js';
import {
  type Context,
  type Entry,
  type Runner,
  type Timing,
  type Workload,
  WrongResult,
  withoutCpp,
} from '../workload.js';

/** The library comes first, since all that loads after tsx takes several times as long. */
const IMPORTS = ['--import=canbench', '--import=tsx'];

/** A person takes longer than this to read a result and make the next edit. */
const EDITING_MS = 3000;

type Located = Program & { cwd: string };

/** The test that is edited. `passed` gives what is printed once it has passed with this addend. */
interface EditedTest {
  readonly file: string;
  passed(addend: number): string;
}

const AVA_TEST: EditedTest = { file: 'test/accumulator.test.ts', passed: (n) => `✔ adds ${n}` };
const SCRIPT: EditedTest = { file: 'script.ts', passed: (n) => `adds ${n} passed` };
const COCOTB_TEST: EditedTest = { file: 'test_accumulator.py', passed: (n) => `adds_${n} passed` };

// A number that no earlier benchmark has used, so that no cache has seen the edit.
let addend = Date.now() % 1e8;

/** The files' names end in `.in`, so that no tool takes them for this project's tests. */
function template(file: string): string {
  return readFileSync(join(BENCH_DIR, 'rerun', `${basename(file)}.in`), 'utf8');
}

function makeProject(name: string, { designs, folder }: Context): string {
  const project = join(folder, name);
  mkdirSync(join(project, 'test'), { recursive: true });
  // With its old date, so that make finds its build up to date.
  cpSync(designs.accumulator.sources[0], join(project, 'accumulator.sv'), {
    preserveTimestamps: true,
  });
  return project;
}

/** Gives what the edited test prints when it passes. */
function edit(project: string, { file, passed }: EditedTest): string {
  const path = join(project, file);
  writeFileSync(path, template(file).replaceAll('ADDEND', `${++addend}`));
  // Python's cache would miss a second edit of the same size within one second.
  utimesSync(path, addend, addend);
  return passed(addend);
}

/** From now until the output has this line. */
function stopwatch(line: string) {
  const start = performance.now();
  let end: number | undefined;
  return {
    hear(output: string): void {
      if (output.includes(line)) end ??= performance.now();
    },
    timing(): Timing {
      if (end === undefined) throw new WrongResult('the edited test did not pass');
      return { seconds: (end - start) / 1000 };
    },
  };
}

async function timeCommand(program: Located, test: EditedTest): Promise<Timing> {
  const { hear, timing } = stopwatch(edit(program.cwd, test));
  await runProgram(program, hear);
  return timing();
}

/** The watcher runs only for this one edit, so that it is not there while the others are timed. */
async function timeWatcher(program: Located, test: EditedTest): Promise<Timing> {
  edit(program.cwd, test);
  let clock: ReturnType<typeof stopwatch> | undefined;
  let onIdle = (): void => {};
  let runs = 0;
  const { child, ended } = startProgram(program, (output) => {
    clock?.hear(output);
    const before = runs;
    runs = output.split(IDLE_NOTICE).length - 1;
    if (runs > before) onIdle();
  });
  const idle = () => Promise.race([ended, new Promise<void>((resolve) => (onIdle = resolve))]);
  await idle();
  await setTimeout(EDITING_MS);
  clock = stopwatch(edit(program.cwd, test));
  await idle();
  child.kill('SIGINT');
  await ended.catch(() => {});
  return clock.timing();
}

async function warmedUp(run: () => Promise<Timing>): Promise<Runner> {
  // The first run builds, and the second fills what caches are left.
  await run();
  await run();
  return { count: 1, run };
}

/** The package is copied in as npm would install it. Its dependencies are found further up. */
export function canbenchProject(name: string, context: Context): string {
  const project = makeProject(name, context);
  writeFileSync(join(project, 'package.json'), MODULE_MARKER);
  writeFileSync(join(project, 'ava.config.js'), avaConfig('test'));
  const installed = join(project, 'node_modules/canbench');
  rmSync(installed, { recursive: true, force: true });
  const filter = (path: string) => !path.endsWith('.map');
  for (const part of ['package.json', 'bin', 'dist/model', 'dist/tb', 'tb/sim/kernel']) {
    cpSync(join(PACKAGE_ROOT, part), join(installed, part), { recursive: true, filter });
  }
  return project;
}

async function cocotbRunner(context: Context): Promise<Runner> {
  await context.peers.setUpCocotb();
  const { verilator } = await findToolchain();
  const cwd = makeProject('rerun-cocotb', context);
  writeFileSync(join(cwd, 'run.py'), template('run.py'));
  const python = context.peers.python('run.py');
  const env = {
    ...python.env,
    VERILATOR_ROOT: verilator.root,
    PATH: `${dirname(verilator.command)}:${process.env.PATH}`,
  };
  context.onProgress("Running cocotb's runner once, to build its design");
  return warmedUp(() => timeCommand({ ...python, cwd, env }, COCOTB_TEST));
}

export const RERUN: Workload = {
  id: 'rerun',
  title: 'From editing a test to its result',
  mostRounds: 3,
  comparisons: [
    { of: 'watch', to: 'cocotb', target: 1 },
    { of: 'script', to: 'cocotb', target: 1 },
  ],
  leftOut: {
    wasm: 'it times the default back end',
    ...withoutCpp('an edit there means compiling'),
  },
  entries(context) {
    const project = once(async () => canbenchProject('rerun-canbench', context));
    const env = { CANBENCH_BACKEND: 'native', FORCE_COLOR: '0', WAVES: undefined };
    const entry = (name: string, label: string, args: string[], test: EditedTest): Entry => ({
      name,
      label,
      side: 'native',
      async prepare() {
        const program = { command: process.execPath, args, cwd: await project(), env };
        const time = name === 'watch' ? timeWatcher : timeCommand;
        return warmedUp(() => time(program, test));
      },
    });
    const canbench = 'node_modules/canbench/bin/canbench.js';
    return [
      entry('watch', 'canbench watch', [canbench, 'watch'], AVA_TEST),
      entry('script', 'canbench script', [...IMPORTS, SCRIPT.file], SCRIPT),
      { name: 'cocotb', label: 'cocotb', side: 'cocotb', prepare: () => cocotbRunner(context) },
    ];
  },
};

// Small projects, laid out as a user's would be, in which one number of the test is edited.
import { cpSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { findToolchain } from '../../tb/compile/index.js';
import { PACKAGE_ROOT } from '../../tb/compile/package-root.js';
import { avaConfig, MODULE_MARKER } from '../../tb/init/templates.js';
import { BENCH_DIR } from '../designs.js';
import { once } from '../once.js';
import { type Program, runProgram } from '../program.js';
import { type Context, type Runner, type Workload, WrongResult } from '../workload.js';

/** The library comes first, since all that loads after tsx takes several times as long. */
const IMPORTS = ['--import=canbench', '--import=tsx'];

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

/** `passed` gives what is printed once the test has passed with this addend. */
async function rerunner(
  program: Program & { cwd: string },
  testFile: string,
  passed: (addend: number) => string,
): Promise<Runner> {
  // A number that no earlier benchmark has used, so that no cache has seen the edit.
  let addend = Date.now() % 1e8;
  const run = async () => {
    const path = join(program.cwd, testFile);
    writeFileSync(path, template(testFile).replaceAll('ADDEND', `${++addend}`));
    // Python's cache would miss a second edit of the same size within one second.
    utimesSync(path, addend, addend);
    let end: number | undefined;
    const start = performance.now();
    await runProgram(program, (output) => {
      if (output.includes(passed(addend))) end ??= performance.now();
    });
    if (end === undefined) throw new WrongResult('the edited test did not pass');
    return { seconds: (end - start) / 1000 };
  };
  // The first run builds, and the second fills what caches are left.
  await run();
  await run();
  return { count: 1, run };
}

/** The package is copied in as npm would install it. Its dependencies are found further up. */
function canbenchProject(context: Context): string {
  const project = makeProject('rerun-canbench', context);
  writeFileSync(join(project, 'package.json'), MODULE_MARKER);
  writeFileSync(join(project, 'ava.config.js'), avaConfig('test'));
  const installed = join(project, 'node_modules/canbench');
  rmSync(installed, { recursive: true, force: true });
  const filter = (path: string) => !path.endsWith('.map');
  for (const part of ['package.json', 'dist/model', 'dist/tb', 'tb/sim/kernel']) {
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
  return rerunner({ ...python, cwd, env }, 'test_accumulator.py', (n) => `adds_${n} passed`);
}

export const RERUN: Workload = {
  id: 'rerun',
  title: 'From editing a test to its result',
  comparisons: [
    { of: 'ava', to: 'cocotb', target: 1 },
    { of: 'script', to: 'cocotb', target: 1 },
  ],
  leftOut: {
    wasm: 'it times the default back end',
    cpp: 'an edit there means compiling',
  },
  entries(context) {
    const project = once(async () => canbenchProject(context));
    const node = async (...args: string[]) => ({
      command: process.execPath,
      args,
      cwd: await project(),
      env: { CANBENCH_BACKEND: 'native', FORCE_COLOR: '0', WAVES: undefined },
    });
    const ava = join(PACKAGE_ROOT, 'node_modules/.bin/ava');
    return [
      {
        name: 'ava',
        label: 'canbench with AVA',
        side: 'native',
        prepare: async () =>
          rerunner(await node(ava), 'test/accumulator.test.ts', (n) => `✔ adds ${n}`),
      },
      {
        name: 'script',
        label: 'canbench script',
        side: 'native',
        prepare: async () =>
          rerunner(await node(...IMPORTS, 'script.ts'), 'script.ts', (n) => `adds ${n} passed`),
      },
      { name: 'cocotb', label: 'cocotb', side: 'cocotb', prepare: () => cocotbRunner(context) },
    ];
  },
};

import { chmodSync, readFileSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import { project, setEnv } from '../tb/compile/testing/project.js';
import { CondaVerilator } from './newest-verilator.js';

const MAKEFILE = 'share/verilator/include/verilated.mk';

/** An installer that links its files from a cache, as the real ones do. */
function machine(t: ExecutionContext, statusOfVerilator: number) {
  const { path, write } = project(t, {
    [`cache/${MAKEFILE}`]: 'AR = conda-ar\nCXX = conda-c++\nLINK = conda-c++\n',
    'cache/bin/verilator_bin': `#!/bin/sh\nexit ${statusOfVerilator}\n`,
  });
  write(
    'bin/micromamba',
    '#!/bin/sh\nhome=$(dirname "$0")/..\necho "$@" >> "$home/calls"\ncp -lR "$home/cache" "$5"\n',
  );
  for (const program of ['bin/micromamba', 'cache/bin/verilator_bin'])
    chmodSync(path(program), 0o755);
  setEnv(t, { PATH: `${path('bin')}:${process.env.PATH}` });
  const read = (name: string) => readFileSync(path(name), 'utf8');
  return { verilator: new CondaVerilator('5.052', path('installed')), read };
}

test.serial(
  "it is installed once, from conda-forge alone, for the system's compiler",
  async (t) => {
    const { verilator, read } = machine(t, 0);
    t.deepEqual([await verilator.install(), await verilator.install()], [true, true]);
    t.regex(read('calls'), /^create .* --override-channels --channel conda-forge .*=5\.052 .*\n$/);
    t.is(read(`installed/${MAKEFILE}`), 'AR = ar\nCXX = c++\nLINK = c++\n');
    t.regex(read(`cache/${MAKEFILE}`), /conda-ar/);
  },
);

test.serial('a Verilator that does not run is not counted as installed', async (t) => {
  const { verilator } = machine(t, 1);
  await t.throwsAsync(verilator.install());
  t.false(verilator.isInstalled);
});

test.serial('without an installer it says what is needed', async (t) => {
  const { path, folder } = project(t, {});
  setEnv(t, { PATH: folder });
  const verilator = new CondaVerilator('5.052', path('installed'));
  t.false(await verilator.install());
  t.regex(verilator.whyMissing, /^Verilator 5\.052 is not in .* needs micromamba, mamba or conda/);
});

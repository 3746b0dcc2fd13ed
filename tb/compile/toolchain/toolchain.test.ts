import { chmodSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import { CompileError, findToolchain, probeToolchain } from '../index.js';
import { project, setEnv } from '../testing/project.js';
import { findVerilator, runVerilator, verilatorIncludeDir } from './toolchain.js';

test.serial('the probe names the version of each tool', async (t) => {
  const versions = (await probeToolchain()).map((report) => report.ok && report.tool.version);
  t.regex(versions.join('\n'), /^Verilator 5\..*\n.*\d+\.\d+.*\nzlib 1\./);
});

test.serial('each missing tool comes with the command that installs it', async (t) => {
  setEnv(t, { PATH: project(t, {}).folder, VERILATOR: '', VERILATOR_ROOT: '', CXX: '' });
  const [verilator, compiler] = (await probeToolchain()).map(
    (report) => report.ok || report.problem,
  );
  t.regex(`${verilator}`, /Verilator was not found on PATH\. Install it with: .*install verilator/);
  t.regex(`${compiler}`, /C\+\+ compiler was not found on PATH\. Install it with: /);
});

for (const name of ['VERILATOR', 'VERILATOR_ROOT', 'CXX']) {
  test.serial(`${name} chooses the tool`, async (t) => {
    setEnv(t, { VERILATOR: '', [name]: '/nowhere' });
    const message = new RegExp(`not found at /nowhere.*, where ${name} points`);
    await t.throwsAsync(findToolchain(), { instanceOf: CompileError, message });
  });
}

test.serial('a Verilator that is too old is refused', async (t) => {
  const { path } = project(t, { old: '#!/bin/sh\necho Verilator 4.228\n' });
  chmodSync(path('old'), 0o755);
  setEnv(t, { VERILATOR: path('old') });
  await t.throwsAsync(findToolchain(), { message: /5\.006 or newer is needed.*4\.228/ });
});

/** A Verilator that says its version, and otherwise the root that it was given. */
function fakeInstall(t: ExecutionContext, programs: string[], files: string[], version: string) {
  const script = `#!/bin/sh\n[ "$1" = --version ] && echo '${version}' || echo "$VERILATOR_ROOT"\n`;
  const install = project(t, Object.fromEntries(files.map((file) => [file, ''])));
  for (const program of programs) {
    install.write(program, script);
    chmodSync(install.path(program), 0o755);
  }
  return install;
}

const PROGRAMS = ['bin/verilator', 'bin/verilator_bin'];

test.serial('VERILATOR_ROOT may name a checkout, or the shared folder of a package', async (t) => {
  const checkout = fakeInstall(t, PROGRAMS, ['include/verilated.h'], 'Verilator 5.040');
  setEnv(t, { VERILATOR: '', VERILATOR_ROOT: checkout.folder });
  t.like(await findVerilator(), { version: 'Verilator 5.040', root: checkout.folder });

  const debian = fakeInstall(t, PROGRAMS, ['share/v/include/verilated.h'], 'Verilator 5.020');
  setEnv(t, { VERILATOR_ROOT: debian.path('share/v') });
  const found = await findVerilator();
  // The folder's name would break the wrapper.
  t.like(found, { version: 'Verilator 5.020', command: debian.path('bin/verilator_bin') });
  t.is(await verilatorIncludeDir(found), debian.path('share/v/include'));
});

test.serial("VERILATOR wins, and does not get another's headers from VERILATOR_ROOT", async (t) => {
  const other = fakeInstall(t, PROGRAMS, ['include/verilated.h'], 'Verilator 5.010');
  const checkout = fakeInstall(t, PROGRAMS, ['include/verilated.h'], 'Verilator 5.040');
  const packaged = fakeInstall(t, PROGRAMS, [], 'Verilator 5.020');
  const rootGivenTo = async (program: string) => {
    setEnv(t, { VERILATOR: program, VERILATOR_ROOT: other.folder });
    return (await runVerilator(await findVerilator(), [])).stdout.trim();
  };
  t.is(await rootGivenTo(checkout.path('bin/verilator')), checkout.folder);
  t.is(await rootGivenTo(packaged.path('bin/verilator')), '');
});

test.serial("a wheel's launcher leads to the wheel's own program and version", async (t) => {
  const site = 'lib/python3.11/site-packages/verilator';
  const programs = ['bin/verilator-cli', ...PROGRAMS.map((program) => `${site}/${program}`)];
  const wheel = fakeInstall(t, programs, [`${site}/include/verilated.h`], 'rev v5');
  wheel.write('bin/verilator-cli', '#!/usr/bin/python3\nfrom verilator import main\n');
  wheel.write(`${site}/__init__.py`, '__version__ = "5.48.0"\n');
  setEnv(t, { VERILATOR: '', VERILATOR_ROOT: '', PATH: wheel.path('bin') });
  t.like(await findVerilator(), { version: 'Verilator 5.048 rev v5', root: wheel.path(site) });
});

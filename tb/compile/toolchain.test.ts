import { chmodSync } from 'node:fs';
import test from 'ava';
import { CompileError, findToolchain, probeToolchain } from './index.js';
import { project, setEnv } from './testing/project.js';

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

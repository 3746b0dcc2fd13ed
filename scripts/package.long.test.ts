// `make package` in a copy of the checkout, and its tarball on a machine with Node alone.
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { $ } from 'zx';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { scratchFolder } from '../tb/cli/testing/run-cli.js';
import { Cache } from '../tb/compile/cache/cache.js';

const [checkout, project, tools] = [scratchFolder(), scratchFolder(), scratchFolder()];
const quietly = $({ quiet: true });

test.before(async () => {
  const tracked = await quietly({
    cwd: PACKAGE_ROOT,
  })`git ls-files --cached --others --exclude-standard`;
  for (const file of tracked.lines().filter((name) => existsSync(join(PACKAGE_ROOT, name)))) {
    mkdirSync(dirname(join(checkout, file)), { recursive: true });
    cpSync(join(PACKAGE_ROOT, file), join(checkout, file));
  }
  if (!existsSync(join(checkout, 'node_modules'))) {
    symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(checkout, 'node_modules'));
  }
  const env = { ...process.env, CANBENCH_CACHE: new Cache().root };
  const packed = await quietly({ cwd: checkout, env })`node --import=tsx scripts/package.ts`;
  writeFileSync(join(project, 'package.json'), '{}');
  const tarball = join(checkout, packed.stdout.trim());
  await quietly({ cwd: project })`npm install --no-audit --no-fund ${tarball}`;
  symlinkSync(process.execPath, join(tools, 'node'));
});

async function succeeds(t: ExecutionContext, ...args: string[]): Promise<string> {
  const bare = quietly({ cwd: project, env: { PATH: tools }, nothrow: true });
  const { exitCode, stdout, stderr } = await bare`node_modules/.bin/canbench ${args}`;
  t.is(exitCode, 0, stderr);
  t.is(stderr.match(/using the prebuilt WebAssembly/g)?.length, 1, stderr);
  return stdout;
}

const ONE_AND_TWO_CORES = [
  '--test',
  'random-traffic',
  '--test',
  'network-last-bits',
  '--frames',
  '5',
];

test.serial('verify passes', async (t) => {
  t.regex(await succeeds(t, 'verify'), /^PASSED: \d{2,} passed, 0 failed/m);
});

for (const flags of [['--waves'], ['--coverage'], ['--coverage', '--waves']]) {
  test.serial(`verify ${flags.join(' ')} passes`, async (t) => {
    const out = scratchFolder();
    await succeeds(t, 'verify', ...ONE_AND_TWO_CORES, ...flags, '--out', out);
    const files = readdirSync(out, { recursive: true, encoding: 'utf8' });
    t.is(files.includes('lcov.info'), flags.includes('--coverage'));
    t.is(
      files.some((name) => name.endsWith('.fst')),
      flags.includes('--waves'),
    );
  });
}

for (const flags of [[], ['--waves']]) {
  test.serial(`send, replay, example and conformance work ${flags.join('')}`, async (t) => {
    const frame = '12345678##1AABB';
    t.is(await succeeds(t, 'send', frame, '--vcd', 'bus.vcd', ...flags), `${frame}\n`);
    t.is(await succeeds(t, 'replay', 'bus.vcd', ...flags), `${frame}\n`);
    t.not(await succeeds(t, 'example', ...flags), '');
    const both = ['--adapter', 'rtl', '--adapter', 'model', '--test', '7.1.1', '--quick'];
    t.regex(await succeeds(t, 'conformance', ...both, ...flags), /PASSED: 2 passed/);
  });
}

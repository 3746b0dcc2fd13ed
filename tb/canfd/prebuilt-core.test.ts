// The command line on a machine with Node and nothing else. scripts/package.long.test.ts does the
// same with the real tarball.
import { appendFileSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { canbench, scratchFolder } from '../cli/testing/run-cli.js';
import { prebuild } from '../compile/wasm/prebuilt.js';
import { coreOptions, SHIPPED_RTL } from './core-build.js';

const folder = scratchFolder();
const inFolder = (name: string) => join(folder, name);
test.before(async () => prebuild(inFolder('prebuilt'), await coreOptions({ parameters: {} })));

const BARE = {
  PATH: scratchFolder(),
  CANBENCH_PREBUILT: inFolder('prebuilt'),
  CANBENCH_CACHE: inFolder('cache'),
  ...{ CANBENCH_BACKEND: '', VERILATOR: '', VERILATOR_ROOT: '', CXX: '' },
};
const NOTICE = /^canbench: using the prebuilt WebAssembly .*Verilator was not found/gm;
const verify = (...args: string[]) => [
  ...['verify', '--test', 'random-traffic', '--frames', 3, '--out', scratchFolder()],
  ...args,
];

async function outputOf(t: ExecutionContext, args: (string | number)[]): Promise<string[]> {
  const { status, stderr, lines } = await canbench(args, BARE);
  t.is(status, 0, stderr);
  t.is(stderr.match(NOTICE)?.length, 1, stderr);
  return lines;
}

/** A copy of rtl/ with this text at the end of its top. */
function copyOfRtl(addition: string): string {
  const copy = scratchFolder();
  cpSync(SHIPPED_RTL, copy, { recursive: true });
  appendFileSync(join(copy, 'canfd.sv'), addition);
  return copy;
}

test.serial('verify runs the prebuilt core in all its workers, and says so once', async (t) => {
  const lines = await outputOf(t, verify('--seeds', '2', '--jobs', '2', '--rtl', copyOfRtl('')));
  t.regex(lines.join('\n'), /PASSED: 2 passed/);
});

test.serial('replay reads what send wrote', async (t) => {
  const frames = ['123#1122', '12345678##1AABB'];
  t.deepEqual(await outputOf(t, ['send', ...frames, '--vcd', inFolder('bus.vcd')]), frames);
  t.deepEqual(await outputOf(t, ['replay', inFolder('bus.vcd')]), frames);
});

test.serial('conformance runs the prebuilt core', async (t) => {
  const args = ['--test', '7.1.1', '--quick', '--jobs', 1, '--out', scratchFolder()];
  t.regex((await outputOf(t, ['conformance', ...args])).join('\n'), /PASSED: 1 passed/);
});

writeFileSync(inFolder('a.sv'), 'module a; endmodule');
const NOT_PREBUILT =
  /prebuilt WebAssembly of canfd is for other .* Verilator was not found.*Install/;
const REFUSED: [what: string, args: (string | number)[], cause: RegExp, env?: object][] = [
  ['another parameter', verify('--param', 'NUM_OF_TX_BUF=16'), NOT_PREBUILT],
  ['edited RTL', verify('--rtl', copyOfRtl('\n')), NOT_PREBUILT],
  ['the native back end', verify('--backend', 'native'), /^canbench: Verilator was not found/],
  [
    "a user's design",
    ['build', inFolder('a.sv'), '--top', 'a', '--out', inFolder('a.ts')],
    /^canbench: Verilator was not found.*\n.*needs Emscripten.*Install/,
    { CANBENCH_BACKEND: 'wasm' },
  ],
];

for (const [what, args, cause, env] of REFUSED) {
  test.serial(`${what} is refused with the tools that it needs`, async (t) => {
    const { status, stderr, stdout } = await canbench(args, { ...BARE, ...env });
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, cause);
  });
}

test.serial('doctor names what is missing, and what still runs', async (t) => {
  const { status, stdout, stderr } = await canbench(['doctor'], BARE);
  t.is(status, 2);
  t.regex(stdout, /^MISSING +Verilator .*Install it with/m);
  t.regex(stdout, /^absent +Emscripten/m);
  t.regex(stdout, /^ok +Prebuilt core/m);
  t.regex(stderr, /lacks Verilator.* The default core still runs/);
});

import { readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';
import { CASES } from '../../conformance/cases/index.js';
import { alteredRtl, canbench, run, scratchFolder } from '../testing/run-cli.js';

const ADAPTER = readFileSync(join(PACKAGE_ROOT, 'examples/conformance/adapter.mjs'), 'utf8');
const NAMES = CASES.map(({ name }) => name);

// Outside the checkout, with no package.json and no node_modules.
const home = scratchFolder();
symlinkSync(join(PACKAGE_ROOT, 'rtl'), join(home, 'rtl'));

function adapterFile(name: string, text: string): string {
  writeFileSync(join(home, name), text);
  return join(home, name);
}

function altered(name: string, from: string, to: string): string {
  if (!ADAPTER.includes(from)) throw new Error(`The example has no "${from}"`);
  return adapterFile(name, ADAPTER.replace(from, to));
}

async function conformance(...args) {
  const out = scratchFolder();
  const result = await canbench(['conformance', '--out', out, '--jobs', 1, ...args]);
  const read = (name: string): string => readFileSync(join(out, name), 'utf8');
  return { ...result, out, read, tests: () => JSON.parse(read('results.json')).tests };
}

test.serial('one variant of each case passes on the RTL and on the model', async (t) => {
  const { status, stdout, read, tests } = await conformance(
    '--quick',
    '--adapter',
    'rtl',
    '--adapter',
    'model',
    '--jobs',
    2,
  );
  t.is(status, 0, stdout);
  t.deepEqual(
    tests().map(({ adapter, name, status, variants }) => [adapter, name, status, variants.passed]),
    ['rtl', 'model'].flatMap((adapter) => NAMES.map((name) => [adapter, name, 'passed', 1])),
  );
  const [junit, html] = [read('junit.xml'), read('index.html')];
  t.true(NAMES.every((name) => junit.includes(`name="${name} on model seed 1"`)));
  t.true(NAMES.every((name) => html.includes(`<td class="name">${name}</td>`)));
  t.regex(html, /no certification/);
});

test.serial('the adapter of the examples passes every case', async (t) => {
  const { stdout, stderr } = await conformance(
    '--quick',
    '--adapter',
    adapterFile('a.mjs', ADAPTER),
  );
  t.regex(stdout, /^PASSED: 188 passed, 0 failed, 0 skipped/m, stderr);
});

test.serial('an adapter may be .js, or TypeScript in several files, also in workers', async (t) => {
  adapterFile('delay.ts', 'export const cycles: number = await Promise.resolve(2);');
  const typed = altered(
    'typed.ts',
    'latency: 2',
    'latency: (await import("./delay.ts")).cycles as number',
  );
  const adapters = ['--adapter', typed, '--adapter', adapterFile('plain.js', ADAPTER)];
  const { stdout, stderr } = await conformance(
    '--quick',
    '--test',
    '7.3.*',
    '--jobs',
    2,
    ...adapters,
  );
  t.regex(stdout, /^PASSED: 8 passed/m, stderr);
});

test.serial(
  'a classic adapter gets the classic cases, and the rest are not applicable',
  async (t) => {
    const adapter = altered('classic.mjs', 'fd: true', 'fd: false');
    const { status, stdout, read, tests } = await conformance('--quick', '--adapter', adapter);
    t.is(status, 0, stdout);
    const skipped = tests().filter((each) => each.status === 'skipped');
    t.deepEqual(
      skipped.map(({ name }) => name),
      CASES.filter(({ name, frames }) => frames === 'fd' || name === '7.1.4').map(
        ({ name }) => name,
      ),
    );
    t.true(
      skipped.every(({ skipReason }) => skipReason.startsWith('not applicable: needs CAN FD')),
    );
    t.regex(
      read('junit.xml'),
      /classname="7.2.4".*<skipped message="not applicable: needs CAN FD"/,
    );
    t.regex(read('index.html'), /7\.2\.4<.*class="badge not-run">not applicable<.*needs CAN FD/);
  },
);

test.serial(
  'a failure names the bit, and prints a command that gives it again, with waves',
  async (t) => {
    const adapter = altered('narrow.mjs', '(sjw - 1) << 16', '0');
    const { status, stdout, tests } = await conformance('--test', '8.7.4', '--adapter', adapter);
    t.is(status, 1);
    const [{ failure }] = tests();
    t.regex(
      failure.message,
      /in the \d\w\w bit of the ID \(frame 1, from the node: 2AA#\w\w\): expected TX \d, seen \d/,
    );
    t.regex(failure.message, /^Variant: timing=slow,format=classic,e=2$/m);
    t.true(stdout.includes(failure.replay));

    const again = await run('sh', ['-c', `${failure.replay} --out "$OUT"`], {
      OUT: scratchFolder(),
    });
    t.is(again.status, 1);
    t.true(again.stdout.includes(failure.message.split('\n')[0]));
    t.true(statSync(/Waves: (.*\.fst)/.exec(again.stdout)[1]).size > 1000);
  },
);

test.serial('the scoreboard watches the RTL, for faults that no case looks at', async (t) => {
  const rtl = alteredRtl(
    'common/canfd_regs_pkg.sv',
    "EsrMask = 32'h00000F1F",
    "EsrMask = 32'h00000D1D",
  );
  const { status, stdout } = await conformance('--quick', '--test', '7.6.6', '--rtl', rtl);
  t.is(status, 1);
  t.regex(stdout, /ESR/);
  t.regex(stdout, /canbench conformance --adapter rtl --test 7\.6\.6 .*--rtl /);
});

test.serial('the list names each case', async (t) => {
  const { lines } = await canbench(['conformance', '--list']);
  t.deepEqual(
    lines.map((line) => line.split(' ')[0]),
    NAMES,
  );
});

const file = (path: string) => ['--adapter', path];
const REFUSED = [
  ['a missing adapter', file('absent.mjs'), /cannot read absent\.mjs: no such file/],
  ['a folder for an adapter', file(home), /it is a folder/],
  ['an adapter of another language', file(adapterFile('a.py', '')), /must end in \.js/],
  [
    'an adapter that does not parse',
    file(adapterFile('bad.mjs', 'export (')),
    /cannot load .*bad\.mjs: SyntaxError/,
  ],
  ['an adapter with no default export', file(adapterFile('none.mjs', '')), /as the default/],
  [
    'an adapter with no design',
    file(adapterFile('empty.mjs', 'export default {}')),
    /design must be the result of/,
  ],
  [
    'an adapter with no latency',
    file(altered('l.mjs', 'latency: 2,', '')),
    /latency must be a number/,
  ],
  [
    'an impossible timing',
    file(altered('t.mjs', 'ipt: 0', "timings: [{ name: 'a', clockHz: 8e6 }]")),
    /timings\[0\]: nominal\.prescaler must be/,
  ],
  [
    'a controller with no status()',
    file(altered('s.mjs', 'async status', 'async state')),
    /status must be a function/,
  ],
  [
    'an async connect()',
    file(altered('c.mjs', '  connect(', 'async connect(')),
    /must not be a promise/,
  ],
  [
    'a status with no state',
    [...file(altered('e.mjs', ', errorState }', ' }')), '--test', '7.6.6'],
    /errorState must be/,
  ],
  ['an unknown case', ['--test', '7.9.*'], /No case matches "7\.9\.\*"/],
  [
    'an unknown variant',
    [...file('model'), '--test', '7.2.7', '--variant', 'timng=slow'],
    /no variant has timng=slow/,
  ],
  [
    'a parameter for the model',
    [...file('model'), '--param', 'RX_MODE=1'],
    /only to --adapter rtl/,
  ],
] as const;

for (const [what, args, cause] of REFUSED) {
  test.serial(`${what} gives status 2 and its cause`, async (t) => {
    const { status, stderr } = await conformance(...args);
    t.is(status, 2);
    t.regex(stderr, cause);
    t.notRegex(stderr, /^\s+at /m);
  });
}

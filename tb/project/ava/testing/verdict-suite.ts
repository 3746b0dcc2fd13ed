// What `canbench test` must make of AVA's features and of a file's troubles, with any AVA.
import type { ExecutionContext } from 'ava';
import { testFile, type userProject } from './user-project.js';

/** A file's tests, and for each title the start of its status and message. */
type Case = [body: string, expected: Record<string, RegExp>];

const PASS = '(t) => t.pass()';
const around = (middle: string) =>
  `test('first', ${PASS}); test('middle', ${middle}); test('last', ${PASS});`;
const blamed = (reason: string) => ({
  first: /^passed/,
  middle: new RegExp(`^failed .*${reason}`),
  last: new RegExp(`^failed Not run, since the file stopped in "middle": .*${reason}`),
});

export const USUAL_CASES: Record<string, Case> = {
  features: [
    `const order = [];
    test.before((t) => { t.context.word = 'set'; });
    test.beforeEach((t) => { if (t.title.endsWith('for unprepared')) throw new Error('no set-up'); });
    test.afterEach((t) => { if (t.title.endsWith('for untidy')) t.fail('no tidying'); });
    const double = test.macro({ exec: (t, n) => t.is(n + n, 2 * n), title: (_, n) => 'double ' + n });
    test(double, 2);
    test('hook', (t) => t.is(t.context.word, 'set'));
    test.serial('one', (t) => t.is(order.push(1), 1));
    test.serial('two', (t) => t.deepEqual(order, []));
    test.skip('skip', (t) => t.fail());
    test.todo('todo');
    test.failing('known', (t) => t.fail());
    test.failing('mended', ${PASS});
    test('plan', (t) => { t.plan(2); t.pass(); });
    test('empty', () => {});
    test('snapshot', (t) => t.snapshot(1));
    test('unprepared', ${PASS});
    test('untidy', ${PASS});
    test('attempt', async (t) => (await t.try((u) => u.fail())).discard() ?? t.pass());
    test('!a * (b) \\\\', (t) => t.is('x', 'y', 'my words'));
    test('stuck', () => new Promise(() => {}));`,
    {
      'double 2': /^passed/,
      hook: /^passed/,
      one: /^passed/,
      two: /^failed t\.deepEqual\(\) failed.*did not fail in this way.*features\.test\.js --seed 1/s,
      skip: /^skipped test\.skip/,
      todo: /^skipped test\.todo/,
      known: /^skipped test\.failing/,
      mended: /^failed Test was expected to fail/,
      plan: /^failed t\.plan\(\) failed: Planned for 2/,
      empty: /^failed .*without running any assertions/,
      snapshot: /^failed .*No snapshot/,
      unprepared: /^failed "beforeEach .* for unprepared" failed: no set-up/,
      untidy: /^failed "afterEach .* for untidy" failed: t\.fail\(\) failed: no tidying/,
      attempt: /^passed/,
      '!a * (b) \\':
        /^failed t\.is\(\) failed: my words\ntest\/features\.test\.js:\d+: test.*- 'x'\n\+ 'y'.*--test '!a/s,
      stuck: /^failed .*never resolved/,
    },
  ],
  rejection: [
    `test('hook', (t) => { Promise.reject(new Error('lost')); t.pass(); });`,
    { hook: /^failed It passed, but its file failed: A rejected promise .*: lost/ },
  ],
  exit: [around('() => process.exit(0)'), blamed('process.exit was called')],
};

export const RARE_CASES: Record<string, Case> = {
  'before [1]': [
    `test.before(() => { throw new Error('early'); }); test('a', ${PASS});`,
    { a: /^failed "before \w+" failed: early/ },
  ],
  after: [
    `test.after((t) => t.is(1, 2)); test('a', ${PASS});`,
    { a: /^failed "after \w+" failed: t\.is\(\) failed/ },
  ],
  exception: [
    around(`() => new Promise(() => setTimeout(() => { throw new Error('thrown'); }))`),
    blamed('An exception that nothing caught: thrown'),
  ],
  late: [
    `test('a', (t) => { setTimeout(() => { throw new Error('late'); }, 300); t.pass(); });`,
    { a: /^failed It passed, but its file failed: .*late/ },
  ],
  status: [
    `test('a', (t) => { process.exitCode = 3; t.pass(); });`,
    { a: /^failed It passed, but its file failed: .*status 3/ },
  ],
  crash: [around(`() => process.kill(process.pid, 'SIGKILL')`), blamed('killed by SIGKILL')],
  spin: [around('() => { for (;;); }'), blamed('It hung')],
  wait: [around('() => new Promise(() => setInterval(() => {}, 100))'), blamed('It hung')],
  open: [
    `test('a', (t) => { setInterval(() => {}, 100); t.pass(); });`,
    { a: /^failed It passed, but its file failed: It hung.*left open/ },
  ],
  odd: [
    `test('a', () => { const loop = { big: 1n }; loop.loop = loop; throw loop; });`,
    { a: /^failed Error thrown in test.*big: 1n/s },
  ],
};

export function filesOf(cases: Record<string, Case>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(cases).map(([name, [body]]) => [`test/${name}.test.js`, testFile(body)]),
  );
}

export async function checkVerdicts(
  t: ExecutionContext,
  { shell, results, path }: ReturnType<typeof userProject>,
  cases: Record<string, Case>,
): Promise<void> {
  const { status, stderr } = await shell('canbench test --hang-timeout 4');
  t.is(status, 1, stderr);
  const found = new Map<string, string>(
    results().tests.map(({ name, status, failure, skipReason }) => [
      name,
      `${status} ${skipReason ?? failure?.message}\n${failure?.replay}`,
    ]),
  );
  const expected = Object.entries(cases).flatMap(([file, [, tests]]) =>
    Object.entries(tests).map(
      ([title, text]) => [`test/${file}.test.js › ${title}`, text] as const,
    ),
  );
  t.deepEqual([...found.keys()].sort(), expected.map(([name]) => name).sort());
  const wrong = expected.filter(([name, text]) => !text.test(found.get(name) ?? ''));
  t.deepEqual(
    wrong.map(([name]) => `${name}: ${found.get(name)}`),
    [],
  );
  t.false(JSON.stringify(results()).includes(path('.')));
}

// Test files whose results would change if one seed's run could reach the next, with any AVA.
import type { ExecutionContext } from 'ava';
import type { TestResult } from '../../../results/results.js';
import { testFile, userProject } from './user-project.js';

interface SeedCase {
  /** The top of the file and the body of its test, in which `seed` is that of the run. */
  readonly top?: string;
  readonly check: string;
  readonly files?: Readonly<Record<string, string>>;
  /** What seed 3 fails with. All others pass. */
  readonly failure: RegExp;
  /** Whether seeds 1 and 2 are to run in one process. */
  readonly isShared: boolean;
}

/** Passes only if nothing has evaluated `counter` before, or at seed 3 only if something has. */
const counting = (counter: string, isShared: boolean, more: Partial<SeedCase> = {}): SeedCase => ({
  check: `t.is(${counter} > 1, seed === 3)`,
  failure: /^t\.is\(\) failed/,
  isShared,
  ...more,
});
const kept = (place: string, top = ''): SeedCase =>
  counting(`(${place} = Number(${place} ?? 0) + 1)`, false, { top });
const trouble = (code: string, failure: RegExp): SeedCase => ({
  check: `t.pass(); if (seed === 3) { ${code} }`,
  failure,
  isShared: true,
});
const COUNTER = 'let count = 0; export const next = () => ++count;';

export const MODULE_STATE = counting('Math.max(++own, next(), packaged(), t.context.hooks)', true, {
  top: `import { next } from './counter.js'; import { next as packaged } from 'counter';
      let [own, hooks] = [0, 0];
      test.before((t) => { t.context.hooks = ++hooks; });`,
  files: {
    'test/counter.js': COUNTER,
    'node_modules/counter/package.json': '{ "type": "module", "exports": "./index.js" }',
    'node_modules/counter/index.js': COUNTER,
  },
});

export const SEED_CASES: Record<string, SeedCase> = {
  global: kept('globalThis.count'),
  environment: kept('process.env.COUNT'),
  prototype: kept('Map.prototype.count'),
  builtin: kept('fs.count', "import fs from 'node:fs';"),
  library: kept('Clock.prototype.count', "import { Clock } from 'canbench';"),
  chain: { ...kept('test.count'), isShared: true },
  commonjs: counting('counter.next()', false, {
    top: "import counter from './counter.cjs';",
    files: { 'test/counter.cjs': 'let count = 0; exports.next = () => ++count;' },
  }),
  json: counting('++data.count', true, {
    top: "import data from './data.json' with { type: 'json' };",
    files: { 'test/data.json': '{ "count": 0 }' },
  }),
  mock: counting('(Date.now() === 0 ? 2 : 1)', false, {
    top: `import { mock } from 'node:test';
      test.after(() => mock.method(Date, 'now', () => 0));`,
  }),
  timer: {
    ...trouble('t.fail()', /t\.fail/),
    top: 'setInterval(() => {}, 9).unref();',
    isShared: false,
  },
  descriptor: {
    ...trouble('t.fail()', /t\.fail/),
    top: "(await import('node:fs')).openSync('package.json');",
    isShared: false,
  },
  written: {
    check: `const url = new URL('../build/written.js', import.meta.url);
      (await import('node:fs')).writeFileSync(url, 'export default ' + seed);
      t.not((await import(url)).default, 3);
      t.regex(import.meta.url, /a\\.test\\.js$/)`,
    failure: /^t\.not\(\) failed/,
    isShared: true,
  },
  hook: {
    top: 'test.after.always((t) => t.not(seed, 3));',
    check: 't.pass()',
    failure: /^"after.*" failed/,
    isShared: true,
  },
  listener: trouble("process.on('exit', () => { process.exitCode = 4; })", /status 4/),
  once: trouble(
    "process.once('beforeExit', () => setTimeout(() => process.exit(5), 50))",
    /status 5/,
  ),
  status: trouble('process.exitCode = 3', /status 3/),
  rejection: trouble("Promise.reject(new Error('lost'))", /A rejected promise .*: lost/),
  late: trouble("setTimeout(() => { throw new Error('late'); }, 200)", /nothing caught: late/),
  exit: trouble('process.exit(0)', /process\.exit was called/),
  crash: trouble("process.kill(process.pid, 'SIGKILL')", /killed by SIGKILL|stopped early/),
  stuck: trouble('await new Promise(() => {})', /never resolved/),
  timeout: trouble('t.timeout(10); await new Promise((end) => setTimeout(end, 200))', /timeout/i),
  spin: trouble('for (;;);', /It hung/),
  open: trouble('setInterval(() => {}, 100)', /It hung/),
};

export async function checkSeeds(
  t: ExecutionContext,
  { top = '', check, files, failure, isShared }: SeedCase,
  ava: object = {},
): Promise<void> {
  const body = `const seed = Number(process.env.SEED); ${top}
    test('a', async (t) => { console.log('seed', seed, 'in', process.pid); ${check}; });`;
  const project = userProject(t, { ...files, 'test/a.test.js': testFile(body) }, ava);
  const line = 'canbench test --seeds 4 --jobs 1 --no-rerun --hang-timeout 3';
  const { stderr } = await project.shell(line);
  const tests: TestResult[] = project.results()?.tests ?? [];
  t.deepEqual(
    tests.map(({ status }) => status),
    ['passed', 'passed', 'failed', 'passed'],
    stderr,
  );
  t.regex(tests[2].failure?.message ?? '', failure);
  const [first, second, last] = [1, 2, 4].map((n) => stderr.match(`seed ${n} in (\\d+)`)?.[1]);
  t.notRegex(stderr, /^warning/m);
  t.truthy(first && second && last, stderr);
  t.is(first === second, isShared, stderr);
}

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { project } from '../../compile/testing/project.js';
import { MODULE_MARKER } from '../../init/templates.js';
import { installed } from '../../init/testing/installed.js';
import { livingProcesses, startCanbench, textOf, until } from '../../regress/testing/commands.js';

const IDLE = 'Waiting for a change';

/** It notes each worker that has loaded, and gives the tests a word for their titles. */
const helper = (word) => `import { appendFileSync } from 'node:fs';
globalThis.word = '${word}';
appendFileSync('workers.log', process.pid + '\\n');
`;

const testFile = (title, body = '') => `import test from 'ava';
test(\`${title} \${globalThis.word} in \${process.pid}\`, (t) => { ${body}; t.pass(); });
`;

const SETTINGS = JSON.stringify({
  files: ['test/*.test.js'],
  require: ['./helper.mjs'],
  workerThreads: false,
  cache: false,
  concurrency: 1,
});
const CONFIG = `export default ${SETTINGS};`;

function bench(t, files = {}) {
  const made = installed(t, {
    'package.json': MODULE_MARKER,
    'ava.config.js': CONFIG,
    'helper.mjs': helper('old'),
    'test/a.test.js': testFile('first'),
    ...files,
  });
  const workers = () => textOf(made.path('workers.log')).split('\n').slice(0, -1).map(Number);
  return { ...made, workers };
}

function watch(t, { path, env }, args = [], cwd = path('.')) {
  mkdirSync(path('.tmp'), { recursive: true });
  const settings = { ...env, FORCE_COLOR: '0', TMPDIR: path('.tmp') };
  const command = startCanbench(['watch', ...args], settings, cwd);
  const { output } = command;
  const idleCount = () => output.stderr.split(IDLE).length - 1;
  const stop = (signal = 'SIGINT') => {
    if (livingProcesses().some(({ pid }) => pid === command.pid)) process.kill(command.pid, signal);
    return command.ended;
  };
  t.teardown(() => stop());
  /** Gives what the next run prints. */
  const runAfter = async (action = () => {}) => {
    const [runs, out, error] = [idleCount(), output.stdout.length, output.stderr.length];
    action();
    await command.until('a run had ended', () => idleCount() > runs);
    // Standard output is another pipe, and may be heard later.
    await command.until('its summary', () => /passed|✘|failed/.test(output.stdout.slice(out)));
    return output.stdout.slice(out) + output.stderr.slice(error);
  };
  return { ...command, stop, runAfter };
}

const gone = (pids) =>
  until('the workers to end', () => !livingProcesses().some(({ pid }) => pids.includes(pid)));
const gates = ({ path }) => readdirSync(path('.tmp')).filter((name) => name.includes('gate'));

test('an edited test runs in a worker that was loaded before, however it is saved', async (t) => {
  const made = bench(t);
  const { write, path, workers } = made;
  const { runAfter } = watch(t, made);
  t.regex(await runAfter(), /^\n {2}✔ first old/);

  const saves = {
    'in place': (text) => write('test/a.test.js', text),
    'over it': (text) => {
      write('test/a.draft', text);
      renameSync(path('test/a.draft'), path('test/a.test.js'));
    },
    'after a backup': (text) => {
      renameSync(path('test/a.test.js'), path('test/a.test.js~'));
      write('test/a.test.js', text);
    },
    'in place again': (text) => write('test/a.test.js', text),
  };
  for (const [index, [how, save]] of Object.entries(saves).entries()) {
    const held = await until('a held worker', () => workers()[index + 1]);
    const output = await runAfter(() => save(testFile(how)));
    t.regex(output, new RegExp(`✔ ${how} old in ${held}\n`));
    t.regex(output, /^Changed: test\/a\.test\.js$/m);
  }
});

test('no run uses what a held worker read before another file changed', async (t) => {
  const made = bench(t, { 'node_modules/.word.mjs': '' });
  const { write, path, workers } = made;
  const { runAfter, stdin, output } = watch(t, made);
  const discarded = [];
  const isHeld = (pid) => !discarded.includes(pid) && !output.stdout.includes(` in ${pid}`);
  const onceHeld = async (action) => {
    discarded.push(await until('a held worker', () => workers().find(isHeld)));
    return runAfter(action);
  };
  await runAfter();

  const loader = `${helper('new')} await import('./node_modules/.word.mjs');`;
  t.regex(await onceHeld(() => write('helper.mjs', loader)), /✔ first new/);
  const added = await onceHeld(() => write('test/b.test.js', testFile('second')));
  t.regex(added, /second new[\s\S]*first new[\s\S]*2 tests passed/, 'the newest comes first');
  t.regex(await onceHeld(() => rmSync(path('test/b.test.js'))), /^ {2}1 test passed/m);
  const unwatched = await onceHeld(() => {
    write('node_modules/.word.mjs', "globalThis.word = 'unwatched';");
    stdin.write('\n');
  });
  t.regex(unwatched, /✔ first unwatched/);
  t.notRegex(unwatched, /Changed/);
  await gone(discarded);
});

test('a save stops a test that spins, and Ctrl-C leaves nothing behind', async (t) => {
  const spin = "process.on('SIGTERM', () => {}); fs.writeFileSync('spins', ''); for (;;) {}";
  const made = bench(t, {
    'test/a.test.js': `import fs from 'node:fs';${testFile('first', spin)}`,
  });
  const { runAfter, stop } = watch(t, made);
  await until('the test to spin', () => existsSync(made.path('spins')));
  const [spinner] = made.workers();
  t.regex(await runAfter(() => made.write('test/a.test.js', testFile('mended'))), /✔ mended/);
  await gone([spinner]);

  await until('a gate', () => gates(made).length > 0);
  const { status, stderr } = await stop();
  t.is(status, 130);
  t.notRegex(stderr, /^\s+at /m);
  await gone(made.workers());
  t.deepEqual(gates(made), []);
});

test('a watcher that is killed takes its held run with it', async (t) => {
  const made = bench(t);
  const { runAfter, stop } = watch(t, made);
  await runAfter();
  await until('a held worker', () => made.workers()[1]);
  t.is(gates(made).length, 1);
  await stop('SIGKILL');
  await gone(made.workers());
  t.deepEqual(gates(made), []);
});

test('only sources with new contents start a run', async (t) => {
  const made = bench(t);
  const elsewhere = project(t, { 'rtl/core.sv': '' });
  made.write('vectors.hex', '00');
  const also = ['--also', elsewhere.path('rtl'), '--also', 'vectors.hex'];
  const { runAfter } = watch(t, made, also);
  await runAfter();
  const output = await runAfter(() => {
    for (const name of ['build/a.sv', '.git/a.ts', 'node_modules/a.js', 'a.json', 'a.fst']) {
      made.write(name, 'new');
    }
    made.write('helper.mjs', helper('old'));
    made.write('vectors.hex', '01');
  });
  t.deepEqual(output.match(/^Changed.*/gm), ['Changed: vectors.hex']);
  t.regex(await runAfter(() => elsewhere.write('rtl/new/defs.svh', '')), /^Changed: .*defs\.svh$/m);
});

test('files, --match and --config choose the tests, from any folder of the project', async (t) => {
  const made = bench(t, {
    'ava.config.js': 'export default { files: ["none"] };',
    'other.config.mjs': `export default async () => (${SETTINGS});`,
    'test/a.test.js': `${testFile('first')}test('second', (t) => t.fail());`,
    'test/b.test.js': testFile('first', 't.fail()'),
  });
  const args = ['a.test.js', '--match', 'first*', '--config', '../other.config.mjs'];
  t.regex(await watch(t, made, args, made.path('test')).runAfter(), /^ {2}1 test passed\n/m);
});

test("a wait at the gate is no hang, whatever package.json's timeout", async (t) => {
  const ava = { timeout: '1ms', require: './helper.mjs', workerThreads: false };
  const made = bench(t, { 'package.json': JSON.stringify({ type: 'module', ava }) });
  rmSync(made.path('ava.config.js'));
  t.regex(await watch(t, made).runAfter(), /✔ first old/);
});

test('a broken configuration is reported, and watching goes on', async (t) => {
  const made = bench(t, { 'ava.config.js': 'export const files = [];' });
  const { output, runAfter, until: whileRunning } = watch(t, made);
  await whileRunning('the first run had ended', () => output.stderr.includes(IDLE));
  t.regex(output.stderr, /ava\.config\.js must export its configuration as the default/);
  t.notRegex(output.stderr, /^\s+at /m);
  t.regex(await runAfter(() => made.write('ava.config.js', CONFIG)), /✔ first/);
});

test('in a bench from init, an edited test runs, and edited RTL is built', async (t) => {
  const made = installed(t);
  t.is((await made.init()).status, 0);
  const { runAfter } = watch(t, made, [], made.path('bench'));
  t.regex(await runAfter(), /2 tests passed/);
  const retitle = () => made.edit('bench/test/counter.test.ts', 'it counts', 'it sums');
  t.regex(await runAfter(retitle), /✔ it sums the cycles/);
  const output = await runAfter(() => made.edit('bench/rtl/counter.sv', 'count + ', 'count - '));
  t.regex(output, /✘.*it sums the cycles/);
});

const REFUSED = [
  ['no project', {}, [], /no package\.json in .* or above\. Run: canbench init/],
  ['no AVA', { 'package.json': '{}' }, [], /has no AVA\. Run: npm install/],
  ['no such configuration', { 'package.json': '{}' }, ['--config', 'a.js'], /a\.js: no such file/],
  ['no such folder', {}, ['--also', 'rtl'], /cannot watch rtl: no such file or folder/],
];

for (const [what, files, args, cause] of REFUSED) {
  test(`${what} gives status 2 and its cause`, async (t) => {
    const { folder } = project(t, files);
    const { status, stderr } = await startCanbench(['watch', ...args], {}, folder).ended;
    t.is(status, 2);
    t.regex(stderr, cause);
    t.notRegex(stderr, /^\s+at /m);
  });
}

test('a FIFO in the project, or a link to one, is passed over', async (t) => {
  const made = bench(t);
  execFileSync('mkfifo', [made.path('pipe'), made.path('pipe.sv')]);
  symlinkSync(made.path('pipe'), made.path('link.sv'));
  const { runAfter } = watch(t, made, ['--also', 'pipe']);
  t.regex(await runAfter(), /✔ first old/);
  t.regex(await runAfter(() => made.write('test/a.test.js', testFile('second'))), /✔ second old/);
});

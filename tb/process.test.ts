// What shows only in a process of its own: Ctrl-C, AVA's reports, and memory.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import test, { type ExecutionContext } from 'ava';
import { PACKAGE_ROOT } from './base/package-root.js';
import { ns } from './index.js';
import type { Retained } from './sim/testing/retained.js';
import { BACKENDS } from './testing/backends.js';

/** The last time in an FST file's header, which is 0 until the file has been closed. */
const endTimeOf = (path: string) => Number(readFileSync(path).readBigUInt64BE(17));

/** Runs Node until both back ends are busy and `results` tests are over, then presses Ctrl-C. */
async function interrupt(t: ExecutionContext, args: string[], results: number) {
  const folder = mkdtempSync(join(tmpdir(), 'canbench endless '));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, ENDLESS: folder, WAVES: '1', SEED: '5', FORCE_COLOR: '0' };
  // Like a terminal, it signals a whole process group.
  const child = spawn(process.execPath, args, { cwd: PACKAGE_ROOT, env, detached: true });
  const count = (pattern: RegExp) => output.match(pattern)?.length ?? 0;
  let output = '';
  let isSent = false;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (isSent || count(/is running/g) < 2 || count(/(native|wasm) \d/g) < results) return;
      isSent = process.kill(-(child.pid as number), 'SIGINT');
    });
  }
  const [status, signal] = await once(child, 'close');
  t.true(isSent, output);
  for (const backend of BACKENDS) {
    const path = join(folder, `${backend}.fst`);
    // AVA does not wait for its workers.
    for (let tries = 0; tries < 300 && endTimeOf(path) === 0; tries++) await sleep(100);
    t.true(endTimeOf(path) > ns(1000), backend);
  }
  return { output, status, signal };
}

test('Ctrl-C ends a script that is inside the kernel, and closes its waves', async (t) => {
  const { signal } = await interrupt(t, ['--import=tsx', 'tb/testing/ava-user/endless.ts'], 0);
  t.is(signal, 'SIGINT');
});

test('AVA tests share no state, failure or wave file, and Ctrl-C keeps their results', async (t) => {
  const ava = ['node_modules/.bin/ava', '--config', 'tb/testing/ava-user/ava.config.js'];
  const { output, status } = await interrupt(t, ava, 12);
  t.is(status, 1);
  t.regex(output, /Exiting due to SIGINT[\s\S]*endless/);
  const reports = output.split(/^ {2}(?=[✔✘])/m).slice(1, -1);
  const paths = reports.map((report) => {
    const [, mark, file, word] = report.match(/^(.) .*(one|two)\S* › \w+ (\d)/) ?? [];
    const end = 10 * (1 + Number(word) + (file === 'two' ? 10 : 0));
    const path = join(PACKAGE_ROOT, report.match(/waves: (\S+)/)?.[1] ?? '');
    t.is(mark, word === '2' ? '✘' : '✔', report);
    t.is(report.includes('SEED=5 WAVES=1'), word === '2', report);
    t.true(report.includes(`[${end} ns] INFO main: done`), report);
    t.is(endTimeOf(path), ns(end));
    t.teardown(() => rmSync(path));
    return path;
  });
  t.is(new Set(paths).size, 12);
});

const RUNS = 10_000;
/** Code that V8 compiles or drops, at times of its own choosing, would hide or mimic a leak. */
const STEADY_HEAP = ['--expose-gc', '--no-opt', '--no-sparkplug', '--no-flush-bytecode'];

for (const backend of BACKENDS) {
  test(`${backend}: 10,000 short simulations leave the memory flat`, async (t) => {
    const script = join(import.meta.dirname, 'sim/testing/retained.ts');
    const args = [...STEADY_HEAP, '--import=tsx', script, backend, '2000', `${RUNS}`];
    const { stdout } = await promisify(execFile)(process.execPath, args);
    const [before, after]: Retained[] = JSON.parse(stdout);
    const perRun = (key: keyof Retained) => Math.round((after[key] - before[key]) / RUNS);
    t.log(
      `bytes per run: heap ${perRun('heapUsed')}, external ${perRun('external')}, rss ${perRun('rss')}`,
    );
    // Compiled code may hold on to the last few that it saw.
    t.true(after.simulations <= 10, stdout);
    t.is(after.listeners, before.listeners);
    t.true(perRun('heapUsed') < 64 && perRun('external') < 16, stdout);
    // A design that was not freed would cost several times this.
    t.true(perRun('rss') < 2048, stdout);
  });
}

import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import test from 'ava';
import { BACKENDS } from '../testing/backends.js';
import { project } from './testing/project.js';

const PROGRAM = ['--import=tsx', join(import.meta.dirname, 'testing/run-spinner.ts')];

/** Runs a command with a small file system on `folder`, which only that command sees. */
const onSmallDisk = (folder: string, size: string, command: string[]) => [
  ...['-rm', 'sh', '-c', `mount -t tmpfs -o size=${size} none "$0" && exec "$@"`],
  ...[folder, ...command],
];
const canMount = spawnSync('unshare', onSmallDisk('/tmp', '4k', ['true'])).status === 0;
const testOnSmallDisk = (title: string, body) =>
  canMount
    ? test(title, body)
    : test.skip(`${title} (needs \`unshare -rm\` to mount a tmpfs)`, body);

async function outputOf(command: string, args: string[], env: Record<string, string>) {
  return (await promisify(execFile)(command, args, { env: { ...process.env, ...env } })).stdout;
}

for (const backend of BACKENDS) {
  const env = { CANBENCH_BACKEND: backend };

  testOnSmallDisk(`${backend}: waves that a full disk cuts off fail the simulation`, async (t) => {
    const { folder, path } = project(t, {});
    const run = (size: string) => {
      const command = [process.execPath, ...PROGRAM, 'noise', path('waves.fst')];
      return outputOf('unshare', onSmallDisk(folder, size, command), env);
    };
    t.regex(
      await run('64k'),
      /^WavesError: the waves in .* are cut off: the disk of .* is full\n$/,
    );
    t.is(await run('4m'), 'passed\n');
  });

  for (const [signal, hasWaves] of [
    ['SIGINT', true],
    ['SIGTERM', true],
    ['SIGTERM', false],
  ] as const) {
    if (backend === 'wasm' && signal === 'SIGTERM') continue;
    test(`${backend}: ${signal} ends an endless RTL loop, ${hasWaves ? 'with' : 'without'} waves`, async (t) => {
      const waves = hasWaves ? [project(t, {}).path('waves.fst')] : [];
      const child = spawn(process.execPath, [...PROGRAM, 'spin', ...waves], {
        env: { ...process.env, ...env },
      });
      t.teardown(() => child.kill('SIGKILL'));
      const closed = once(child, 'close');
      t.is(`${await once(child.stdout, 'data')}`, 'spinning\n');
      // A signal in the loop's first moments is lost.
      for (let tries = 0; tries < 100 && child.kill(signal); tries++) await sleep(300);
      child.kill('SIGKILL');
      t.deepEqual(await closed, [null, signal]);
    });
  }
}

(existsSync('/dev/full') ? test : test.skip)(
  'waves on /dev/full fail the simulation',
  async (t) => {
    const waves = project(t, {}).path('waves.fst');
    symlinkSync('/dev/full', waves);
    const output = await outputOf(process.execPath, [...PROGRAM, 'noise', waves], {});
    t.regex(output, /^WavesError: cannot write waves to .*: the disk is full\n$/);
  },
);

testOnSmallDisk('a build names the full disk, wherever it runs out of room', async (t) => {
  const { folder } = project(t, {});
  for (const size of ['4k', '16k', '40k']) {
    const args = onSmallDisk(folder, size, [process.execPath, ...PROGRAM, 'build']);
    const output = await outputOf('unshare', args, { CANBENCH_CACHE: folder });
    t.regex(output, /^CompileError: cannot use the build cache .*: the disk is full\. Set/, size);
  }
});

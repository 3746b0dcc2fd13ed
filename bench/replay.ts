/** Shows what `canbench replay` costs: for a log ten times as long, and for an idle hour. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeFrame } from '../model/can/index.js';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { sessionOf, vcdOf } from '../tb/traffic/captures/testing/files.js';
import { samplesOf, synthesize } from '../tb/traffic/captures/testing/synthesize.js';
import { candumpLine } from '../tb/traffic/logs/index.js';

const LOG_FRAMES = [2000, 20_000];
const HOUR = 3600e12;
const FRAME = '123#1122334455667788';
/** The sample time of `sessionOf`, and the size of libsigrok's parts. */
const SAMPLE_TIME = 500_000;
const PART_SIZE = 4 << 20;
const PRINT_USAGE = `data:text/javascript,
  process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;

const folder = mkdtempSync(join(tmpdir(), 'replay-bench-'));

/** In a process of its own, so that the peak of memory is this replay's. */
function measure(content: string | Uint8Array, frames: number, options: string[] = []): string {
  const path = join(folder, 'recording');
  writeFileSync(path, content);
  const command = [join(PACKAGE_ROOT, 'bin/canbench.js'), 'replay', path, ...options];
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', PRINT_USAGE, ...command],
    {
      encoding: 'utf8',
    },
  );
  if (status !== 0 || stdout.split('\n').length !== frames + 1) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.slice(stderr.lastIndexOf('{')));
  const seconds = (userCPUTime + systemCPUTime) / 1e6;
  return `${seconds.toFixed(1)} s of CPU, ${Math.round(maxRSS / 1024)} MiB`;
}

function logOf(times: readonly number[]): string {
  const lines = times.map((time, index) => {
    const data = Array.from({ length: 8 }, (_, at) => (index * (at + 3)) % 251);
    return `${candumpLine(time, 'can0', makeFrame({ id: index % 0x800, data }))}\n`;
  });
  return lines.join('');
}

function sessionWith(pause: number): Buffer {
  const frame = samplesOf(synthesize([FRAME], { sampleTime: SAMPLE_TIME }), SAMPLE_TIME);
  const idle = Array(Math.ceil(pause / SAMPLE_TIME / PART_SIZE)).fill(Buffer.alloc(PART_SIZE, 1));
  return sessionOf([frame, ...idle, frame]);
}

const PAUSED: Record<string, (pause: number) => string> = {
  VCD: (pause) => measure(vcdOf(synthesize([FRAME, pause, FRAME])), 2),
  'sigrok session': (pause) => measure(sessionWith(pause), 2),
  'log with --timed': (pause) => measure(logOf([0, pause]), 2, ['--timed']),
};

try {
  // The first run may compile the core.
  measure(logOf([0]), 1);
  for (const [name, run] of Object.entries(PAUSED)) {
    console.log(`${name}, two frames: ${run(0)}; an hour apart: ${run(HOUR)}`);
  }
  const kept = measure(logOf([0, 1e12]), 2, ['--timed', '--keep-idle']);
  console.log(`log with --timed --keep-idle, two frames a second apart: ${kept}`);
  for (const frames of LOG_FRAMES) {
    console.log(`log of ${frames} frames: ${measure(logOf(Array(frames).fill(0)), frames)}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}

/** Shows that reading a log takes time in step with its length, and the same memory. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { makeFrame } from '../model/can/index.js';
import { PYTHON_CAN } from '../scripts/python-can.js';
import { candumpLine, readLog } from '../tb/traffic/logs/index.js';

const BLOCK_FRAMES = 10_000;
const REPEATS = [20, 200];
const BLF_HEADER_SIZE = 144;

async function measure(path: string): Promise<void> {
  const start = process.cpuUsage();
  let frames = 0;
  for await (const _ of readLog(path)) frames++;
  const { user, system } = process.cpuUsage(start);
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`${frames} frames, ${((user + system) / 1e6).toFixed(1)} s of CPU, ${megabytes} MiB`);
}

/** The same classic frames of 8 bytes in each format. */
function blocks(folder: string): Record<string, Buffer> {
  const lines = Array.from({ length: BLOCK_FRAMES }, (_, index) => {
    const data = Array.from({ length: 8 }, (_, at) => (index * (at + 3)) % 251);
    return `${candumpLine(index * 250e6, 'can0', makeFrame({ id: index % 0x800, data }))}\n`;
  });
  const log = Buffer.from(lines.join(''));
  const source = join(folder, 'block.log');
  writeFileSync(source, log);
  const converted = (suffix: string) => {
    const target = join(folder, `block.${suffix}`);
    execFileSync(PYTHON_CAN.program('python'), ['-m', 'can.logconvert', source, target]);
    return readFileSync(target);
  };
  return {
    'candump log': log,
    'candump log, gzipped': gzipSync(log),
    'candump screen': execFileSync('log2long', { input: log }),
    ASC: converted('asc'),
    TRC: converted('trc'),
    BLF: converted('blf'),
  };
}

async function compare(): Promise<void> {
  await PYTHON_CAN.install();
  const folder = mkdtempSync(join(tmpdir(), 'log-readers-'));
  const path = join(folder, 'long');
  try {
    for (const [name, block] of Object.entries(blocks(folder))) {
      for (const repeats of REPEATS) {
        writeFileSync(path, block);
        const again = name === 'BLF' ? block.subarray(BLF_HEADER_SIZE) : block;
        for (let count = 1; count < repeats; count++) appendFileSync(path, again);
        // A process of its own, so that the peak of memory is this file's.
        const args = [...process.execArgv, fileURLToPath(import.meta.url), path];
        process.stdout.write(`${name}: ${execFileSync(process.execPath, args)}`);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await (process.argv[2] ? measure(process.argv[2]) : compare());

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import test, { type ExecutionContext } from 'ava';

export interface Capture {
  readonly file: string;
  readonly path: string;
  readonly nominalBitrate: number;
  readonly dataBitrate: number | null;
  readonly samplePoint: number;
  readonly dataSamplePoint: number | null;
  readonly frames: readonly string[];
}

export interface SampleLog {
  readonly file: string;
  readonly path: string;
  /** Its frames as a plain list, in which a classic DLC above 8 does not show. */
  readonly expectedPath: string;
  readonly frames: readonly string[];
}

const shared =
  process.env.CANBENCH_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));
const folder = join(shared, 'captures');

/** Declares one test per recording of real hardware, or one skipped test that says why not. */
export function testEachCapture(
  title: string,
  body: (t: ExecutionContext, capture: Capture) => void | Promise<void>,
): void {
  const index = join(folder, 'index.json');
  if (!existsSync(index)) {
    test.skip(`${title} (no recordings in ${folder}; set CANBENCH_SHARED)`, () => {});
    return;
  }
  for (const entry of JSON.parse(readFileSync(index, 'utf8'))) {
    test.serial(`${title}: ${entry.file}`, (t) =>
      body(t, { ...entry, path: join(folder, entry.file) }),
    );
  }
}

/** Declares one test per log of another tool, or one skipped test that says why not. */
export function testEachLog(
  title: string,
  body: (t: ExecutionContext, log: SampleLog) => void | Promise<void>,
): void {
  const logs = join(shared, 'logs');
  if (!existsSync(logs)) {
    test.skip(`${title} (no logs in ${logs}; set CANBENCH_SHARED)`, () => {});
    return;
  }
  for (const file of readdirSync(logs).sort()) {
    const path = join(logs, file);
    const expectedPath = join(logs, `${parse(file).name}.expected`);
    if (path === expectedPath || !existsSync(expectedPath)) continue;
    const frames = readFileSync(expectedPath, 'utf8').trim().split(/\s+/);
    test.serial(`${title}: ${file}`, (t) => body(t, { file, path, expectedPath, frames }));
  }
}

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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

// What all makers of AVA tests share: the seed, the wave file, the log and how to replay.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { deriveSeed, formatLogEntry, type LogEntry, type SimulateOptions } from './sim/index.js';

type Maker = (...parameters: never[]) => unknown;

/** Options of `simulate`, as chosen for one test. */
export interface TestSettings {
  readonly seed: number;
  readonly waves: string | undefined;
  readonly onLog: (entry: LogEntry) => void;
}

function runSeed(): number {
  const text = process.env.SEED?.trim() || '1';
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new RangeError(`SEED must be a whole number, not "${text}"`);
}

/** The files on the way from the test file to `maker`. Two test files may use the same title. */
function callerFiles(maker: Maker): string {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, maker);
  return trace.stack?.replace(/:\d+:\d+\)?$/gm, '') ?? '';
}

function wavesPath(files: string, title: string): string {
  const name = [...(title.match(/[\p{L}\p{N}]+/gu) ?? ['test']).join('-')].slice(0, 60).join('');
  const tag = createHash('sha256').update(`${files}\n${title}`).digest('hex').slice(0, 8);
  return join('build', 'waves', `${name}-${tag}.fst`);
}

/** `maker` is the public function that the test file has called. */
export function avaTest<Context>(
  maker: Maker,
  options: Pick<SimulateOptions, 'seed' | 'waves' | 'onLog'>,
  run: (t: ExecutionContext<Context>, settings: TestSettings) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  const files = callerFiles(maker);
  return async (t) => {
    const seed = options.seed ?? deriveSeed(runSeed(), t.title);
    const waves =
      options.waves ?? (process.env.WAVES === '1' ? wavesPath(files, t.title) : undefined);
    const onLog = options.onLog ?? ((entry) => t.log(formatLogEntry(entry)));
    if (waves) t.log(`waves: ${waves}`);
    try {
      await run(t, { seed, waves, onLog });
    } catch (error) {
      t.log(`To replay this test with waves, run it with SEED=${runSeed()} WAVES=1`);
      throw error;
    }
  };
}

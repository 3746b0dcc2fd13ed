import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';
import {
  type Bench,
  type Design,
  deriveSeed,
  type SimulateOptions,
  simulate,
} from './sim/index.js';

function runSeed(): number {
  const text = process.env.SEED?.trim() || '1';
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new RangeError(`SEED must be a whole number, not "${text}"`);
}

/** The file that called `simulation`. AVA lets two test files use the same title. */
function callerFile(): string {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, simulation);
  return trace.stack?.split('\n')[1]?.replace(/:\d+:\d+\)?$/, '') ?? '';
}

function wavesPath(file: string, title: string): string {
  const name = [...(title.match(/[\p{L}\p{N}]+/gu) ?? ['test']).join('-')].slice(0, 60).join('');
  const tag = createHash('sha256').update(`${file}\n${title}`).digest('hex').slice(0, 8);
  return join('build', 'waves', `${name}-${tag}.fst`);
}

/**
 * Makes an AVA test of a simulation. Its seed comes from `SEED` and its title, so it replays alone.
 * With `WAVES=1` it writes its own file under `build/waves/`.
 */
export function simulation<Ports, Context = unknown>(
  design: Design<Ports>,
  options: SimulateOptions,
  body: (t: ExecutionContext<Context>, bench: Bench<Ports>) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  const file = callerFile();
  return async (t) => {
    const seed = options.seed ?? deriveSeed(runSeed(), t.title);
    const waves =
      options.waves ?? (process.env.WAVES === '1' ? wavesPath(file, t.title) : undefined);
    if (waves) t.log(`waves: ${waves}`);
    try {
      await simulate(design, { ...options, seed, waves }, (bench) => body(t, bench));
    } catch (error) {
      t.log(`To replay this test with waves, run it with SEED=${runSeed()} WAVES=1`);
      throw error;
    }
  };
}

// What `SEED` and `WAVES` ask of a simulation, under any test runner.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { supervisor } from './supervisor.js';

export function runSeed(): number {
  const text = process.env.SEED?.trim() || '1';
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new RangeError(`SEED must be a whole number, not "${text}"`);
}

/** The calls that have led to `callee`, with their files, lines and columns. */
export function callersOf(callee: (...parameters: never[]) => unknown): string {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  return trace.stack ?? '';
}

/** A name for a file that shows `title`, and differs for each `title` and `origin`. */
export function fileStem(title: string, origin: string): string {
  const name = [...(title.match(/[\p{L}\p{N}]+/gu) ?? ['test']).join('-')].slice(0, 60).join('');
  const tag = createHash('sha256').update(`${origin}\n${title}`).digest('hex').slice(0, 8);
  return `${name}-${tag}`;
}

const timesUsed = new Map<string, number>();

/** The path of a new wave file, if waves are wanted. `origin` tells equal titles apart. */
export function wantedWaves(title: string, origin: () => string): string | undefined {
  const flow = supervisor();
  if (flow) return flow.nextWaves();
  if (process.env.WAVES !== '1') return undefined;
  const stem = fileStem(title, origin());
  const count = (timesUsed.get(stem) ?? 0) + 1;
  timesUsed.set(stem, count);
  return join('build', 'waves', `${stem}${count > 1 ? `-${count}` : ''}.fst`);
}

import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { fileError } from '../../base/file-error.js';
import { isUsageError } from '../../base/usage-error.js';

/** The candump log of one run. */
export interface RunLog {
  readonly path: string;
  /** Picoseconds; 0 if the run did not get to say. */
  readonly simulatedTime: number;
}

const TIME_STAMP = /^\((\d+)\.(\d{6})\)/gm;
const MILLION = 1e6;

async function* read(path: string): AsyncGenerator<string> {
  try {
    yield* createReadStream(path, 'latin1');
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

async function* shifted(logs: readonly RunLog[]): AsyncGenerator<string> {
  let start = 0;
  for (const { path, simulatedTime } of logs) {
    let latest = start;
    const shift = (_: string, seconds: string, fraction: string): string => {
      latest = start + Number(seconds) * MILLION + Number(fraction);
      const whole = `${Math.floor(latest / MILLION)}`.padStart(seconds.length, '0');
      return `(${whole}.${`${latest % MILLION}`.padStart(6, '0')})`;
    };
    // What is left at the end is a line that a crash has cut off.
    let rest = '';
    for await (const chunk of read(path)) {
      const text = rest + chunk;
      const end = text.lastIndexOf('\n') + 1;
      rest = text.slice(end);
      yield text.slice(0, end).replace(TIME_STAMP, shift);
    }
    start = simulatedTime > 0 ? start + Math.ceil(simulatedTime / MILLION) : latest;
  }
}

/** Each run's times start where the run before it ended, so that they never go backwards. */
export async function joinLogs(logs: readonly RunLog[], path: string): Promise<void> {
  await pipeline(shifted(logs), createWriteStream(path, 'latin1')).catch((cause) => {
    throw isUsageError(cause) ? cause : fileError('write', path, cause);
  });
}

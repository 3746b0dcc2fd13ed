import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatFrame } from '../../../../model/can/index.js';
import { HEAD_SIZE, type Input } from '../../input.js';
import {
  type LoggedError,
  type LoggedFrame,
  type LogOptions,
  readLog,
  readLogFrom,
} from '../index.js';

export const scratch = mkdtempSync(join(tmpdir(), 'logs-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
let files = 0;

/** The name has no extension, so only the content can tell the format. */
export function save(content: string | Uint8Array): string {
  const path = join(scratch, `${files++}`);
  writeFileSync(path, content);
  return path;
}

export interface Reading {
  logged: LoggedFrame[];
  frames: string[];
  errors: LoggedError[];
  warnings: string[];
  invalid: string[];
  failure?: Error;
}

async function gather(
  start: (options: LogOptions) => AsyncIterable<LoggedFrame>,
): Promise<Reading> {
  const result: Reading = { logged: [], frames: [], errors: [], warnings: [], invalid: [] };
  const log = start({
    onWarning: (message) => result.warnings.push(message),
    onError: (error) => result.errors.push(error),
    onInvalid: (error) => result.invalid.push(error.message),
  });
  try {
    for await (const logged of log) {
      result.logged.push(logged);
      result.frames.push(formatFrame(logged.frame));
    }
  } catch (failure) {
    result.failure = failure as Error;
  }
  return result;
}

export function readFile(path: string, options: LogOptions = {}): Promise<Reading> {
  return gather((callbacks) => readLog(path, { ...callbacks, ...options }));
}

/** Reads from memory as a file named "log", in chunks of the given size. */
export function read(
  content: string | Uint8Array,
  options: LogOptions = {},
  chunkSize = HEAD_SIZE,
): Promise<Reading> {
  const bytes = Buffer.from(content);
  const input: Input = {
    name: 'log',
    head: bytes.subarray(0, HEAD_SIZE),
    isCutOff: false,
    async *chunks() {
      for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
    },
    close() {},
  };
  return gather((callbacks) => readLogFrom(input, { ...callbacks, ...options }));
}

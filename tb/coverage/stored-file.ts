// What the readers of coverage data and of waivers share.

import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../base/decode.js';
import { UsageError } from '../base/usage-error.js';

/** A file of coverage data or waivers cannot be used, or two runs do not belong together. */
export class CoverageFileError extends UsageError {
  override readonly name = 'CoverageFileError';
}

const MEGABYTE = 1_000_000;

export function readText(path: string, maxMegabytes: number): string {
  try {
    if (statSync(path).size > maxMegabytes * MEGABYTE) {
      throw new Error(`it is larger than ${maxMegabytes} MB`);
    }
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new CoverageFileError(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = (error as Error).message.replace(/\s+/g, ' ');
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? Number.NaN);
    const line = Number.isNaN(position) ? '' : `:${text.slice(0, position).split('\n').length}`;
    throw new CoverageFileError(`${path}${line} is truncated or is not JSON: ${message}`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isListOf<T>(value: unknown, isEntry: (entry: unknown) => entry is T): value is T[] {
  return Array.isArray(value) && value.every(isEntry);
}

export const isText = (value: unknown): value is string => typeof value === 'string';

export function checkVersion(
  data: unknown,
  version: number,
  origin: string,
): asserts data is Record<string, unknown> {
  if (!isRecord(data) || data.formatVersion === undefined) {
    throw new CoverageFileError(`${origin} has no formatVersion; it should be ${version}`);
  }
  if (data.formatVersion !== version) {
    throw new CoverageFileError(
      `${origin} has formatVersion ${JSON.stringify(data.formatVersion)}, and this canbench reads only ${version}`,
    );
  }
}

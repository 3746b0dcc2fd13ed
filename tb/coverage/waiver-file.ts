import * as v from 'valibot';
import { checkVersion, parseJson, readText, schemaProblem } from '../base/json.js';
import { CoverageFileError, readingCoverage } from './errors.js';
import { COVERAGE_KINDS, type CoverageKind } from './types.js';

const FORMAT_VERSION = 1;
const MAX_MEGABYTES = 1;
const MAX_RANGE_BITS = 1024;

/** Items that cannot be hit. It holds no line numbers, so it survives edits elsewhere. */
export interface Waiver {
  readonly kind: CoverageKind;
  /** The instance's path or the covergroup. `*` stands for any text. */
  readonly scope: string;
  readonly point?: string;
  /** A part of the text of the item's source line. Lines and branches need it. */
  readonly source?: string;
  /** Each must match. A range of bits in the file has become one name per bit. */
  readonly names: readonly string[];
  readonly reason: string;
  /** The file and the place in it, for messages. */
  readonly origin: string;
}

function bitsOf(name: string, refuse: (what: string) => Error): string[] {
  const range = /^(.+)\[(\d+):(\d+)\]$/.exec(name);
  if (!range) return [name];
  const [low, high] = [Number(range[2]), Number(range[3])].sort((a, b) => a - b);
  if (high - low >= MAX_RANGE_BITS) throw refuse(`${name} has over ${MAX_RANGE_BITS} bits`);
  return Array.from({ length: high - low + 1 }, (_, bit) => `${range[1]}[${low + bit}]`);
}

function schema() {
  const text = v.pipe(v.string(), v.trim(), v.nonEmpty('should not be empty'));
  const fields = {
    kind: v.pipe(text, v.picklist(COVERAGE_KINDS, `should be one of ${COVERAGE_KINDS.join(', ')}`)),
    scope: text,
    point: v.optional(text),
    source: v.optional(text),
    names: v.pipe(v.array(text), v.nonEmpty('should not be empty')),
    reason: text,
  };
  // A misspelt field is named before the one that is missing for it.
  const known = v.picklist(Object.keys(fields), `is none of ${Object.keys(fields).join(', ')}`);
  return v.pipe(v.record(known, v.unknown()), v.object(fields));
}

export function checkWaiver(entry: unknown, origin: string): Waiver {
  const refuse = (what: string) => new CoverageFileError(`${origin}: ${what}`);
  const waiverSchema = schema();
  const problem = schemaProblem(waiverSchema, entry);
  if (problem) throw refuse(problem);
  const { kind, scope, point, source, names, reason } = v.parse(waiverSchema, entry);
  if (source === undefined && (kind === 'line' || kind === 'branch')) {
    throw refuse(`source is missing, and a ${kind} needs it`);
  }
  const bits = kind === 'toggle' ? names.flatMap((name) => bitsOf(name, refuse)) : names;
  return { kind, scope, point, source, names: bits, reason, origin };
}

export function readWaivers(path: string): Waiver[] {
  return readingCoverage(() => {
    const text = readText(path, MAX_MEGABYTES);
    const garbled = text.split('\n').findIndex((line) => line.includes('\uFFFD'));
    if (garbled >= 0) {
      throw new CoverageFileError(`${path}:${garbled + 1} is not valid UTF-8; save it as UTF-8`);
    }
    const data = parseJson(text, path);
    checkVersion(data, [FORMAT_VERSION], path);
    const { waivers } = data as { waivers?: unknown };
    if (!Array.isArray(waivers)) throw new CoverageFileError(`${path} has no list of "waivers"`);
    return waivers.map((entry, index) => checkWaiver(entry, `${path}, waiver ${index + 1}`));
  });
}

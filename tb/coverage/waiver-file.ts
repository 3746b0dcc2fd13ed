import {
  CoverageFileError,
  checkVersion,
  isListOf,
  isRecord,
  isText,
  parseJson,
  readText,
} from './stored-file.js';
import { COVERAGE_KINDS, type CoverageKind } from './types.js';

const FORMAT_VERSION = 1;
const MAX_MEGABYTES = 1;
const MAX_RANGE_BITS = 1024;
const FIELDS = ['kind', 'scope', 'point', 'source', 'names', 'reason'];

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

export function checkWaiver(entry: unknown, origin: string): Waiver {
  const refuse = (what: string) => new CoverageFileError(`${origin}: ${what}`);
  if (!isRecord(entry)) throw refuse('it is not an object');
  const unknown = Object.keys(entry).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) throw refuse(`"${unknown}" is none of ${FIELDS.join(', ')}`);
  const text = (field: string): string => {
    const value = entry[field];
    if (!isText(value) || value.trim() === '') throw refuse(`it needs a "${field}", as text`);
    return value.trim();
  };

  const kind = COVERAGE_KINDS.find((known) => known === text('kind'));
  if (!kind) throw refuse(`its kind "${entry.kind}" is none of ${COVERAGE_KINDS.join(', ')}`);
  if (!isListOf(entry.names, isText) || entry.names.length === 0) {
    throw refuse('it needs a list of "names"');
  }
  const names = entry.names.map((name) => name.trim());
  const hasSource = kind === 'line' || kind === 'branch' || entry.source !== undefined;
  return {
    kind,
    scope: text('scope'),
    point: entry.point === undefined ? undefined : text('point'),
    source: hasSource ? text('source') : undefined,
    names: kind === 'toggle' ? names.flatMap((name) => bitsOf(name, refuse)) : names,
    reason: text('reason'),
    origin,
  };
}

export function readWaivers(path: string): Waiver[] {
  const text = readText(path, MAX_MEGABYTES);
  const garbled = text.split('\n').findIndex((line) => line.includes('\uFFFD'));
  if (garbled >= 0) {
    throw new CoverageFileError(`${path}:${garbled + 1} is not valid UTF-8; save it as UTF-8`);
  }
  const data = parseJson(text, path);
  checkVersion(data, FORMAT_VERSION, path);
  if (!Array.isArray(data.waivers)) throw new CoverageFileError(`${path} has no list of "waivers"`);
  return data.waivers.map((entry, index) => checkWaiver(entry, `${path}, waiver ${index + 1}`));
}

// Results on disk as they come: a header, then one line of JSON for each, which ends in a checksum.

import { appendFileSync, createReadStream, truncateSync, writeFileSync } from 'node:fs';
import * as v from 'valibot';
import { accessing, fileError } from '../base/file-error.js';
import { amount, checkVersion, parseJson } from '../base/json.js';
import { UsageError } from '../base/usage-error.js';
import { hashOf } from '../compile/cache/cache.js';
import type { JobResult } from '../project/job-kind.js';
import { findingsSchema } from '../results/project-record.js';
import { testResultSchema } from '../results/results.js';
import { type PackedResult, ResultPacker, ResultUnpacker } from './sample-transport.js';

export const JOURNAL_FORMAT_VERSION = 1;

/** All that decides a regression's results, by the names that the user knows. */
export type Settings = Readonly<Record<string, string>>;

export type Entry<Result = JobResult> =
  | { readonly position: number; readonly result: Result }
  | { readonly design: string; readonly sourceHash: string }
  /** Bad usage ended a Slurm task. */
  | { readonly refusal: string };

const LINE_FEED = 0x0a;
const CHUNK_BYTES = 1 << 20;
const MAX_LINE_MEGABYTES = 200;
const SUMMED_LINE = /^(.*),"sum":"(\w+)"\}\r?$/s;

export const settingsSchema = v.record(v.string(), v.string());
const headerSchema = v.object({ settings: settingsSchema });

/** The checksum protects the long lists of a sample, which would be slow to check item by item. */
const list = v.custom(Array.isArray);
const extras = v.object({
  samples: v.optional(
    v.array(v.object({ key: v.string(), counts: list, items: v.optional(list) })),
  ),
  findings: v.optional(findingsSchema),
});
const entrySchema = v.union([
  v.object({ position: amount, result: v.intersect([testResultSchema, extras]) }),
  v.object({ design: v.string(), sourceHash: v.string() }),
  v.object({ refusal: v.string() }),
]);

function describeChanges(before: Settings, now: Settings): string[] {
  return Object.keys({ ...before, ...now })
    .filter((name) => before[name] !== now[name])
    .map(
      (name) => `${name} was ${before[name] ?? 'not given'}, and is ${now[name] ?? 'not given'}`,
    );
}

/** The journal is of another regression. */
export class ChangedSettings extends UsageError {
  constructor(path: string, changes: readonly string[]) {
    const advice = 'Restore that, or start anew: leave out --resume, or choose another --out.';
    super(`Cannot resume from ${path}:\n  ${changes.join('\n  ')}\n${advice}`);
  }
}

export class Journal {
  /** How many whole lines were left out, because they have changed since they were written. */
  damaged = 0;
  private readonly packer = new ResultPacker();
  private readonly unpacker = new ResultUnpacker();
  /** The length of the whole lines that have been read. */
  private offset = 0;

  constructor(
    readonly path: string,
    private readonly settings: Settings,
  ) {}

  get hasBeenRead(): boolean {
    return this.offset > 0;
  }

  /** The entries since the last call. A last line that is not whole yet waits for the next. */
  async *read(): AsyncGenerator<Entry> {
    for await (const line of this.newLines()) {
      const isHeader = this.offset === 0;
      const text = new TextDecoder().decode(line);
      if (isHeader) this.checkHeader(text);
      this.offset += line.length + 1;
      if (isHeader || text.trim() === '') continue;
      const entry = this.parse(text);
      if (entry) yield entry;
      else this.damaged++;
    }
  }

  /** Makes the file end after the last line that was read, or else start anew. */
  beginWriting(): void {
    const header = { formatVersion: JOURNAL_FORMAT_VERSION, settings: this.settings };
    accessing('write', this.path, () => {
      if (this.hasBeenRead) truncateSync(this.path, this.offset);
      else writeFileSync(this.path, `${JSON.stringify(header)}\n`);
    });
  }

  /** The file is closed each time, which is when a network file system shows it to others. */
  append(entry: Entry): void {
    const packed = 'result' in entry ? { ...entry, result: this.packer.pack(entry.result) } : entry;
    const start = JSON.stringify(packed).slice(0, -1);
    const line = `${start},"sum":"${this.sumOf(start)}"}\n`;
    accessing('write', this.path, () => appendFileSync(this.path, line));
  }

  /** It covers the settings, so that a line of another regression never passes for one of this. */
  private sumOf(text: string): string {
    return hashOf(Buffer.from(JSON.stringify(this.settings) + text));
  }

  private async *newLines(): AsyncGenerator<Buffer> {
    let pieces: Buffer[] = [];
    try {
      const chunks = createReadStream(this.path, {
        start: this.offset,
        highWaterMark: CHUNK_BYTES,
      });
      for await (const chunk of chunks as AsyncIterable<Buffer>) {
        let start = 0;
        for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
          yield Buffer.concat([...pieces, chunk.subarray(start, end)]);
          pieces = [];
          start = end + 1;
        }
        if (pieces.push(chunk.subarray(start)) > MAX_LINE_MEGABYTES) {
          throw new Error(`a line is longer than ${MAX_LINE_MEGABYTES} MB`);
        }
      }
    } catch (cause) {
      if (Object(cause).code !== 'ENOENT') throw fileError('read', this.path, cause);
    }
  }

  private checkHeader(text: string): void {
    const header = parseJson(text, this.path);
    checkVersion(header, [JOURNAL_FORMAT_VERSION], this.path);
    if (!v.is(headerSchema, header)) throw new UsageError(`${this.path} has lost its settings`);
    const changes = describeChanges(header.settings, this.settings);
    if (changes.length > 0) throw new ChangedSettings(this.path, changes);
  }

  private parse(text: string): Entry | undefined {
    const [, start, sum] = SUMMED_LINE.exec(text) ?? [];
    if (start === undefined || sum !== this.sumOf(start)) return undefined;
    const entry: Entry<PackedResult> = JSON.parse(`${start}}`);
    if (!v.safeParse(entrySchema, entry).success) return undefined;
    if (!('result' in entry)) return entry;
    const result = this.unpacker.unpack(entry.result);
    return result && { ...entry, result };
  }
}

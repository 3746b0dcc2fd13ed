import { buffer } from 'node:stream/consumers';
import type { Entry } from 'yauzl';
import { quote } from '../../../model/can/usage-error.js';
import { startsWith } from '../magic.js';
import { TrafficError } from '../traffic-error.js';
import type { Rereadable } from './rereadable.js';
import { EXPORT_ADVICE } from './saleae.js';
import { parseMetadata, type SigrokMetadata } from './sigrok-metadata.js';
import {
  type CaptureFormat,
  type CaptureSink,
  MAX_CAPTURE_TIME,
  TOO_LATE,
  type Value,
} from './types.js';
import { ZipArchive } from './zip-archive.js';

export const MAX_METADATA_BYTES = 1 << 20;
export const MAX_PART_BYTES = 2 ** 32;
const VERSIONS = ['1', '2'];

/** The watched wires that lie in one byte of a sample. */
interface Lane {
  readonly offset: number;
  readonly wires: { readonly wire: number; readonly mask: number }[];
  mask: number;
  /** The masked byte of the latest sample; -1 before the first. */
  last: number;
}

/** Finds the changes in a stream of samples, which may be split anywhere. */
class SampleScanner {
  /** How often a watched byte has changed. */
  changes = 0;
  private position = 0;
  private readonly lanes: Lane[] = [];

  constructor(
    private readonly metadata: SigrokMetadata,
    private readonly sink: CaptureSink,
  ) {
    for (const [wire, { net }] of sink.declare(metadata.signals).entries()) {
      const [offset, mask] = [Number(net) >> 3, 1 << (Number(net) & 7)];
      if (!this.lanes.some((lane) => lane.offset === offset)) {
        this.lanes.push({ offset, wires: [], mask: 0, last: -1 });
      }
      for (const lane of this.lanes.filter((each) => each.offset === offset)) {
        lane.wires.push({ wire, mask });
        lane.mask |= mask;
      }
    }
  }

  accept(bytes: Buffer): void {
    const { unitSize } = this.metadata;
    // Most pieces hold no change at all, which one comparison shows.
    const isSteady =
      bytes.length > unitSize && bytes.subarray(unitSize).equals(bytes.subarray(0, -unitSize));
    for (const lane of this.lanes) this.scanLane(lane, bytes, isSteady ? unitSize : bytes.length);
    this.skip(bytes.length);
  }

  skip(byteCount: number): void {
    this.position += byteCount;
    this.sink.at(this.timeAt(this.position));
  }

  timeAt(position: number): number {
    const { unitSize, sampleRate } = this.metadata;
    return Math.round(Math.floor(position / unitSize) * (1e12 / sampleRate));
  }

  private scanLane(lane: Lane, bytes: Buffer, end: number): void {
    const { unitSize } = this.metadata;
    const { mask } = lane;
    let last = lane.last;
    const first = (lane.offset + unitSize - (this.position % unitSize)) % unitSize;
    for (let at = first; at < end; at += unitSize) {
      if ((bytes[at] & mask) === last) continue;
      last = bytes[at] & mask;
      this.changes++;
      // Lanes are scanned one after the other, so only a single one has its times in order.
      if (this.lanes.length === 1) this.sink.at(this.timeAt(this.position + at));
      for (const each of lane.wires) this.sink.set(each.wire, Math.sign(last & each.mask) as Value);
    }
    lane.last = last;
  }
}

class Session {
  constructor(
    private readonly name: string,
    private readonly archive: ZipArchive,
  ) {}

  async *scan(sink: CaptureSink): AsyncGenerator<void> {
    const metadata = await this.readMetadata();
    const parts = this.partsOf(metadata);
    const scanner = new SampleScanner(metadata, sink);
    const size = parts.reduce((sum, part) => sum + part.uncompressedSize, 0);
    if (!(scanner.timeAt(size) <= MAX_CAPTURE_TIME)) this.refuse(`its end ${TOO_LATE}`);
    yield;

    let quiet: Entry | undefined;
    for (const part of parts) {
      // An idle bus is thousands of equal parts, of which only the first needs unpacking.
      if (quiet && isSame(part, quiet) && part.uncompressedSize % metadata.unitSize === 0) {
        scanner.skip(part.uncompressedSize);
        continue;
      }
      const before = scanner.changes;
      for await (const bytes of this.archive.read(part)) {
        scanner.accept(bytes);
        yield;
      }
      quiet = scanner.changes === before ? part : undefined;
    }
  }

  private async readMetadata(): Promise<SigrokMetadata> {
    const { entries } = this.archive;
    if (entries.has('meta.json')) {
      throw new TrafficError(
        `${this.name} is a Saleae session, which is not supported: ${EXPORT_ADVICE}`,
      );
    }
    if (!entries.has('metadata')) {
      throw new TrafficError(
        `${this.name} is a zip archive, but not a sigrok session: unpack it first`,
      );
    }
    const version = (await this.readText('version')).trim();
    if (!VERSIONS.includes(version)) {
      this.refuse(`version ${quote(version)} of sigrok's format is not supported`);
    }
    return parseMetadata(await this.readText('metadata'), (cause) => this.refuse(cause));
  }

  private async readText(part: string): Promise<string> {
    const entry = this.archive.entries.get(part) ?? this.refuse(`its part "${part}" is missing`);
    if (entry.uncompressedSize > MAX_METADATA_BYTES) {
      this.refuse(`its part "${part}" unpacks to more than 1 MiB`);
    }
    return (await buffer(this.archive.read(entry))).toString();
  }

  /** Version 1 has all samples in one part. Version 2 numbers its parts from 1. */
  private partsOf({ captureFile }: SigrokMetadata): Entry[] {
    const { entries } = this.archive;
    const numbered = [...entries.keys()].filter((name) => name.startsWith(`${captureFile}-`));
    const names =
      numbered.length === 0 ? [captureFile] : numbered.map((_, at) => `${captureFile}-${at + 1}`);
    return names.map((name) => {
      const part = entries.get(name) ?? this.refuse(`its part ${quote(name)} is missing`);
      if (part.uncompressedSize <= MAX_PART_BYTES) return part;
      return this.refuse(`its part ${quote(name)} unpacks to more than 4 GiB`);
    });
  }

  private refuse(cause: string): never {
    throw new TrafficError(`${this.name}: ${cause}`);
  }
}

function isSame(a: Entry, b: Entry): boolean {
  return (
    a.crc32 === b.crc32 &&
    a.uncompressedSize === b.uncompressedSize &&
    a.compressedSize === b.compressedSize
  );
}

async function* scan(file: Rereadable, sink: CaptureSink): AsyncGenerator<void> {
  const archive = await ZipArchive.open(file);
  try {
    yield* new Session(file.name, archive).scan(sink);
  } finally {
    archive.close();
  }
}

export const SIGROK: CaptureFormat = {
  name: 'sigrok session',
  matches: ({ head }) => startsWith(head, 'PK\x03\x04'),
  scan,
};

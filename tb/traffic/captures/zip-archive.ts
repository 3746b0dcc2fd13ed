import { createRequire } from 'node:module';
import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import type Yauzl from 'yauzl';
import type { Entry, ZipFile } from 'yauzl';
import { type Seekable, seekable } from '../seekable.js';
import { TrafficError } from '../traffic-error.js';
import type { Rereadable } from './rereadable.js';

export const MAX_ENTRIES = 1_000_000;
const READ_SIZE = 1 << 16;
const UNPACKED_SIZE = 1 << 18;

/** Loaded when needed, or it would be a quarter of the time that `import 'canbench'` takes. */
const loadYauzl = (): typeof Yauzl => createRequire(import.meta.url)('yauzl');

function openZip(bytes: Seekable): Promise<ZipFile> {
  const yauzl = loadYauzl();
  class BytesReader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      function* chunks(): Generator<Uint8Array> {
        for (let at = start; at < end; at += READ_SIZE) {
          yield bytes.read(at, Math.min(READ_SIZE, end - at));
        }
      }
      return Readable.from(chunks(), { objectMode: false });
    }
  }
  return yauzl.fromRandomAccessReaderPromise(new BytesReader(), bytes.size, { autoClose: false });
}

export class ZipArchive {
  readonly entries = new Map<string, Entry>();
  private zip!: ZipFile;

  private constructor(
    private readonly name: string,
    private readonly bytes: Seekable,
  ) {}

  static async open(file: Rereadable): Promise<ZipArchive> {
    // The index is at the end.
    const input = await file.open();
    const bytes = await seekable(input).finally(() => input.close());
    const archive = new ZipArchive(file.name, bytes);
    try {
      await archive.readIndex();
      return archive;
    } catch (cause) {
      archive.close();
      throw archive.damaged(cause);
    }
  }

  /** Streams an entry's unpacked bytes, and fails if they are not what the index says. */
  async *read(entry: Entry): AsyncGenerator<Buffer> {
    let [size, crc] = [0, 0];
    try {
      for await (const chunk of await this.unpack(entry)) {
        size += chunk.length;
        if (size > entry.uncompressedSize) break;
        crc = crc32(chunk, crc);
        yield chunk;
      }
      if (size !== entry.uncompressedSize) throw new Error('its size is wrong');
      if (crc !== entry.crc32) throw new Error('its checksum is wrong');
    } catch (cause) {
      throw this.damaged(cause, `${entry.fileName}: `);
    }
  }

  close(): void {
    this.bytes.close();
  }

  private async readIndex(): Promise<void> {
    this.zip = await openZip(this.bytes);
    if (this.zip.entryCount > MAX_ENTRIES) {
      throw new TrafficError(
        `${this.name} has more than ${MAX_ENTRIES.toLocaleString('en')} parts`,
      );
    }
    for await (const entry of this.zip.eachEntry()) this.entries.set(entry.fileName, entry);
  }

  /** yauzl would inflate in pieces of 16 KiB, which is several times slower on samples. */
  private async unpack(entry: Entry): Promise<AsyncIterable<Buffer>> {
    if (!entry.canDecodeFileData())
      throw new Error('it is encrypted, or packed by an unknown method');
    const packed = await this.zip.openReadStreamPromise(entry, { decodeFileData: false });
    if (entry.compressionMethod === 0) return packed;
    return pipeline(packed, createInflateRaw({ chunkSize: UNPACKED_SIZE }), () => {});
  }

  private damaged(cause: unknown, part = ''): TrafficError {
    if (cause instanceof TrafficError) return cause;
    const why = (cause as Error).message;
    return new TrafficError(`${this.name} is damaged or cut off: ${part}${why}`, { cause });
  }
}

import { createRequire } from 'node:module';
import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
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
  const open = promisify<BytesReader, number, Yauzl.Options, ZipFile>(yauzl.fromRandomAccessReader);
  return open(new BytesReader(), bytes.size, { lazyEntries: true, autoClose: false });
}

export function isZip(head: Uint8Array): boolean {
  return Buffer.from(head.subarray(0, 4)).toString('latin1') === 'PK\x03\x04';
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
    const zip = await openZip(this.bytes);
    this.zip = zip;
    if (zip.entryCount > MAX_ENTRIES) {
      throw new TrafficError(
        `${this.name} has more than ${MAX_ENTRIES.toLocaleString('en')} parts`,
      );
    }
    await new Promise((resolve, reject) => {
      zip.on('error', reject).on('end', resolve);
      zip.on('entry', (entry: Entry) => {
        this.entries.set(entry.fileName, entry);
        zip.readEntry();
      });
      zip.readEntry();
    });
  }

  /** yauzl would inflate in pieces of 16 KiB, which is several times slower on samples. */
  private async unpack(entry: Entry): Promise<AsyncIterable<Buffer>> {
    if (!entry.canDecodeFileData())
      throw new Error('it is encrypted, or packed by an unknown method');
    const packed = await new Promise<Readable>((resolve, reject) => {
      this.zip.openReadStream(entry, { decodeFileData: false }, (error, stream) =>
        error ? reject(error) : resolve(stream),
      );
    });
    if (entry.compressionMethod === 0) return packed;
    return pipeline(packed, createInflateRaw({ chunkSize: UNPACKED_SIZE }), () => {});
  }

  private damaged(cause: unknown, part = ''): TrafficError {
    if (cause instanceof TrafficError) return cause;
    const why = (cause as Error).message;
    return new TrafficError(`${this.name} is damaged or cut off: ${part}${why}`, { cause });
  }
}

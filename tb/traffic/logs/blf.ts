import { constants, inflateSync } from 'node:zlib';
import type { Input } from '../input.js';
import { startsWith } from '../magic.js';
import { TrafficError } from '../traffic-error.js';
import { inBatches, MAX_BLOCK_SIZE } from './binary-format.js';
import { blfEntry } from './blf-objects.js';
import { type Damage, ObjectStream, SIGNATURE, tooLarge } from './blf-stream.js';
import type { Entry, LogFormat, NumberedEntry } from './types.js';

const CONTAINER = 10;
const CONTAINER_HEADER_SIZE = 32;
const [STORED, ZLIB] = [0, 2];
const MIN_FILE_HEADER_SIZE = 8;
/** No whole zlib stream ends in so many zeros. */
const ZERO_RUN = 8;

/** A title may start with LOGGER, but has no zero where the top byte of the header's size is. */
export function isBlf(head: Uint8Array): boolean {
  return startsWith(head, 'LOGG') && !head[7];
}

function isContainer(object: Buffer): boolean {
  return object.length >= CONTAINER_HEADER_SIZE && object.readUInt32LE(12) === CONTAINER;
}

/** Of a container that is not whole, it gives as much as there is. */
function unpack(container: Buffer, isWhole: boolean): Buffer | Damage {
  const method = container.readUInt16LE(16);
  const size = container.readUInt32LE(24);
  const payload = container.subarray(CONTAINER_HEADER_SIZE);
  if (size > MAX_BLOCK_SIZE) return tooLarge(`a container unpacks to ${size} bytes,`);
  if (method === STORED || payload.length === 0) return payload;
  if (method !== ZLIB)
    return { cause: `a container's compression method ${method} is not supported` };
  try {
    const finishFlush = isWhole ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    return inflateSync(payload, { maxOutputLength: MAX_BLOCK_SIZE, finishFlush });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge('a container unpacks to');
    return { cause: `a container's zlib data is damaged (${message})` };
  }
}

/** What was written of a packed container whose end lies in the zeros of a file allocated ahead. */
function writtenPart(container: Buffer): Buffer | undefined {
  if (container.readUInt16LE(16) !== ZLIB) return undefined;
  const end = Math.max(container.findLastIndex((byte) => byte !== 0) + 1, CONTAINER_HEADER_SIZE);
  return container.length - end >= ZERO_RUN ? Buffer.from(container.subarray(0, end)) : undefined;
}

class BlfReader {
  private readonly file = new ObjectStream();
  private readonly contents = new ObjectStream();
  private objects = 0;
  /** A container that was left unfinished, which is damage unless it is the last. */
  private unfinished: Buffer | undefined;

  *read(bytes: Uint8Array): Generator<NumberedEntry> {
    this.file.push(bytes);
    for (let next = this.file.next(); next; next = this.file.next()) {
      if (this.unfinished) yield this.lose({ cause: 'a container ends in zeros' });
      if (!Buffer.isBuffer(next)) yield this.lose(next);
      else if (!isContainer(next)) yield* this.object(next);
      else {
        const payload = unpack(next, true);
        if (!Buffer.isBuffer(payload) && !payload.isFatal) this.unfinished = writtenPart(next);
        if (!this.unfinished) yield* this.payload(payload);
      }
    }
  }

  *finish(isCutOff: boolean): Generator<NumberedEntry> {
    const last = this.unfinished ?? this.file.rest;
    const isStored = isContainer(last) && last.readUInt16LE(16) === STORED;
    if (isContainer(last)) yield* this.payload(unpack(last, false));
    const rests = [this.contents.rest, isStored ? last.subarray(0, 1) : last];
    if (rests.some((rest) => rest.includes(SIGNATURE, 1))) {
      yield this.lose({ cause: 'its size is wrong: it runs over later objects and past the end' });
    } else if (isCutOff || rests.some((rest) => rest.length > 0)) {
      yield this.numbered({
        kind: 'warning',
        message: 'the file is cut off; all before this object was read',
      });
    }
  }

  private *payload(payload: Buffer | Damage): Generator<NumberedEntry> {
    if (!Buffer.isBuffer(payload)) {
      yield this.lose(payload);
      return;
    }
    this.contents.push(payload);
    for (let next = this.contents.next(); next; next = this.contents.next()) {
      if (Buffer.isBuffer(next)) yield* this.object(next);
      else yield this.numbered({ kind: 'invalid', ...next });
    }
  }

  private *object(object: Buffer): Generator<NumberedEntry> {
    const entry: Entry | undefined =
      object.readUInt32LE(12) === CONTAINER
        ? { kind: 'invalid', cause: 'a container is too short, or lies inside another' }
        : blfEntry(object);
    if (entry) yield this.numbered(entry);
    this.objects++;
  }

  private lose(damage: Damage): NumberedEntry {
    this.unfinished = undefined;
    this.contents.lose();
    return this.numbered({ kind: 'invalid', ...damage });
  }

  private numbered(entry: Entry): NumberedEntry {
    return { entry, line: this.objects + 1 };
  }
}

function fileHeaderSize({ name, head }: Input): number {
  if (head.length < MIN_FILE_HEADER_SIZE)
    throw new TrafficError(`${name} ends inside its BLF header`);
  const size = Buffer.from(head.subarray(0, MIN_FILE_HEADER_SIZE)).readUInt32LE(4);
  if (size < MIN_FILE_HEADER_SIZE || size > MAX_BLOCK_SIZE) {
    throw new TrafficError(
      `${name}: the BLF header is damaged: it gives its size as ${size} bytes`,
    );
  }
  return size;
}

/** Vector's binary logs. The header's sizes and counts go stale when a recording is interrupted. */
export const BLF: LogFormat = {
  name: 'Vector BLF',
  place: (file, object) => `${file}: object ${object}`,
  async *entries(input) {
    const reader = new BlfReader();
    let toSkip = fileHeaderSize(input);
    for await (const chunk of input.chunks()) {
      yield* inBatches(reader.read(chunk.subarray(toSkip)));
      toSkip = Math.max(toSkip - chunk.length, 0);
    }
    if (toSkip > 0) throw new TrafficError(`${input.name} ends inside its BLF header`);
    yield* inBatches(reader.finish(input.isCutOff));
  },
};

import { deflateSync } from 'node:zlib';
import type { Sent } from './traffic.js';

function baseObject(type: number, headerSize: number, content: Buffer): Buffer {
  const object = Buffer.concat([Buffer.from('LOBJ'), Buffer.alloc(12), content]);
  object.writeUInt16LE(headerSize, 4);
  object.writeUInt16LE(headerSize === 40 ? 2 : 1, 6);
  object.writeUInt32LE(object.length, 8);
  object.writeUInt32LE(type, 12);
  return Buffer.concat([object, Buffer.alloc(object.length % 4)]);
}

/** The longer header counts in units of 10 µs, to cover those too. */
export function blfObject(type: number, body: Buffer, microseconds = 0, headerSize = 32): Buffer {
  const header = Buffer.alloc(headerSize - 16);
  header.writeUInt32LE(headerSize === 40 ? 1 : 2, 0);
  header.writeBigUInt64LE(BigInt(headerSize === 40 ? microseconds / 10 : microseconds * 1000), 8);
  return baseObject(type, headerSize, Buffer.concat([header, body]));
}

export function frameBody(type: number, { frame, bus, isTx }: Sent): Buffer {
  const fdBits = frame.format === 'fd' ? 1 + 2 * +frame.brs + 4 * +frame.esi : 0;
  const body = Buffer.alloc({ 1: 16, 86: 24, 100: 84 }[type] ?? 40 + frame.data.length);
  body[0] = bus;
  body.writeUInt32LE(frame.id + (frame.extended ? 2 ** 31 : 0), 4);
  if (type === 101) {
    body.set([frame.dlc, frame.data.length], 1);
    body.writeUInt32LE(fdBits * 0x1000 + (frame.remote ? 0x10 : 0), 12);
    body[34] = +isTx;
  } else {
    body.set([+isTx + (frame.remote ? 0x80 : 0), frame.dlc], 2);
    if (type === 100) body.set([fdBits, frame.data.length], 13);
  }
  body.set(frame.data, { 100: 20, 101: 40 }[type] ?? 8);
  return body;
}

/** Takes each object type that can hold the frame, and each header, in turn. */
export function frameObject(sent: Sent, index: number): Buffer {
  const types = sent.frame.format === 'fd' ? [100, 101] : [1, 86, 100, 101];
  const type = types[index % types.length];
  return blfObject(type, frameBody(type, sent), sent.time, index % 3 === 0 ? 40 : 32);
}

export function container(payload: Buffer, method = 2, statedSize = payload.length): Buffer {
  const header = Buffer.alloc(16);
  header.writeUInt16LE(method, 0);
  header.writeUInt32LE(statedSize, 8);
  return baseObject(10, 16, Buffer.concat([header, method === 2 ? deflateSync(payload) : payload]));
}

/** Its sizes and counts are zero, as an interrupted recording leaves them. */
export function blfFile(...objects: Buffer[]): Buffer {
  const header = Buffer.alloc(144);
  header.write('LOGG');
  header.writeUInt32LE(header.length, 4);
  return Buffer.concat([header, ...objects]);
}

/** Containers of `size` bytes, which objects straddle. */
export function containers(objects: Buffer[], size: number, method = 2): Buffer[] {
  const stream = Buffer.concat(objects);
  return Array.from({ length: Math.ceil(stream.length / size) }, (_, index) =>
    container(stream.subarray(index * size, (index + 1) * size), method),
  );
}

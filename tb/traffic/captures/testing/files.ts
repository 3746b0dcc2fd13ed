import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import type { LevelChange } from '../../../../model/can/index.js';
import { save } from '../../logs/testing/reading.js';
import { type CaptureOptions, readCapture } from '../index.js';

export { save, scratch } from '../../logs/testing/reading.js';

/** The changes as pairs of time and level. */
export async function changesOf(path: string, options?: CaptureOptions): Promise<number[][]> {
  const changes: number[][] = [];
  for await (const { time, level } of readCapture(path, options)) changes.push([time, level]);
  return changes;
}

export function read(content: string | Uint8Array, options?: CaptureOptions): Promise<number[][]> {
  return changesOf(save(content), options);
}

/** The ways in which any text may have been saved. */
export function textVariants(text: string): Record<string, string | Uint8Array> {
  return {
    'a clean file': text,
    'CR LF': text.replaceAll('\n', '\r\n'),
    'CR alone': text.replaceAll('\n', '\r'),
    'no last line end': text.trimEnd(),
    'empty lines': `\n${text.replaceAll('\n', '\n\n')}`,
    'a byte-order mark': `\ufeff${text}`,
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16 without a mark': Buffer.from(text, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'a title in Latin-1': Buffer.from(`Prüfstand 2, März\n\n${text}`, 'latin1'),
    'upper case': text.toUpperCase(),
    'lower case': text.toLowerCase(),
    gzip: gzipSync(text),
  };
}

/** In steps of 1 ns. */
export function vcdOf(changes: readonly LevelChange[]): string {
  const lines = changes.map(({ time, level }) => `#${Math.round(time / 1000)} ${level}!\n`);
  return `$timescale 1ns $end\n$var wire 1 ! rx $end\n$enddefinitions $end\n#0 1!\n${lines.join('')}`;
}

function littleEndian(...fields: [value: number, bytes: number][]): Buffer {
  return Buffer.from(
    fields.flatMap(([value, bytes]) =>
      Array.from({ length: bytes }, (_, at) => (value >>> (8 * at)) & 255),
    ),
  );
}

/** For sessions that sigrok-cli no longer writes, or never would. */
export function zipOf(parts: Record<string, string | Uint8Array>): Buffer {
  const [bodies, index]: Buffer[][] = [[], []];
  const packedParts = new Map<unknown, [packed: Buffer, crc: number]>();
  let offset = 0;
  for (const [name, content] of Object.entries(parts)) {
    const [packed, crc] = packedParts.get(content) ?? [deflateRawSync(content), crc32(content)];
    packedParts.set(content, [packed, crc]);
    const sizes = littleEndian([crc, 4], [packed.length, 4], [Buffer.byteLength(content), 4]);
    const common = [
      littleEndian([20, 2], [0, 2], [8, 2], [0, 4]),
      sizes,
      littleEndian([name.length, 4]),
    ];
    const body = Buffer.concat([Buffer.from('PK\x03\x04'), ...common, Buffer.from(name), packed]);
    const place = [Buffer.alloc(10), littleEndian([offset, 4]), Buffer.from(name)];
    index.push(Buffer.concat([Buffer.from('PK\x01\x02\x14\0'), ...common, ...place]));
    bodies.push(body);
    offset += body.length;
  }
  const directory = Buffer.concat(index);
  const end = littleEndian(
    [0, 4],
    [index.length, 2],
    [index.length, 2],
    [directory.length, 4],
    [offset, 4],
    [0, 2],
  );
  return Buffer.concat([...bodies, directory, Buffer.from('PK\x05\x06'), end]);
}

/** A sigrok session at 2 MHz with the channels A and B. `settings` override its metadata. */
export function sessionOf(parts: readonly Uint8Array[], settings = ''): Buffer {
  const device = 'capturefile=logic-1\nsamplerate=2 MHz\nunitsize=1\nprobe1=A\nprobe2=B';
  const numbered = parts.map((part, at) => [`logic-1-${at + 1}`, part]);
  const metadata = `[device 1]\n${device}\n${settings}\n`;
  return zipOf({ version: '2', metadata, ...Object.fromEntries(numbered) });
}

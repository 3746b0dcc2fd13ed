import { type FrameFields, hex, makeFrame } from './frame.js';
import type { Frame } from './types.js';
import { CanUsageError, quote } from './usage-error.js';

const BRS_FLAG = 1;
const ESI_FLAG = 2;
/** Newer can-utils also set 4, which only repeats that the frame is FD. */
const ALL_FLAGS = 7;
/** Well above the longest frame, which takes 203 characters with a dot before every byte. */
const LONGEST_TEXT = 1024;

const BYTE_TEXTS = Array.from({ length: 256 }, (_, byte) => hex(byte, 2));

/** Reads a frame as `cansend` does: `123#1122`, `12345678#`, `123#R4`, `123##1AA.BB`. */
export function parseFrame(text: string): Frame {
  try {
    return makeFrame(parseFields(text.trim()));
  } catch (error) {
    if (!(error instanceof CanUsageError)) throw error;
    throw new CanUsageError(`Bad frame ${quote(text)}: ${error.message}`);
  }
}

/** Writes a frame as `cansend` takes it, in upper case. */
export function formatFrame(frame: Frame): string {
  let text = `${hex(frame.id, frame.extended ? 8 : 3)}#`;
  if (frame.format === 'fd') text += `#${(frame.brs ? BRS_FLAG : 0) | (frame.esi ? ESI_FLAG : 0)}`;
  if (frame.remote) text += frame.dlc === 0 ? 'R' : `R${Math.min(frame.dlc, 8)}`;
  for (const byte of frame.data) text += BYTE_TEXTS[byte];
  return frame.format === 'classic' && frame.dlc > 8 ? `${text}_${hex(frame.dlc, 1)}` : text;
}

function parseFields(text: string): FrameFields {
  if (text.length > LONGEST_TEXT) {
    throw new CanUsageError(`it is longer than ${LONGEST_TEXT} characters`);
  }
  const hash = text.indexOf('#');
  if (hash < 0) throw new CanUsageError('it has no "#"; a frame looks like 123#1122');
  const idText = text.slice(0, hash);
  const body = text.slice(hash + 1);
  if (body.startsWith('##') || /^[0-9a-f]{2}:[0-9a-f]{2}:/i.test(body)) {
    throw new CanUsageError('CAN XL is not supported');
  }
  checkDigits(idText, 'ID');
  if (idText.length !== 3 && idText.length !== 8) {
    throw new CanUsageError(
      `the ID must have 3 digits (base) or 8 (extended), not ${idText.length}`,
    );
  }
  return {
    id: Number.parseInt(idText, 16),
    extended: idText.length === 8,
    ...(body.startsWith('#') ? parseFdBody(body.slice(1)) : parseClassicBody(body)),
  };
}

function parseFdBody(body: string): Partial<FrameFields> {
  const flags = Number.parseInt(body.charAt(0), 16);
  if (!(flags <= ALL_FLAGS)) {
    throw new CanUsageError('a flags digit must follow "##": 0, or 1 for BRS plus 2 for ESI');
  }
  return {
    format: 'fd',
    brs: (flags & BRS_FLAG) !== 0,
    esi: (flags & ESI_FLAG) !== 0,
    data: parseBytes(body.slice(1), ' after the flags digit'),
  };
}

function parseClassicBody(body: string): Partial<FrameFields> {
  const underscore = body.indexOf('_');
  const payload = underscore < 0 ? body : body.slice(0, underscore);
  const remote = /^r/i.test(payload);
  if (remote && !/^r[0-8]?$/i.test(payload)) {
    throw new CanUsageError('only a length from 0 to 8 may follow "R"');
  }
  const data = remote ? undefined : parseBytes(payload, '');
  const length = data?.length ?? Number(payload.slice(1));
  if (underscore < 0) return { format: 'classic', remote, data, dlc: remote ? length : undefined };

  const dlcText = body.slice(underscore + 1);
  if (length !== 8 || !/^[9a-f]$/i.test(dlcText)) {
    throw new CanUsageError('"_" gives a DLC from 9 to F, and only after 8 data bytes or "R8"');
  }
  return { format: 'classic', remote, data, dlc: Number.parseInt(dlcText, 16) };
}

function parseBytes(text: string, where: string): number[] {
  const bytes: number[] = [];
  for (const group of text.split('.')) {
    checkDigits(group, 'data');
    if (group.length % 2 !== 0) {
      throw new CanUsageError(`the data${where} has an odd number of digits; each byte takes two`);
    }
    for (let at = 0; at < group.length; at += 2) {
      bytes.push(Number.parseInt(group.slice(at, at + 2), 16));
    }
  }
  return bytes;
}

function checkDigits(text: string, what: string): void {
  const wrong = /[^0-9a-fA-F]/u.exec(text);
  if (wrong)
    throw new CanUsageError(`${quote(wrong[0])} in the ${what} is not a hexadecimal digit`);
}

import { dataLength } from '../../../model/can/index.js';
import { COMMENT } from './cansend-notation.js';
import { classicFrame, fdFrame } from './frames.js';
import type { TextSyntax } from './text-format.js';
import type { Entry } from './types.js';
import {
  DIRECTION,
  directionOf,
  HEX_PAIRS,
  MalformedLine,
  SECONDS,
  stampOf,
  Words,
} from './words.js';

function parsePrinted(line: string): Entry | undefined {
  if (COMMENT.test(line)) return undefined;
  const words = new Words(line);
  words.take('the first word', /^timestamp:$/i, '"Timestamp:"');
  const stamp = stampOf(words.take('the time', SECONDS, 'a number of seconds'));
  words.take('the word after the time', /^id:$/i, '"ID:"');
  const id = Number.parseInt(words.take('the ID', /^[0-9a-f]{1,8}$/i, 'hexadecimal'), 16);
  const extended = /x/i.test(words.take('the kind of ID', /^[sx]$/i, 'S or X'));
  const way = words.takeIf(DIRECTION);
  const [isError, isRemote, isFd, brs, esi] = [/^e$/i, /^r$/i, /^f$/i, /^bs$/i, /^ei$/i].map(
    (flag) => words.takeIf(flag) !== undefined,
  );
  words.take('the word after the flags', /^dlc?:$/i, '"DL:"');
  const size = words.number('the length');
  const channel = /\sChannel:\s+(\S.*)$/is.exec(line)?.[1];
  if (isError) return { kind: 'error', error: 'error frame', stamp, channel };
  if (isFd && isRemote) throw new MalformedLine('an FD frame cannot be remote');
  const data = words.bytes(isFd ? size : dataLength(size, 'classic', isRemote), HEX_PAIRS);
  if (!/^(?:'|channel:$)/i.test(words.peek())) words.end(`the ${data.length} data bytes`);
  const frame = isFd
    ? fdFrame({ id, extended, brs, esi }, data)
    : classicFrame({ id, extended }, size, isRemote ? undefined : data);
  return {
    kind: 'frame',
    frame,
    stamp,
    channel,
    direction: way === undefined ? undefined : directionOf(way),
  };
}

/** What python-can's `Printer` and `can.logger` print. */
export const PYTHON_CAN_TEXT: TextSyntax = {
  name: 'python-can text',
  isSignature: (line) => /^timestamp:\s+\S+\s+id:\s/i.test(line),
  resemblesFrame: (line) => /^timestamp:\s+\d+[.,]\d+(?:\s|$)|\sid:\s.*\sdlc?:\s/i.test(line),
  sampleWords: ['Timestamp:', 'ID:', 'Rx', 'Tx', 'BS', 'EI', 'DL:', '00', 'Channel:'],
  parser: () => ({ parse: parsePrinted }),
};

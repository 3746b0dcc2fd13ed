import { dataLength, type Frame } from '../../../model/can/index.js';
import { quote } from '../../../model/can/usage-error.js';
import { canXl, classicFrame, fdDlcOf, fdFrame, J1939_MESSAGES, MAX_DLC } from './frames.js';
import type { Ending, LineParser, TextSyntax } from './text-format.js';
import { type Column, columnsOf, guessVersion, LAYOUTS, type Layout } from './trc-layout.js';
import type { Entry, Stamp } from './types.js';
import {
  DIRECTION,
  directionOf,
  HEX_PAIRS,
  MalformedLine,
  SECONDS,
  stampOf,
  Words,
} from './words.js';

const KEYWORD = /^;\s*\$(fileversion|columns)\s*=\s*(.*)/i;
const OLD_TYPE = /^(?:rx|tx|warng|error)$/i;
const NEW_TYPE = /^(?:dt|rr|fd|fb|fe|bi|st|ec|er|ev|xl)$/i;
/** Standard IDs have 4 digits and extended ones 8, or 7 as python-can writes them. */
const ID = /^(?:[0-9a-f]{3,4}|[0-9a-f]{7,8})$/i;
const ERROR_KINDS: Record<number, string> = { 1: 'bit error', 2: 'form error', 4: 'stuff error' };
const ERROR_PLACES: Record<number, string> = { 8: 'crc error', 25: 'ack error' };

interface Row {
  type: string;
  stamp?: Stamp;
  /** A trace with no such column holds one bus. */
  channel: string;
  id: string;
  direction?: 'rx' | 'tx';
  size: number;
}

/** `details` are the kind of error, its direction and its place in the frame. */
function errorEntry({ stamp, channel }: Row, details: string[]): Entry {
  const [kind, , place] = details.map((word) => Number.parseInt(word, 16));
  const error = ERROR_KINDS[kind] ?? ERROR_PLACES[place] ?? 'error frame';
  return { kind: 'error', error, stamp, channel };
}

class TrcParser implements LineParser {
  private couldGoOn = false;

  constructor(private layout: Layout) {}

  parse(line: string): Entry | undefined {
    this.couldGoOn = false;
    if (line[0] === ';') return this.keyword(line);
    const words = new Words(line);
    const row: Row = { type: 'DT', channel: '1', id: '', size: 0 };
    const { columns } = this.layout;
    for (const [index, column] of columns.entries()) {
      this.readColumn(column, words, row);
      if (column !== 'type') continue;
      if (/^(?:ST|EC|EV|WARNG)$/.test(row.type)) return undefined;
      if (row.type !== 'ER' && row.type !== 'XL') continue;
      if (columns[index + 1] === 'bus') row.channel = words.takeIf(/^\d+$/) ?? row.channel;
      return row.type === 'XL'
        ? canXl(row.channel)
        : errorEntry(row, words.rest().split(' ').slice(-5));
    }
    if (!columns.includes('type') && /^f{8}$/i.test(row.id)) return undefined;
    if (row.type === 'ERROR' || (this.layout.isOld && words.takeIf(/^error$/i))) {
      return errorEntry(row, [row.id, words.peek(), words.peek(1)]);
    }
    const frame = this.frame(row, words);
    if (!frame) return J1939_MESSAGES;
    return {
      kind: 'frame',
      frame,
      stamp: row.stamp,
      channel: row.channel,
      direction: row.direction,
    };
  }

  ending(): Ending {
    return this.couldGoOn ? 'doubtful' : 'whole';
  }

  private keyword(line: string): Entry | undefined {
    const [, name, text] = KEYWORD.exec(line) ?? [];
    if (name === undefined) return undefined;
    const value = text.replace(/[\s;]/g, '');
    const isVersion = /^f/i.test(name);
    const layout = isVersion ? LAYOUTS.get(value.replace(',', '.')) : columnsOf(value);
    if (layout) {
      this.layout = layout;
      return undefined;
    }
    const cause = isVersion
      ? `TRC version ${quote(value)} is not supported, only ${[...LAYOUTS.keys()].join(', ')}`
      : `the columns ${quote(value)} must be of N,O,T,B,I,d,R,l,L and D, with T, I, a length, and D last`;
    return { kind: 'invalid', cause, isFatal: true };
  }

  private readColumn(column: Column, words: Words, row: Row): void {
    switch (column) {
      case 'number':
        words.take('the message number', /^\d+\)?$/, 'a decimal number');
        break;
      case 'offset': {
        const [whole, fraction] = stampOf(words.take('the time', SECONDS, 'in milliseconds'));
        row.stamp = [0, (whole + fraction) / 1000];
        break;
      }
      case 'type':
        row.type = this.layout.isOld
          ? words.take('the type', OLD_TYPE, 'Rx, Tx, Warng or Error')
          : words.take('the type', NEW_TYPE, 'DT, RR, FD, FB, FE, BI, ST, EC, ER or EV');
        row.type = row.type.toUpperCase();
        if (DIRECTION.test(row.type)) row.direction = directionOf(row.type);
        break;
      case 'bus':
        row.channel = words.takeIf(/^-$/) ? row.channel : String(words.number('the bus'));
        break;
      case 'id':
        row.id = words.take('the ID', ID, '4 or 8 hexadecimal digits');
        break;
      case 'direction':
        row.direction = directionOf(words.take('the direction', DIRECTION, 'Rx or Tx'));
        break;
      case 'reserved':
        words.take('the reserved column');
        break;
      default:
        row.size = words.number(`the ${column}`);
    }
  }

  /** Gives nothing for a J1939 message that was put together from several frames. */
  private frame({ type, id, size }: Row, words: Words): Frame | undefined {
    const identifier = { id: Number.parseInt(id, 16), extended: id.length > 4 };
    if (type === 'RR' || (this.layout.isOld && words.takeIf(/^rtr$/i))) {
      words.end('a remote frame');
      return classicFrame(identifier, size);
    }
    const isDlc = size <= MAX_DLC && !this.layout.columns.includes('length');
    if (/^(?:FD|FB|FE|BI)$/.test(type)) {
      // Writers mix up the two kinds of length column, so the bytes on the line decide.
      const byDlc = size <= MAX_DLC ? dataLength(size, 'fd') : size;
      const isLength = words.left !== byDlc && dataLength(fdDlcOf(size), 'fd') === size;
      const count = isLength && (!isDlc || words.left === size) ? size : byDlc;
      this.couldGoOn = isDlc && count < byDlc;
      const [brs, esi] = [type === 'FB' || type === 'BI', type === 'FE' || type === 'BI'];
      return fdFrame({ ...identifier, brs, esi }, takeAll(words, count));
    }
    if (size > 8 && identifier.extended && (words.left > 8 || !isDlc)) {
      takeAll(words, size);
      return undefined;
    }
    if (size > 8 && (words.left > 8 || !isDlc)) {
      throw new MalformedLine(`a classic frame has at most 8 data bytes, not ${size}`);
    }
    this.couldGoOn = this.layout.isOld && size === 0;
    return classicFrame(identifier, size, takeAll(words, dataLength(size, 'classic')));
  }
}

function takeAll(words: Words, count: number): number[] {
  const bytes = words.bytes(count, HEX_PAIRS);
  words.end(`the ${count} data bytes`);
  return bytes;
}

/** The traces of PEAK's PCAN tools. */
export const TRC: TextSyntax = {
  name: 'PEAK TRC',
  isHeader: (line) => line[0] === ';',
  isSignature: (line) =>
    KEYWORD.test(line) ||
    /^;.*generated\s+by\s+(?:pcan|peak|python-can)/i.test(line) ||
    /^\d+\)\s+-?[\d.,]+\s+(?:(?:\d+\s+)?(?:rx|tx|warng|error)\s|[0-9a-f]{4,8}\s+\d+(?:\s|$))/i.test(
      line,
    ) ||
    /^\d+\s+-?[\d.,]+\s+(?:dt|rr|fd|fb|fe|bi)\s+\w+\s/i.test(line),
  resemblesFrame: (line) =>
    line[0] !== ';' &&
    /^\d+\)\s+\d+[.,]\d+(?:\s+\d|$)|^(?:\S+\s+){1,2}(?=[a-f]*\d)(?:[0-9a-f]{4}|[0-9a-f]{8})\s+\d(?:\s+[0-9a-f]{2}|\s+rtr)*$|^\d+\)?\s+-?\d\S*\s+\S+\s+(?:\d|[rt]x\s)|^\S+\s+-?\d[\d.,]*\s+(?:[rt]x|dt)\s/i.test(
      line,
    ),
  sampleWords: ['0000', 'Rx', 'Tx', 'RTR', 'Warng', 'Error', 'DT', 'RR', 'FD', 'BI', 'ST', 'ER'],
  parser: (headLines) => new TrcParser(guessVersion(headLines)),
};

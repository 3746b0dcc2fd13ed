import { dataLength } from '../../../model/can/index.js';
import { quote } from '../../../model/can/usage-error.js';
import { readColumns } from './columns.js';
import { canXl, fdDlcOf, J1939_MESSAGES, MAX_DLC } from './frames.js';
import { Row } from './row.js';
import type { Ending, LineParser, TextSyntax } from './text-format.js';
import { columnsOf, guessVersion, LAYOUTS, type Layout } from './trc-layout.js';
import type { Entry } from './types.js';
import { HEX_PAIRS, MalformedLine, Words } from './words.js';

const KEYWORD = /^;\s*\$(fileversion|columns)\s*=\s*(.*)/i;
const ERROR_KINDS: Record<number, string> = { 1: 'bit error', 2: 'form error', 4: 'stuff error' };
const ERROR_PLACES: Record<number, string> = { 8: 'crc error', 25: 'ack error' };
const OTHER_ERRORS: Record<string, string> = { PE: 'protocol exception', EN: 'error notification' };
/** In version 1.0, it marks a status line. */
const NO_ID = 0xffffffff;

/** `kind` and `place` are PEAK's codes. */
function errorEntry({ stamp, channel, type }: Row, kind: number, place: string): Entry {
  const error = OTHER_ERRORS[type] ?? ERROR_KINDS[kind] ?? ERROR_PLACES[Number.parseInt(place, 16)];
  return { kind: 'error', error: error ?? 'error frame', stamp, channel };
}

class TrcParser implements LineParser {
  private couldGoOn = false;

  constructor(private layout: Layout) {}

  parse(line: string): Entry | undefined {
    this.couldGoOn = false;
    if (line[0] === ';') return this.keyword(line);
    const { head, tail, tailStartsWithBus, isOld } = this.layout;
    const words = new Words(line);
    // A trace with no such column holds one bus.
    const row = new Row(undefined, '1');
    const { type } = readColumns(head, words, row);
    if (/^(?:ST|EC|EV|OF|WARNG)$/.test(type)) return undefined;
    if (/^(?:ER|PE|EN|XL)$/.test(type)) {
      if (tailStartsWithBus) row.channel = words.takeIf(/^\d+$/) ?? row.channel;
      if (type === 'XL') return canXl(row.channel);
      const [kind, , place] = words.rest().split(' ').slice(-5);
      return errorEntry(row, Number.parseInt(kind, 16), place);
    }
    readColumns(tail, words, row);
    if (head.length === 0 && row.id === NO_ID) return undefined;
    if (type === 'ERROR' || (isOld && words.takeIf(/^error$/i))) {
      return errorEntry(row, row.id, words.peek(1));
    }
    row.remote = type === 'RR' || (isOld && words.takeIf(/^rtr$/i) !== undefined);
    if (!row.remote) return this.dataFrame(row, words);
    words.end('a remote frame');
    return row.entry([], row.size);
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
      : `the columns ${quote(value)} must be of N,O,T,B,I,d,R,V,S,A,r,s,l,L and D, with T, I, a length, and D last`;
    return { kind: 'invalid', cause, isFatal: true };
  }

  private dataFrame(row: Row, words: Words): Entry {
    const { type, size } = row;
    const isDlc = size <= MAX_DLC && !this.layout.hasLength;
    row.fd = /^(?:FD|FB|FE|BI)$/.test(type);
    if (row.fd) {
      // Writers mix up the two kinds of length column, so the bytes on the line decide.
      const byDlc = size <= MAX_DLC ? dataLength(size, 'fd') : size;
      const isLength = words.left !== byDlc && dataLength(fdDlcOf(size), 'fd') === size;
      const count = isLength && (!isDlc || words.left === size) ? size : byDlc;
      if (size > 8 && this.layout.hasLength === (count !== size)) {
        row.doubt = 'the column L holds a length, or l a DLC; the bytes on the line decide';
      }
      this.couldGoOn = isDlc && count < byDlc;
      [row.brs, row.esi] = [type === 'FB' || type === 'BI', type === 'FE' || type === 'BI'];
      return row.entry(words.lastBytes(count, HEX_PAIRS));
    }
    if (size > 8 && (words.left > 8 || !isDlc)) {
      if (!row.extended) {
        throw new MalformedLine(`a classic frame has at most 8 data bytes, not ${size}`);
      }
      words.lastBytes(size, HEX_PAIRS);
      return J1939_MESSAGES;
    }
    this.couldGoOn = this.layout.isOld && size === 0;
    return row.sizedEntry(words.lastBytes(row.dataLength, HEX_PAIRS));
  }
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

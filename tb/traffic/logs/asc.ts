import { AscFrames, DECIMAL_BASE, HEX_BASE } from './asc-frames.js';
import { canXl, J1939_MESSAGES } from './frames.js';
import { Row } from './row.js';
import type { Ending, LineParser, TextSyntax } from './text-format.js';
import type { Entry, Stamp } from './types.js';
import { describeVectorError } from './vector-errors.js';
import { DECIMAL, directionOf, MalformedLine, SECONDS, stampOf, Words } from './words.js';

const DIRECTION = /^(?:rx|tx|txrq)$/i;
const BASE_LINE = /^base\s+(?:hex|dec)\b/i;
const HEADER_LINE = /^(?:(?:no\s+)?internal\s+events\s+logged|(?:begin|end)\s+trigger\s*block)/i;
const TIMED_LINE = /^-?\d+[.,]\d+\s+/;
/** Classic and FD frames, known by their middle so that a damaged start does not hide them. */
const FRAME_SHAPE =
  /^(?:\S+\s+){1,4}(?:rx|tx|txrq)\s+(?:[dr](?:\s|$)|(?:\S+\s+){1,2}[01]\s+[01]\s+[0-9a-f]\s+\d+(?:\s|$))/i;
const KNOWN_EVENT = /^(?:statistic|status|overloadframe|start\b|can \d+ status)/i;

const OTHER_BUSES: readonly [RegExp, string][] = [
  [/^(?:li|l\d+|lin\d*)$/i, 'LIN events'],
  [/^fr$/i, 'FlexRay events'],
  [/^eth$/i, 'Ethernet events'],
  [/^(?:com|kline)\d+$/i, 'K-Line events'],
  [/^m\d+$/i, 'MOST events'],
  [/^(?:afdx|a429)$/i, 'avionics bus events'],
];

function errorText(details: string): string {
  const ecc = /\bECC: ?([01]{8})\b/i.exec(details)?.[1];
  const codeExt = /\bCodeExt = 0x([0-9a-f]{1,4})\b/i.exec(details)?.[1];
  const [, prose] = /^([a-z ]{1,40} error)\b/i.exec(details) ?? [];
  if (prose) return prose.toLowerCase().replace('not acknowledge', 'ack');
  return describeVectorError(
    ecc === undefined ? undefined : Number.parseInt(ecc, 2),
    codeExt === undefined ? undefined : Number.parseInt(codeExt, 16),
  );
}

class AscParser implements LineParser {
  private readonly frames = new AscFrames();
  private isRelative = false;
  private elapsedNs = 0;
  private hasEvents = false;
  private wasUnknown = false;

  parse(line: string): Entry | undefined {
    this.frames.ending = 'whole';
    this.wasUnknown = false;
    const words = new Words(line);
    if (!SECONDS.test(words.peek()) && this.skipsUntimed(line)) return undefined;
    const stamp = this.stamp(words.take('the time', SECONDS, 'a number of seconds'));
    this.hasEvents = true;
    if (DECIMAL.test(words.peek())) return this.channelEvent(words, stamp);
    const kind = words.take('the channel');
    if (/^canfd$/i.test(kind)) return this.fdEvent(words, stamp);
    if (/^canxl$/i.test(kind)) return canXl(words.takeIf(DECIMAL));
    const bus = OTHER_BUSES.find(([pattern]) => pattern.test(kind));
    if (bus) return { kind: 'foreign', what: bus[1] };
    // What follows a label such as "Comment:" is free text.
    if (kind.endsWith(':')) return this.skip(kind);
    if (FRAME_SHAPE.test(line) || /^errorframe$/i.test(words.peek())) {
      throw new MalformedLine('a frame needs a channel number, or CANFD, after its time');
    }
    return this.skip(`${kind} ${words.rest()}`);
  }

  ending(): Ending {
    return this.wasUnknown ? 'doubtful' : this.frames.ending;
  }

  /** Header lines may come again, where files were joined. Other text may only precede the events. */
  private skipsUntimed(line: string): boolean {
    if (/^(?:\/\/|date\b)/i.test(line) || HEADER_LINE.test(line)) return true;
    if (/^(?:base|timestamps)\s/i.test(line)) {
      this.readSettings(new Words(line));
      return true;
    }
    return !this.hasEvents && !ASC.resemblesFrame(line.slice(0, 256));
  }

  private readSettings(words: Words): void {
    if (words.takeIf(/^base$/i)) {
      const base = words.take('the base', /^(?:hex|dec)$/i, 'hex or dec');
      this.frames.base = /hex/i.test(base) ? HEX_BASE : DECIMAL_BASE;
    }
    const mode =
      words.takeIf(/^timestamps$/i) &&
      words.take('the kind of time', /^(?:absolute|relative)$/i, 'absolute or relative');
    this.isRelative = /relative/i.test(mode ?? '');
  }

  private stamp(word: string): Stamp {
    const stamp = stampOf(word);
    if (!this.isRelative) return stamp;
    this.elapsedNs += Math.round((stamp[0] + stamp[1]) * 1e9);
    return [0, this.elapsedNs / 1e9];
  }

  private channelEvent(words: Words, stamp: Stamp): Entry | undefined {
    const channel = String(words.number('the channel'));
    const first = words.take('the ID');
    if (/^errorframe$/i.test(first))
      return { kind: 'error', error: errorText(words.rest()), stamp, channel };
    if (/^j1939tp$/i.test(first)) return J1939_MESSAGES;
    const isFrame =
      DIRECTION.test(words.peek()) ||
      DIRECTION.test(first) ||
      /^\d/.test(first) ||
      HEX_BASE.id.test(first) ||
      (!first.endsWith(':') && [0, 1].some((ahead) => /^[dr]$/i.test(words.peek(ahead))));
    if (!isFrame) return this.skip(first);
    const way = words.take('the direction', DIRECTION, 'Rx, Tx or TxRq');
    if (/^txrq$/i.test(way)) return undefined;
    return this.frames.classic(first, words, new Row(stamp, channel, directionOf(way)));
  }

  private fdEvent(words: Words, stamp: Stamp): Entry | undefined {
    if (KNOWN_EVENT.test(words.peek())) return undefined;
    const channel = String(words.number('the channel'));
    const isEarly = !DIRECTION.test(words.peek()) && DIRECTION.test(words.peek(1));
    const earlyId = isEarly ? words.take('the ID') : undefined;
    if (KNOWN_EVENT.test(words.peek())) return undefined;
    const way = /^errorframe$/i.test(words.peek())
      ? ''
      : words.take('the direction', DIRECTION, 'Rx, Tx or TxRq');
    if (words.takeIf(/^errorframe$/i))
      return { kind: 'error', error: errorText(words.rest()), stamp, channel };
    if (/^txrq$/i.test(way) || /^overloadframe$/i.test(words.peek())) return undefined;
    const row = new Row(stamp, channel, directionOf(way));
    if (earlyId !== undefined) return this.frames.earlyFd(earlyId, words, row);
    return this.frames.fd(words, row);
  }

  private skip(event: string): undefined {
    this.wasUnknown = !KNOWN_EVENT.test(event);
    return undefined;
  }
}

/** The text logs of Vector's CANoe and CANalyzer, and of the many tools that imitate them. */
export const ASC: TextSyntax = {
  name: 'Vector ASC',
  isHeader: (line) => BASE_LINE.test(line),
  isSignature: (line) =>
    BASE_LINE.test(line) ||
    HEADER_LINE.test(line) ||
    (TIMED_LINE.test(line) &&
      (FRAME_SHAPE.test(line) || /^\S+\s+(?:can(?:fd|xl)\s|\d+\s+errorframe|start\s)/i.test(line))),
  resemblesFrame: (line) =>
    !line.startsWith('//') &&
    (FRAME_SHAPE.test(line) ||
      /^\d+[.,]\d{3,}\s+\S|^base\s+\S+\s+timestamps|^timestamps\s+(?:abs|rel)/i.test(line)),
  sampleWords: [
    'Rx',
    'Tx',
    'CANFD',
    'ErrorFrame',
    'End TriggerBlock',
    'Begin TriggerBlock',
    '//',
    '0x',
  ],
  parser: () => new AscParser(),
};

// Tries a bit time on one frame of a capture. The CRC tells whether it was right.
import { FrameCoder } from '../../../model/can/frame-coder.js';
import type { Level } from '../../../model/can/index.js';

/** The time from one falling edge to another, and the bits between them. */
export interface Span {
  readonly time: number;
  readonly bits: number;
}

export interface FrameFit {
  readonly nominal: Span;
  /** There if the frame switches its rate. */
  readonly data?: Span;
  /** From the falling edge of res to the start of ESI. The sample points show in nothing else. */
  readonly switchTime?: number;
  /** When the CRC delimiter starts. */
  readonly end: number;
}

/** The bit times that are tried lie this far apart. A frame has a falling edge every ten bits. */
export const SEARCH_STEP = 1.02;
/** 20 Mbit/s, so that a rate beyond any controller's can still be named. */
const SHORTEST_DATA_BIT = 50_000;
/** The part of a bit that decides its level. BRS ends early if the rate switches. */
const MIDDLE = [0.35, 0.75] as const;
const MIDDLE_OF_BRS = [0.2, 0.6] as const;
/** How far from the start of a bit its falling edge may lie. */
const EDGE_REACH = 0.48;
/** After BRS, at most this many bits are recessive. */
const LONGEST_RUN_FROM_ESI = 4;
const EARLIEST_SAMPLE_POINT = 0.35;
/** So many bits after the CRC hold six equal ones: of EOF, or of an error flag. */
const TAIL_BITS = 11;
const FLAG_BITS = 6;

/** Reads bits of one length. A level is the one that most of a bit's middle has, so glitches drop out. */
class BitReader {
  private lastLevel: Level = 1;
  private count = 0;
  private first: Span | undefined;
  private latest: Span | undefined;

  /** `edge` is any index that lies no later than `time`, the start of the next bit. */
  constructor(
    private readonly times: readonly number[],
    public edge: number,
    public time: number,
    private readonly bitTime: number,
  ) {}

  get span(): Span {
    const { first, latest } = this;
    if (!first || !latest) return { time: 0, bits: 0 };
    return { time: latest.time - first.time, bits: latest.bits - first.bits };
  }

  read([from, to]: readonly [number, number] = MIDDLE): Level {
    const { times, bitTime } = this;
    while (times[this.edge + 1] < this.time - EDGE_REACH * bitTime) this.edge++;
    const level = this.levelBetween(this.time + from * bitTime, this.time + to * bitTime);
    if (level < this.lastLevel) this.synchronise();
    this.lastLevel = level;
    this.time += bitTime;
    this.count++;
    return level;
  }

  /** Gives the coder a bit. False at a stuff error. */
  feed(coder: FrameCoder): boolean {
    const isBrs = coder.field === 'brs' && !coder.stuff;
    const level = this.read(isBrs ? MIDDLE_OF_BRS : MIDDLE);
    if (coder.stuff && level !== coder.stuffLevel) return false;
    if (level === 1 && (coder.field === 'sof' || (coder.field === 'res' && !coder.stuff)))
      return false;
    coder.push(level);
    return true;
  }

  private levelBetween(from: number, to: number): Level {
    const { times } = this;
    let dominant = 0;
    for (let fall = this.edge & ~1; times[fall] < to; fall += 2) {
      dominant += Math.max(0, Math.min(times[fall + 1] ?? to, to) - Math.max(times[fall], from));
    }
    return 2 * dominant > to - from ? 0 : 1;
  }

  private synchronise(): void {
    const { times, time } = this;
    let miss = EDGE_REACH * this.bitTime;
    for (let fall = this.edge & ~1; times[fall] < time + miss; fall += 2) {
      if (Math.abs(times[fall] - time) >= miss) continue;
      miss = Math.abs(times[fall] - time);
      this.time = times[fall];
      this.latest = { time: this.time, bits: this.count };
    }
    this.first ??= this.latest;
  }
}

/** A frame that has been read as far as the nominal bit time goes. */
export class FrameStart {
  private constructor(
    private readonly times: readonly number[],
    private readonly coder: FrameCoder,
    private readonly reader: BitReader,
    private readonly bitTime: number,
    private readonly resStart: number,
  ) {}

  /** Undefined unless a whole frame starts at the edge, or the part of one up to a recessive BRS. */
  static read(times: readonly number[], edge: number, bitTime: number): FrameStart | undefined {
    const reader = new BitReader(times, edge, times[edge], bitTime);
    sharedCoder.start();
    let resStart = 0;
    while (!sharedCoder.finished && !sharedCoder.brs) {
      resStart = reader.time - bitTime;
      if (!reader.feed(sharedCoder)) return undefined;
    }
    const tail = new BitReader(times, reader.edge, reader.time, bitTime);
    if (!sharedCoder.brs && (sharedCoder.crcError || !hasTail(tail))) return undefined;
    return new FrameStart(times, sharedCoder.clone(), reader, bitTime, resStart);
  }

  get switchesRate(): boolean {
    return this.coder.brs;
  }

  get nominal(): Span {
    return this.reader.span;
  }

  /** The whole frame, if it has one rate or `dataBitTime` is its second. */
  fit(dataBitTime: number): FrameFit | undefined {
    const { times, bitTime, resStart, nominal } = this;
    if (!this.switchesRate) return { nominal, end: this.reader.time };

    const earliest = resStart + (1 + EARLIEST_SAMPLE_POINT) * bitTime;
    const latest = resStart + 2 * bitTime + 0.7 * dataBitTime;
    let fall = Math.max(0, (this.reader.edge & ~1) - 2);
    while (times[fall] < earliest) fall += 2;
    // The first falling edge may be a glitch.
    for (const time of times.slice(fall, fall + 3).filter((_, at) => at !== 1)) {
      for (let recessive = 0; recessive <= LONGEST_RUN_FROM_ESI; recessive++) {
        const esiStart = time - recessive * dataBitTime;
        if (esiStart < earliest || esiStart > latest) continue;
        const reader = new BitReader(times, fall - 1, esiStart, dataBitTime);
        if (!this.readsToEnd(reader)) continue;
        return { nominal, data: reader.span, switchTime: esiStart - resStart, end: reader.time };
      }
    }
    return undefined;
  }

  /** The whole frame, at whichever data rate makes its CRC right. */
  search(): FrameFit | undefined {
    for (let time = this.bitTime * SEARCH_STEP; time > SHORTEST_DATA_BIT; time /= SEARCH_STEP) {
      const found = this.fit(time);
      if (found) return (found.data && this.fit(bitTimeOf([found.data]))) ?? found;
    }
    return undefined;
  }

  private readsToEnd(reader: BitReader): boolean {
    const coder = this.coder.clone();
    while (!coder.finished) if (!reader.feed(coder) || coder.crcError) return false;
    return true;
  }
}

/** Nearly all attempts fail within a few bits, and a coder is costly to make. */
const sharedCoder = new FrameCoder();

/** A square wave can pass for the frame of all zeros, but has nothing like its end. */
function hasTail(tail: BitReader): boolean {
  const levels = Array.from({ length: TAIL_BITS }, () => tail.read()).join('');
  return levels[0] === '1' && ['0', '1'].some((level) => levels.includes(level.repeat(FLAG_BITS)));
}

export function bitTimeOf(spans: readonly Span[]): number {
  const total = (key: keyof Span) => spans.reduce((sum, span) => sum + span[key], 0);
  return total('time') / total('bits');
}

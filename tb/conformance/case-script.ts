import {
  dataLength,
  encodeFrame,
  type Frame,
  type FrameFields,
  makeFrame,
  type WireBit,
} from '../../model/can/index.js';
import type { Random } from '../sim/index.js';
import type { Adapter, NamedTiming } from './adapter.js';
import { type Choices, formatPins, type Options } from './choices.js';
import { NotApplicable } from './errors.js';
import { Script } from './script.js';

export type NodeTraits = Pick<Adapter, 'capabilities' | 'latency' | 'ipt' | 'timings'>;

const LONGEST_IPT = 2;
const PASSIVE_FROM = 128;
const PASSIVE_REC = 137;
/** Far enough above 127 for the node to stay passive through the good frames of a case. */
export const PASSIVE_TEC = 135;
const MOST_DRAWS = 10_000;
/** Leaves room on both sides, for frames that win against it and frames that lose. */
const USUAL_IDS = [0x100, 0x3ff] as const;

/** A script that knows which variant it is, and for what node and timing. */
export class CaseScript extends Script {
  private draws = 0;

  constructor(
    readonly node: NodeTraits,
    readonly timing: NamedTiming,
    readonly format: Frame['format'],
    private readonly choices: Choices,
    private readonly seeds: Random,
  ) {
    super({ nominal: timing.nominal, data: timing.data }, node.ipt ?? LONGEST_IPT);
  }

  get fd(): boolean {
    return this.format === 'fd';
  }

  /** A new stream, which depends only on the seed, the case and the choices so far. */
  random(): Random {
    return this.seeds.fork(`${formatPins(this.choices.made)} ${this.draws++}`);
  }

  /** Makes one variant of the case for each option. */
  each<const T>(label: string, options: Options<T>): T {
    return this.choices.choose(label, options);
  }

  /** Makes a variant for each phase error from `least` to `most`. */
  eachError(least: number, most: number, what: string): number {
    this.needsRoom(least <= most, what);
    return this.each('e', range(least, most));
  }

  needs(isMet: boolean | undefined, what: string): this {
    if (!isMet) throw new NotApplicable(`needs ${what}`);
    return this;
  }

  needsRoom(isMet: boolean, what: string): this {
    if (isMet) return this;
    throw new NotApplicable(`the ${this.timing.name} timing leaves no room for ${what}`);
  }

  /** A frame of this variant's format. By default a short one, with random content and BRS. */
  frame(fields: Partial<FrameFields> = {}, random = this.random()): Frame {
    const { format = this.format, remote = false, dlc = fields.data ? undefined : 1 } = fields;
    const base = random.int(...USUAL_IDS);
    return makeFrame({
      id: fields.extended ? (base << 18) | random.int(0, 0x3ffff) : base,
      brs: format === 'fd',
      data: random.bytes(dataLength(dlc ?? 0, format, remote)),
      ...fields,
      format,
      dlc,
    });
  }

  /** Draws frames until the bits of one fit. */
  frameWith(fits: (wire: WireBit[]) => boolean, fields: Partial<FrameFields> = {}): Frame {
    const random = this.random();
    for (let n = 0; n < MOST_DRAWS; n++) {
      const frame = this.frame(fields, random);
      if (fits(encodeFrame(frame))) return frame;
    }
    throw new RangeError('No frame fits the case');
  }

  /** A frame that wins against the usual one. */
  winner(fields: Partial<FrameFields> = {}): Frame {
    return this.frame({ id: this.random().int(0, USUAL_IDS[0] - 1), ...fields });
  }

  /** A frame that would lose against the usual one, if the node were to compete. */
  loser(fields: Partial<FrameFields> = {}): Frame {
    return this.frame({ id: this.random().int(USUAL_IDS[1] + 1, 0x7ef), ...fields });
  }

  // Steps that many cases share.

  /** The node receives a frame as far as a stuff error in its data field. */
  receivesError(): this {
    return this.receives(this.loser({ data: [0] })).stuffError();
  }

  /** The node sends a frame as far as a bit error in its data field. */
  sendsError(): this {
    return this.sends(this.frame()).flip('data', this.random().int(1, 8));
  }

  /** The node loses to a frame, and receives it as far as a stuff error in its data field. */
  losesToError(): this {
    return this.losesTo(this.winner({ data: [0] })).stuffError();
  }

  /** The latest frame has a CRC error: no ACK, and all that is left is the wait for the flag. */
  withholdsAck(): this {
    this.bit('ack').node = 1;
    return (this.fd ? this.secondAckBit(1) : this).upTo('ack-delimiter');
  }

  /** Nobody acknowledges the node's latest frame. It ends where the flag is due. */
  getsNoAck(): this {
    this.bit('ack').tester = 1;
    return this.fd ? this.secondAckBit(1).upTo('ack', 2) : this.upTo('ack');
  }

  /** In an FD frame it takes a two-bit ACK before a 0 is in the delimiter. */
  flipAckDelimiter(): this {
    return (this.fd ? this.secondAckBit(0) : this).flip('ack-delimiter');
  }

  /** A 0 in the first bit of the intermission, and the flag that it calls for. */
  overloads(): this {
    return this.flip('intermission').overloadFlag();
  }

  /** The node starts an active flag this many times, and hears a 1 in the first bit of each. */
  failsFlags(count: number): this {
    for (let n = 0; n < count; n++) this.activeFlag().flip('active-flag');
    return this;
  }

  /** Takes REC from 0 to 9, 17, 25 or so on. */
  fromRec(rec: number): this {
    const zeros = Math.max(1, rec - 9);
    this.receivesError().activeFlag().dominant(zeros).delimiter();
    this.isPassive = rec >= PASSIVE_FROM;
    return this.expectState({ rec });
  }

  /** Takes TEC from 0 past the value, and good frames take it back down. */
  fromTec(tec: number): this {
    const peak = 8 * Math.ceil((tec + 1) / 8);
    this.sendsError()
      .activeFlag()
      .dominant(peak - 8)
      .delimiter();
    for (let count = peak; count > tec; count--) {
      this.isPassive = count >= PASSIVE_FROM;
      if (this.isPassive) this.suspend();
      if (count === peak) this.resends();
      else this.sends(this.frame());
    }
    this.isPassive = tec >= PASSIVE_FROM;
    return this.expectState({ tec });
  }

  passiveByRec(): this {
    return this.fromRec(PASSIVE_REC);
  }

  passiveByTec(): this {
    return this.fromTec(PASSIVE_TEC);
  }

  private stuffError(): this {
    return this.flip(this.stuffBits('dynamic', 'data')[0]);
  }

  private expectState(counters: { tec?: number; rec?: number }): this {
    const errorState = this.isPassive ? 'passive' : 'active';
    return this.expect({ ...counters, errorState }).endOfSetUp();
  }
}

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, n) => first + n);
}

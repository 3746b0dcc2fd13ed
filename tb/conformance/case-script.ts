import {
  dataLength,
  encodeFrame,
  type Field,
  type Frame,
  type FrameFields,
  type Level,
  makeFrame,
  type WireBit,
} from '../../model/can/index.js';
import type { Random } from '../sim/index.js';
import type { NamedTiming } from './adapter.js';
import type { ExpectedStatus } from './bit.js';
import { type Limit, limitOf } from './check-adapter.js';
import { type Choices, formatPins, type Options } from './choices.js';
import { NotApplicable } from './errors.js';
import { Script } from './script.js';
import { type Compensation, iptOf, type NodeDescription, type Traits } from './traits.js';

export const LEVELS: readonly Level[] = [0, 1];
/** Long enough for a frame that should not be sent again to show, also after a suspend. */
const CLOSING_BITS = 12;
const CONFINED: readonly Field[] = ['passive-flag', 'suspend', 'bus-off'];
const PASSIVE_FROM = 128;
const PASSIVE_REC = 137;
/** A node may stop counting once REC has made it passive. */
export const ANY_PASSIVE_REC = [PASSIVE_FROM, Infinity] as const;
/** Far enough above 127 for the node to stay passive through the good frames of a case. */
export const PASSIVE_TEC = 135;
const MOST_DRAWS = 10_000;
/** Leaves room on both sides, for frames that win against it and frames that lose. */
const USUAL_IDS = [0x100, 0x3ff] as const;

/** A script that knows which variant it is, and for what node and timing. */
export class CaseScript extends Script {
  private draws = 0;

  constructor(
    readonly node: NodeDescription,
    readonly timing: NamedTiming,
    traits: Traits,
    readonly format: Frame['format'],
    private readonly choices: Choices,
    private readonly seeds: Random,
  ) {
    super({ nominal: timing.nominal, data: timing.data }, traits);
  }

  get ipt(): number {
    return iptOf(this.node);
  }

  get fd(): boolean {
    return this.format === 'fd';
  }

  /**
   * A new stream, which depends only on the seed, the case and the choices so far. The timing is
   * not one of those, so that a failure at one timing alone is due to that timing.
   */
  random(): Random {
    return this.seeds.fork(`${formatPins({ ...this.choices.made, timing: '' })} ${this.draws++}`);
  }

  /** Makes one variant of the case for each option. */
  each<const T>(label: string, options: Options<T>): T {
    return this.choices.choose(label, options);
  }

  /** Makes a variant for each of these bits of a field, and flips that bit. */
  flipEach(field: Field, numbers: readonly number[]): this {
    return this.flip(field, this.each('bit', numbers));
  }

  /** The same, with the error frame that the flipped bit calls for. */
  errorInEach(field: Field, numbers: readonly number[]): this {
    return this.flipEach(field, numbers).errorFrame();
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

  /** Ends the script, and rules it out if it asks for more than the node has. */
  finish(): this {
    const { node, settings, loopDelay, bits, traits } = this.close(CLOSING_BITS);
    for (const frame of this.requests) this.allows('cannotSend', frame);
    for (const { delivers, passage } of bits) {
      if (delivers) this.allows('cannotReceive', passage.frame);
    }
    if (node.capabilities.faultConfinement === false) {
      this.needs(!bits.some(({ field }) => CONFINED.includes(field)), 'fault confinement');
    }
    // Without delay compensation, a node must hear each bit that it sends by its sample point.
    const compensates = (settings.tdcOffset ?? settings.fixedSsp) !== undefined;
    const fits = bits.every(
      ({ node: level, rate }) =>
        level === 1 ||
        (compensates && rate !== settings.nominal) ||
        traits.latency + loopDelay <= rate.tseg1 * rate.prescaler,
    );
    return this.needsRoom(fits, "the node's own bits to return by their sample point");
  }

  /** Sets the nominal SJW to 1. It must come before the first bit. */
  narrowsSjw(): this {
    const { timing, settings } = this;
    if (settings.nominal.sjw === 1) return this;
    this.needs(typeof this.node.design !== 'function', 'an SJW of 1, and parameters set this one');
    const nominal = { ...settings.nominal, sjw: 1 };
    this.settings = { ...settings, nominal };
    return this.allows('cannotUse', { ...timing, nominal });
  }

  /**
   * Turns delay compensation on, with an SSP at the sample point of the delayed bit. Gives the
   * quanta by which the node hears its data bits late.
   */
  compensates(way: Compensation, loopDelay: number): number {
    const { data } = this.settings;
    const { delayCompensation } = this.node.capabilities;
    this.needs(delayCompensation?.includes(way), `a ${way} secondary sample point`);
    this.needsRoom(data.prescaler <= 2, 'delay compensation, with its data prescaler above 2');
    this.loopDelay = loopDelay;
    const delay = Math.round(this.traits.latency) + loopDelay;
    const ssp = (1 + data.tseg1) * data.prescaler - 1 + (way === 'fixed' ? delay : 0);
    const asked = ssp - this.traits.sspOffset[way];
    this.needsRoom(asked >= 0, "the offset of the node's secondary sample point");
    this.settings = { ...this.settings, [way === 'fixed' ? 'fixedSsp' : 'tdcOffset']: asked };
    return delay / data.prescaler;
  }

  /**
   * A frame of this variant's format. By default it has random content and BRS, and is as short as
   * the node can send it.
   */
  frame(fields: Partial<FrameFields> = {}, random = this.random()): Frame {
    const frame = this.drawFrame(fields, random);
    const fits = (each: Frame): boolean => !limitOf(this.node, 'cannotSend', each);
    if (fields.dlc !== undefined || frame.remote || fits(frame)) return frame;
    const longer = range(frame.dlc + 1, 8).map((dlc) =>
      makeFrame({ ...frame, dlc, data: [...frame.data, ...random.bytes(dlc - frame.dlc)] }),
    );
    return longer.find(fits) ?? frame;
  }

  private drawFrame(fields: Partial<FrameFields>, random: Random): Frame {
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

  /** The node receives a frame as far as a stuff error in a byte of its data. */
  receivesError(byte = 0): this {
    return this.receives(this.loser({ data: [...Array(byte).fill(0x55), 0] })).stuffError();
  }

  /** The node sends a frame as far as a bit error inside a byte: by default, of each level. */
  sendsError(byte = 0, level = this.each('sent', LEVELS)): this {
    this.sends(this.frame({ data: Array(byte + 1).fill(0x55) }));
    const bits = range(1, 7).map((number) => this.bit('data', 8 * byte + number));
    return this.flip(this.random().pick(bits.filter(({ node }) => node === level)));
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

  /** The node receives a good frame, and then sends an overload flag. */
  receivesOverload(): this {
    return this.receives(this.frame()).overloads();
  }

  /** The node sends a good frame, and then an overload flag. */
  sendsOverload(): this {
    return this.sends(this.frame()).overloads();
  }

  /** The node starts an active flag this many times, and hears a 1 in the first bit of each. */
  failsFlags(count: number): this {
    for (let n = 0; n < count; n++) this.activeFlag().flip('active-flag');
    return this;
  }

  /** Takes REC from 0 to 9, 17, 25 or so on. */
  fromRec(rec: number): this {
    const zeros = Math.max(1, rec - 9);
    this.receivesError().longErrorFrame(zeros);
    this.isPassive = rec >= PASSIVE_FROM;
    return this.expectState({ rec: this.isPassive ? ANY_PASSIVE_REC : rec });
  }

  /** Takes TEC from 0 past the value, and good frames take it back down. */
  fromTec(tec: number): this {
    const peak = 8 * Math.ceil((tec + 1) / 8);
    this.sendsError(0, 1).longErrorFrame(peak - 8);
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

  private allows(limit: Limit, subject: Frame | NamedTiming): this {
    const reason = limitOf(this.node, limit, subject);
    if (reason) throw new NotApplicable(reason);
    return this;
  }

  private stuffError(): this {
    return this.flip(this.stuffBits('dynamic', 'data')[0]);
  }

  private expectState(counters: ExpectedStatus): this {
    const errorState = this.isPassive ? 'passive' : 'active';
    return this.expect({ ...counters, errorState }).endOfSetUp();
  }
}

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, n) => first + n);
}

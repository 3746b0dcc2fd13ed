import {
  encodeFrame,
  type Field,
  type Frame,
  type Level,
  makeFrame,
  type StuffKind,
  type WireBit,
} from '../../model/can/index.js';
import type { Settings } from './adapter.js';
import { Bit, type ExpectedStatus, type HostAction, type Passage } from './bit.js';
import type { Traits } from './traits.js';

export const FLAG_BITS = 6;
const DELIMITER_BITS = 8;
const INTERMISSION_BITS = 3;
const SUSPEND_BITS = 8;

/** Short, and free of all that a case could be about. */
const CALIBRATION_FRAME = makeFrame({ id: 0x2a5, data: [0x55] });

/** A bit, or the field of the latest bit with some number. Numbers count from 1. */
type Place = Bit | Field;

/** All that happens on the bus in one variant of a case, bit by bit. Each call adds or alters bits. */
export class Script {
  readonly bits: Bit[] = [];
  /** Clock cycles from the TX pin back to the RX pin. */
  loopDelay = 0;
  /** Decides the ESI bit of the node's frames. */
  isPassive = false;
  /** The frames that the host asks the node to send. */
  readonly requests: Frame[] = [];
  private passage: Passage = { number: 0, frame: CALIBRATION_FRAME, direction: 'to' };
  private pending: Frame | undefined;

  constructor(
    public settings: Settings,
    readonly traits: Traits,
  ) {}

  bit(place: Place, number = 1): Bit {
    if (place instanceof Bit) return place;
    const found = this.bits.findLast(
      ({ field, index, stuff }) => field === place && index === number - 1 && stuff === undefined,
    );
    if (!found) throw new RangeError(`The script has no bit ${number} of ${place}`);
    return found;
  }

  before(bit: Bit): Bit {
    return this.bits[this.bits.lastIndexOf(bit) - 1];
  }

  /** The bits of the latest frame, and those that follow it. */
  frameBits(): Bit[] {
    return this.bits.filter(({ passage }) => passage === this.passage);
  }

  stuffBits(kind: StuffKind = 'dynamic', field?: Field): Bit[] {
    return this.frameBits().filter(
      (bit) => bit.stuff === kind && bit.field === (field ?? bit.field),
    );
  }

  // Frames. Each comes with its intermission.

  /** The tester sends a frame. The node must acknowledge and deliver it. */
  receives(frame: Frame, wire: readonly WireBit[] = encodeFrame(frame)): this {
    if (this.bits.length === 0 && frame !== CALIBRATION_FRAME) this.calibrate();
    this.addFrame(frame, wire, 'to');
    this.bit('eof', 7).delivers = true;
    return this;
  }

  /** The tester sends a frame and acknowledges it. The node must take no part. */
  ignores(frame: Frame): this {
    this.receives(frame);
    Object.assign(this.bit('ack'), { node: 1, tester: 0 });
    this.bit('eof', 7).delivers = false;
    return this;
  }

  /** The host requests a frame, and the node sends it when it likes. The tester acknowledges. */
  sends(frame: Frame): this {
    this.pending = frame;
    this.requests.push(frame);
    this.resends().bit('sof').request = frame;
    return this;
  }

  /** The node starts its pending frame in the very next bit. */
  resends(): this {
    const frame = this.ownFrame();
    return this.addFrame(frame, encodeFrame(frame), 'from');
  }

  /** The tester sends an SOF, and the node goes on from there with its pending frame. */
  joins(): this {
    Object.assign(this.resends().bit('sof'), { node: 1, tester: 0 });
    return this;
  }

  /** The host requests a second frame once the latest has started. It becomes the pending one. */
  queues(frame: Frame): this {
    this.pending = frame;
    this.requests.push(frame);
    return this.act({ kind: 'send', frame }, this.bit('sof'));
  }

  /** The node's latest frame meets one that wins the arbitration, and which it must receive. */
  losesTo(winner: Frame): this {
    const own = this.bits.splice(this.bits.lastIndexOf(this.bit('sof')));
    const first = this.bits.length;
    this.passage = { ...this.passage, number: this.passage.number - 1 };
    this.addFrame(winner, encodeFrame(winner), 'to');
    this.bit('eof', 7).delivers = true;
    this.bits[first].request = own[0].request;
    for (let n = 0; own[n].node === this.bits[first + n].tester; n++) {
      this.bits[first + n].node = own[n].node;
    }
    return this;
  }

  /** Makes the latest ACK slot two bits long. The node sends 1 in the second. */
  secondAckBit(tester: Level): this {
    const bit = this.makeBit('ack', 1, 1, tester);
    const place = this.bits.lastIndexOf(this.bit('ack')) + 1;
    this.bits.splice(place, this.bits[place]?.field === 'ack' ? 1 : 0, bit);
    return this;
  }

  // What comes between frames.

  activeFlag(): this {
    return this.run('active-flag', FLAG_BITS, 0, 1);
  }

  overloadFlag(): this {
    return this.run('overload-flag', FLAG_BITS, 0, 1);
  }

  /** The flag lasts as long as `levels`, which the tester drives. Spaces carry no meaning. */
  passiveFlag(levels = '111111'): this {
    this.isPassive = true;
    for (const [index, level] of [...levels.replaceAll(' ', '')].entries()) {
      this.bits.push(this.makeBit('passive-flag', index, 1, level === '0' ? 0 : 1));
    }
    return this;
  }

  /** The tester prolongs the latest flag, while the node sends 1s. */
  dominant(count: number): this {
    const { field, index } = this.last;
    return this.run(field, count, 1, 0, index + 1);
  }

  /** The delimiter of the latest flag, and the intermission. */
  delimiter(): this {
    const field = this.last.field === 'overload-flag' ? 'overload-delimiter' : 'error-delimiter';
    return this.run(field, DELIMITER_BITS).run('intermission', INTERMISSION_BITS);
  }

  errorFrame(): this {
    return this.activeFlag().delimiter();
  }

  /** The tester prolongs the flag by so many bits. */
  longErrorFrame(zeros: number): this {
    return this.activeFlag().dominant(zeros).delimiter();
  }

  passiveErrorFrame(levels?: string): this {
    return this.passiveFlag(levels).delimiter();
  }

  overloadFrame(): this {
    return this.overloadFlag().delimiter();
  }

  suspend(count = SUSPEND_BITS): this {
    return this.run('suspend', count);
  }

  /** Bits in which the node must send 1s. */
  silence(field: 'idle' | 'integration' | 'bus-off', count: number, tester: Level = 1): this {
    if (this.bits.length === 0) this.calibrate();
    return this.run(field, count, 1, tester);
  }

  // Alterations.

  /** Drops all that follows a bit. If that is in the data phase, the phase ends at its sample. */
  upTo(place: Place, number?: number): this {
    const bit = this.bit(place, number);
    this.bits.length = this.bits.lastIndexOf(bit) + 1;
    const { nominal } = this.settings;
    if (bit.laterRate === nominal) return this;
    bit.switchRate(nominal);
    if (bit.field !== 'brs') bit.phase2 += this.traits.rateSwitchDelay / nominal.prescaler;
    return this;
  }

  /** Makes the node hear the wrong level in a bit, and drops all that follows. */
  flip(place: Place, number?: number): this {
    return this.upTo(this.bit(place, number).invert());
  }

  /** A 0 in the last bit of the delimiter just added, and the overload frame that it calls for. */
  overloadsInDelimiter(): this {
    return this.flip(this.before(this.bit('intermission'))).overloadFrame();
  }

  /** A falling edge comes `error` quanta before a bit is due. The node must follow it up to SJW. */
  early(bit: Bit, error: number): Bit {
    const jump = Math.min(error, bit.rate.sjw);
    this.before(bit).shorten(jump);
    // The bus is dominant already, so the node's own edge may come at any time up to the sample.
    bit.lead = error - jump;
    bit.lag = bit.sp - 1;
    return bit.force(0, jump - error, bit.sp);
  }

  /** A falling edge comes `error` quanta into a bit. The node must follow it up to SJW. */
  late(bit: Bit, error: number): Bit {
    return bit.stretch(Math.min(error, bit.rate.sjw)).force(1, 0, error).force(0, error);
  }

  // The host.

  /** Reads the counters and the state, starting at the end of a bit: by default the latest. */
  expect(expected: ExpectedStatus, after: Bit = this.last): this {
    return this.act({ kind: 'status', expected }, after);
  }

  /** The bus stays dominant until the host has asked for recovery, so the count starts from there. */
  recovers(): this {
    this.silence('bus-off', 1, 0).act({ kind: 'recover' }).silence('bus-off', 1, 0);
    this.last.waitsForHost = true;
    return this;
  }

  /** Marks all so far as the way to the state that the case starts from, and lets the host finish. */
  endOfSetUp(): this {
    this.silence('idle', 1).last.waitsForHost = true;
    for (const bit of this.bits) bit.isSetUp = true;
    return this;
  }

  /** A bus on which the node must stay silent, and the frames that it must have delivered. */
  close(idleBits: number): this {
    return this.silence('idle', idleBits).act({ kind: 'receive' });
  }

  get last(): Bit {
    return this.bits[this.bits.length - 1];
  }

  /** Only an edge of the node's own shows where its quanta lie, so it is asked for an ACK. */
  calibrate(): this {
    this.receives(CALIBRATION_FRAME).bit('ack').calibrates = true;
    return this.act({ kind: 'receive' }).endOfSetUp();
  }

  private ownFrame(): Frame {
    const frame = this.pending;
    if (!frame) throw new RangeError('The node has no frame pending');
    return { ...frame, esi: frame.format === 'fd' && this.isPassive };
  }

  private addFrame(frame: Frame, wire: readonly WireBit[], direction: Passage['direction']): this {
    const { nominal, data } = this.settings;
    this.passage = { number: this.passage.number + 1, frame, direction };
    let rate = nominal;
    for (const label of wire) {
      const receiver = label.field === 'ack' ? 0 : 1;
      const bit =
        direction === 'from'
          ? new Bit(label, label.level, receiver, rate, this.passage)
          : new Bit(label, receiver, label.level, rate, this.passage);
      if (label.field === 'brs' && frame.brs) rate = data;
      if (label.field === 'crc-delimiter') rate = nominal;
      bit.switchRate(rate);
      this.bits.push(bit);
    }
    if (frame.format === 'fd' && this.traits.fdAckBits === 2) this.secondAckBit(1);
    return this.run('intermission', INTERMISSION_BITS);
  }

  private run(field: Field, count: number, node: Level = 1, tester: Level = 1, first = 0): this {
    for (let n = 0; n < count; n++) this.bits.push(this.makeBit(field, first + n, node, tester));
    return this;
  }

  private makeBit(field: Field, index: number, node: Level, tester: Level): Bit {
    const label = { field, index, stuff: undefined };
    return new Bit(label, node, tester, this.settings.nominal, this.passage);
  }

  private act(action: HostAction, after: Bit = this.last): this {
    after.actions = [...after.actions, action];
    return this;
  }
}

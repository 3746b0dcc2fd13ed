import { plural } from '../../base/text.js';
import { type Clock, Fifo, type Offload, warnOfUnknownOptions } from '../../sim/index.js';
import { BusAgent, CREATE_OFFLOAD, type Pending } from '../bus-agent.js';
import type { MasterOptions } from '../bus-master.js';
import type { Channel } from '../channel.js';
import { checkedBytes, checkFits, laneMask, strobeOf, type Word, wordOf } from '../words.js';
import { type StreamBeat, type StreamPins, streamPins } from './pins.js';

export interface AxiStreamSendOptions {
  readonly id?: Word;
  readonly dest?: Word;
  /** For all beats, or one for each. */
  readonly user?: Word | readonly Word[];
  /** One for each bit of TKEEP that the bytes take up: false makes a null byte. */
  readonly keep?: ArrayLike<boolean | number>;
}

const SEND_OPTIONS = { id: true, dest: true, user: true, keep: true } as const;

interface Frame {
  readonly pending: Pending;
  readonly bytes: Uint8Array;
  readonly id: Word;
  readonly dest: Word;
  readonly user: Word | readonly Word[];
  readonly keep: readonly boolean[] | undefined;
  readonly beats: number;
  offered: number;
}

/** Sends frames into a design, in their order. Those that are queued follow without a gap. */
export class AxiStreamSource extends BusAgent {
  private readonly pins: StreamPins;
  private readonly stream: Channel<StreamBeat>;
  private readonly frames = new Fifo<Frame>();

  constructor(dut: object, prefix: string, clock: Clock, options: MasterOptions = {}) {
    super(dut, prefix, clock, options, { kind: 'an AxiStreamSource', options: ['stall'] });
    this.pins = streamPins(this.ports);
    this.stream = this.channel<StreamBeat>('sender', this.pins);
    const offload = this[CREATE_OFFLOAD](AxiStreamSource.prototype.onEdge, false);
    if (offload) this.#offloadBeats(offload);
    this.start();
  }

  /** Resolves when the last beat has passed. The first byte goes to the lowest lane. */
  send(bytes: ArrayLike<number>, options: AxiStreamSendOptions = {}): Promise<void> {
    return this.attempt(() => {
      warnOfUnknownOptions(this.sim.log, 'send', options, SEND_OPTIONS);
      const copy = checkedBytes(bytes, 'send');
      const { beats, id, dest, user, keep } = this.checked(copy, options);
      const title = `the sending of ${plural(bytes.length, 'byte')}`;
      const pending = this.pending(title, () => this.needOf(frame));
      const frame: Frame = { pending, bytes: copy, id, dest, user, keep, beats, offered: 0 };
      this.frames.push(frame);
      return frame.pending.promise;
    });
  }

  protected onEdge(): boolean {
    const { frames, stream } = this;
    if (stream.sent() && frames.first?.offered === frames.first?.beats)
      frames.shift()?.pending.resolve();
    if (frames.first && stream.mayOffer()) stream.offer(this.nextBeat(frames.first));
    return frames.length > 0;
  }

  protected override onReset(): void {
    if (this.frames.first?.offered) this.frames.shift()?.pending.cutShort();
  }

  /** The kernel offers the beats between the first and the last of a frame. */
  #offloadBeats(offload: Offload): void {
    const { frames, stream, pins } = this;
    const channel = offload.sender(pins);
    const { keep, strb } = pins.payload;
    const whole = laneMask(0, (keep ?? strb)?.width ?? 0);
    offload.start({
      prepare: () => {
        if (!stream.isHeld) return false;
        const { bytes, beats, offered, id, dest, user, keep } = frames.first as Frame;
        const count = keep || typeof user === 'object' ? 0 : beats - offered - 1;
        const sideband = { keep: whole, strb: whole, id, dest, user };
        channel.send(bytes, offered * pins.beatBytes, count, sideband);
        return true;
      },
      catchUp: () => {
        (frames.first as Frame).offered += channel.moved;
      },
    });
  }

  private needOf(frame: Frame): string {
    if (frame !== this.frames.first) return 'its turn';
    const beat = Math.max(frame.offered, 1);
    return `${this.stream.ready?.name ?? 'a clock edge'} for beat ${beat} of ${frame.beats}`;
  }

  private checked(bytes: Uint8Array, { id = 0, dest = 0, user = 0, keep }: AxiStreamSendOptions) {
    const { payload, beatBytes, laneBytes } = this.pins;
    const { length } = bytes;
    const beats = Math.max(1, Math.ceil(length / beatBytes));
    if (length % laneBytes !== 0 || (length === 0 && !(payload.keep && payload.last))) {
      const why = payload.keep
        ? `a bit of ${payload.keep.name} stands for`
        : 'without TKEEP, a beat has';
      throw new RangeError(
        `${this.name} cannot carry ${plural(length, 'byte')}: ${why} ${plural(laneBytes, 'byte')}`,
      );
    }
    this.#checkField('id', id);
    this.#checkField('dest', dest);
    for (const value of Array.isArray(user) ? user : [user]) this.#checkField('user', value);
    if (typeof user === 'object' && user.length !== beats) {
      throw new RangeError(`user has ${plural(user.length, 'value')} for ${plural(beats, 'beat')}`);
    }
    if (keep && !payload.keep) throw new RangeError(`${this.name} has no tkeep`);
    if (keep && keep.length !== length / laneBytes) {
      throw new RangeError(`keep has ${plural(keep.length, 'flag')}, not ${length / laneBytes}`);
    }
    const { width, name } = payload.data;
    for (let start = 0; width % 8 !== 0 && start < length; start += beatBytes) {
      checkFits(wordOf(bytes.subarray(start, start + beatBytes)), width, name);
    }
    const users = typeof user === 'object' ? [...user] : user;
    return { beats, id, dest, user: users, keep: keep && Array.from(keep, Boolean) };
  }

  #checkField(name: 'id' | 'dest' | 'user', value: Word): void {
    const pin = this.pins.payload[name];
    if (pin) checkFits(value, pin.width, pin.name);
    else if (Number(value) !== 0) throw new RangeError(`${this.name} has no t${name}`);
  }

  private nextBeat(frame: Frame): StreamBeat {
    const { payload, beatBytes, laneBytes } = this.pins;
    const { id, dest, user } = frame;
    const beat = frame.offered++;
    const start = beat * beatBytes;
    const end = Math.min(start + beatBytes, frame.bytes.length);
    const keep = frame.keep
      ? strobeOf(frame.keep.slice(start / laneBytes, (start + beatBytes) / laneBytes))
      : laneMask(0, (end - start) / laneBytes);
    return {
      data: wordOf(frame.bytes, start, end),
      keep,
      strb: payload.keep ? keep : laneMask(0, payload.strb?.width ?? 0),
      last: frame.offered === frame.beats ? 1 : 0,
      id,
      dest,
      user: typeof user === 'object' ? user[beat] : user,
    };
  }
}

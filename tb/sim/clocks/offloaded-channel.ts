// The TypeScript end of `Channel` in kernel/offload.h.
import { type ChannelMemory, wordsOf } from '../kernel.js';
import { wordsOfValue } from '../signals/values.js';

type Word = number | bigint;

interface Pin {
  readonly width: number;
}

export interface OffloadedPins {
  readonly valid: Pin;
  readonly ready: Pin | undefined;
  /** `data` goes to or from the buffer. The other pins, the sideband, must keep given values. */
  readonly payload?: { readonly [field: string]: Pin | undefined };
}

/** A value for each pin of the sideband. One that it lacks is 0. */
type Sideband = object;

const Mode = { Ignore: 0, Send: 1, SendLast: 2, Receive: 3, Refuse: 4 } as const;

const MODE = 2;
const LIMIT = 3;
const MOVED = 4;
const SIDEBAND = 5;
export const SIDEBAND_WORDS = 32;

/** Tells the kernel what an agent would do on a channel, and the agent what has been done. */
export class OffloadedChannel {
  /** How many beats the buffer holds. */
  readonly capacity: number;
  private readonly words: Int32Array;
  private readonly times: Float64Array;
  private readonly buffer: Uint8Array;
  private limit = 0;

  constructor(
    { state, buffer }: ChannelMemory,
    private readonly beatBytes: number,
    private readonly sideband: readonly { readonly field: string; readonly width: number }[],
  ) {
    this.words = wordsOf(state);
    this.times = new Float64Array(state.buffer, state.byteOffset, 1);
    this.buffer = new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
    this.capacity = Math.floor(buffer.length / beatBytes);
  }

  /** How many beats have left the buffer for the pins, or the pins for the buffer. */
  get moved(): number {
    return this.words[MOVED];
  }

  /** Their bytes, until the kernel runs again. */
  get received(): Uint8Array {
    return this.buffer.subarray(0, this.moved * this.beatBytes);
  }

  /** The edge at which the first of them was received. */
  get firstTime(): number {
    return this.times[0];
  }

  /** Sender: a beat is on the pins. */
  get isHeld(): boolean {
    return this.words[MODE] !== Mode.Ignore;
  }

  /** The agent does not look at the channel. */
  ignore(): void {
    this.set(Mode.Ignore);
  }

  /** Sender: the agent is called when the beat on the pins passes, if it holds one. */
  hold(isHeld: boolean): void {
    this.set(isHeld ? Mode.Send : Mode.Ignore);
  }

  /** Sender: when the beat on the pins passes, VALID falls and nothing else happens. */
  holdLast(isHeld: boolean): void {
    this.set(isHeld === true ? Mode.SendLast : Mode.Ignore);
  }

  /** Sender: up to `beats` beats from `bytes[start]` on follow the one on the pins. */
  send(bytes: Uint8Array, start: number, beats: number, sideband: Sideband): void {
    const limit = this.limitOf(beats, sideband);
    if (limit > 0) this.buffer.set(bytes.subarray(start, start + limit * this.beatBytes));
    this.set(Mode.Send, limit);
  }

  /** Receiver: READY keeps this level, and the agent is called when a beat passes. */
  wait(isReady: boolean): void {
    this.set(isReady === true ? Mode.Receive : Mode.Refuse);
  }

  /** Receiver: READY stays high, and up to `beats` beats go into the buffer. */
  receive(beats: number, sideband: Sideband): void {
    this.set(Mode.Receive, this.limitOf(beats, sideband));
  }

  private set(mode: number, limit = 0): void {
    const { words } = this;
    words[MODE] = mode;
    if (limit === 0 && this.limit === 0) return;
    words[LIMIT] = this.limit = limit;
    words[MOVED] = 0;
  }

  /** Notes the sideband. No beat can have a value that does not fit its pin. */
  private limitOf(beats: number, values: Sideband): number {
    if (beats <= 0) return 0;
    let at = SIDEBAND;
    for (const { field, width } of this.sideband) {
      const value = (values as Record<string, Word | undefined>)[field] ?? 0;
      if (width <= 32) {
        if (value > -1 >>> (32 - width)) return 0;
        this.words[at++] = Number(value);
      } else {
        if (value >= 2 ** width) return 0;
        for (const word of wordsOfValue(BigInt(value), width)) this.words[at++] = word;
      }
    }
    return Math.min(beats, this.capacity);
  }
}

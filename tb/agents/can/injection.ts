import { type BitPosition, CanUsageError } from '../../../model/can/index.js';
import type { Simulation } from '../../sim/index.js';
import type { BusTap, CanBus } from './bus.js';
import { Callbacks } from './callbacks.js';
import { checkCount, wholeDuration } from './checks.js';
import { type BitMatcher, checkTarget, type FaultTarget, matcherFor } from './fault-target.js';
import type { ExpectedBit } from './monitor.js';
import type { Forcing, Override } from './overrides.js';

export interface Fault {
  readonly at: FaultTarget;
  /** What happens to the level there. The default is `invert`. */
  readonly force?: Forcing;
  /** How many bits it lasts. The default is 1. */
  readonly bits?: number;
  /** Instead of whole bits: a pulse that starts at a fraction of the bit, and lasts picoseconds. */
  readonly glitch?: { readonly at: number; readonly duration: number };
  /** Disturbs only what this tap hears. */
  readonly tap?: BusTap;
  /** How many frames in a row it applies to, retransmissions included. The default is 1. */
  readonly frames?: number;
}

export interface FaultHit {
  readonly position: BitPosition;
  readonly wireBit: number;
  /** When the disturbance began. */
  readonly time: number;
}

/** An armed fault. */
export interface Injection {
  /** The number of frames that it has disturbed. */
  readonly hits: number;
  /** Resolves when it is over, with its last hit; undefined if no frame had such a bit. */
  done(): Promise<FaultHit | undefined>;
  cancel(): void;
}

/** One fault's way through its frames. The injector tells it of bits, and wakes it at `dueAt`. */
export class ArmedFault {
  hits = 0;
  /** When the disturbance must begin or end. */
  dueAt = Infinity;
  private framesLeft: number;
  /** Set while its bit is still to come in the current frame. */
  private matcher: BitMatcher | undefined = undefined;
  private aimedAt: FaultHit | undefined = undefined;
  private lastHit: FaultHit | undefined = undefined;
  private override: Override | undefined = undefined;
  private bitsLeft = 0;
  private endsAt = 0;
  private readonly doneCallbacks = new Callbacks<FaultHit | undefined>();

  constructor(
    private readonly sim: Simulation,
    private readonly bus: CanBus,
    private readonly fault: Fault,
  ) {
    const { at, bits = 1, frames = 1, glitch } = fault;
    checkTarget(at);
    checkCount(bits, 1, 'bits');
    checkCount(frames, 1, 'frames');
    if (glitch && !(glitch.at >= 0 && glitch.at < 1)) {
      throw new CanUsageError(`A glitch starts at a fraction from 0 to below 1, not ${glitch.at}`);
    }
    if (glitch) wholeDuration(glitch.duration, 'A glitch');
    this.framesLeft = frames;
  }

  get finished(): boolean {
    return this.framesLeft === 0 && this.matcher === undefined && this.aimedAt === undefined;
  }

  frameStarts(): void {
    this.matcher = undefined;
    if (this.framesLeft === 0 || this.aimedAt !== undefined) return;
    this.framesLeft--;
    this.matcher = matcherFor(this.fault.at);
  }

  /** The bus is idle again. If there was no frame after all, it does not count. */
  frameEnds(wasGlitch: boolean): void {
    if (wasGlitch && this.matcher !== undefined) this.framesLeft++;
    this.matcher = undefined;
  }

  /** A bit has been sampled, or a frame has begun; `next` is the bit to come. */
  expect(next: ExpectedBit, wireBit: number): void {
    const { glitch, bits = 1 } = this.fault;
    const length = next.end - next.start;
    if (this.override !== undefined && glitch === undefined && this.bitsLeft > 0) {
      // Rate switches and resynchronisation move the end, so it is worked out anew for each bit.
      this.dueAt = next.start + --this.bitsLeft * length;
    } else if (this.matcher?.(next, wireBit)) {
      this.matcher = undefined;
      this.bitsLeft = bits;
      this.dueAt = Math.max(next.start + Math.round((glitch?.at ?? 0) * length), this.sim.now);
      this.endsAt = glitch ? this.dueAt + Math.round(glitch.duration) : next.start + bits * length;
      this.aimedAt = { position: next.position, wireBit, time: this.dueAt };
    }
  }

  /** Begins or ends the disturbance. */
  wake(): void {
    if (this.override !== undefined) {
      this.release();
      return;
    }
    this.hits++;
    this.lastHit = this.aimedAt;
    this.dueAt = this.endsAt;
    this.override = (this.fault.tap ?? this.bus).force(this.fault.force ?? 'invert');
  }

  cancel(): void {
    this.framesLeft = 0;
    this.matcher = undefined;
    this.release();
  }

  done(): Promise<FaultHit | undefined> {
    return this.sim.wait('a frame for an armed CAN fault', (resolve) => {
      if (this.finished) resolve(this.lastHit);
      else this.doneCallbacks.once(resolve);
    });
  }

  announceDone(): void {
    this.doneCallbacks.call(this.lastHit);
  }

  private release(): void {
    const override = this.override;
    this.override = this.aimedAt = undefined;
    this.dueAt = Infinity;
    override?.release();
  }
}

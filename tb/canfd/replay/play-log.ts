import type { Frame } from '../../../model/can/index.js';
import type { PartnerNode } from '../../agents/can/index.js';
import { readPaused } from '../../agents/can/read-paused.js';
import { plural } from '../../base/text.js';
import { formatTime } from '../../sim/index.js';
import type { LoggedFrame } from '../../traffic/index.js';
import type { CoreBench } from '../bench.js';
import { checkPlayedTime, KEPT_IDLE_BITS, type Timeline } from './timeline.js';

export interface LogPlayOptions {
  /** The core sends the frames, but for those with ESI, which its host cannot ask for. */
  readonly transmit?: boolean;
  /** Starts each frame at its recorded time, or as soon after it as the bus is free. */
  readonly timed?: boolean;
  readonly keepIdle?: boolean;
  readonly onNote: (message: string) => void;
}

/** Far more than the longest frame. */
export const PATIENCE_BITS = 5000;
/** From a request to the sample point of its SOF, on an idle bus, with room to spare. */
const START_BITS = 5;

/** Puts a log's frames on the bus in their order. Each is handed over once the one before has started. */
export class LogPlayer {
  played = 0;
  private started = 0;
  private finished = 0;
  private wake: (() => void) | undefined;
  private passiveFrames = 0;
  private lateFrames = 0;
  private worstDelay = 0;
  private readonly origin: number;

  constructor(
    private readonly bench: CoreBench,
    private readonly partner: PartnerNode,
    private readonly timeline: Timeline,
    private readonly options: LogPlayOptions,
  ) {
    this.origin = bench.sim.now;
    partner.onEvent(({ kind }) => {
      if (kind === 'sof') this.started++;
      else if (kind === 'sent' || kind === 'received') this.finished++;
      else return;
      this.wake?.();
    });
  }

  async play(frames: AsyncIterable<LoggedFrame>): Promise<void> {
    for await (const { frame, time } of readPaused(this.bench.sim, frames)) {
      const recorded =
        this.options.timed && time !== undefined ? Math.round(time * 1e12) : undefined;
      const send = await this.prepare(frame);
      if (recorded !== undefined) await this.waitFor(recorded);
      checkPlayedTime(this.now);
      this.played++;
      await send();
      await this.until('start', () => this.started >= this.played);
      if (recorded !== undefined) this.noteDelay(this.now - this.timeline.playedTime(recorded));
    }
    await this.busIsFree();
    this.report();
  }

  private get now(): number {
    return this.bench.sim.now - this.origin;
  }

  /** Does what can be done while the frame before is on the bus, and gives the rest. */
  private async prepare(frame: Frame): Promise<() => Promise<void>> {
    const { driver } = this.bench;
    if (this.options.transmit && !frame.esi) {
      const buffer = this.played % 2;
      await driver.served(buffer);
      await driver.load(buffer, frame);
      return () => driver.request(buffer);
    }
    if (this.options.transmit) this.passiveFrames++;
    return async () => void this.partner.send(frame);
  }

  private async waitFor(recorded: number): Promise<void> {
    const { bench, timeline } = this;
    if (timeline.playedTime(recorded) <= this.now) return;
    await this.busIsFree();
    const gap = Math.max(0, timeline.playedTime(recorded) - this.now);
    const kept = this.options.keepIdle ? gap : Math.min(gap, KEPT_IDLE_BITS * bench.bitTime);
    checkPlayedTime(this.now + kept);
    await bench.sim.timer(kept);
    if (kept < gap) timeline.jump(this.now, recorded);
  }

  private busIsFree(): Promise<void> {
    return this.until('end', () => this.finished >= this.played);
  }

  private async until(what: string, isReached: () => boolean): Promise<void> {
    if (isReached()) return;
    const { sim, bitTime } = this.bench;
    const description = `the ${what} of frame ${this.played} of the log`;
    const reached = sim.wait<void>(description, (resolve) => {
      this.wake = () => isReached() && resolve();
    });
    await sim.withTimeout(reached, PATIENCE_BITS * bitTime, description);
    this.wake = undefined;
  }

  private noteDelay(delay: number): void {
    if (delay <= START_BITS * this.bench.bitTime) return;
    this.lateFrames++;
    this.worstDelay = Math.max(this.worstDelay, delay);
  }

  private report(): void {
    const { onNote } = this.options;
    if (this.passiveFrames > 0) {
      onNote(
        `The partner node sent ${plural(this.passiveFrames, 'frame')} with ESI in place of the core, ` +
          'which sets ESI only while it is error passive',
      );
    }
    if (this.lateFrames > 0) {
      const worst = formatTime(Math.round(this.worstDelay / 1e6) * 1e6);
      onNote(
        `${plural(this.lateFrames, 'frame')} started late, by up to ${worst}: ` +
          "the bus was still busy, or the log's times go backwards",
      );
    }
  }
}

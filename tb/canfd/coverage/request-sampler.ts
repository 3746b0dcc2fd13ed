import { REG } from '../../../model/canfd/registers.js';
import type { EngineStep, Scoreboard } from '../scoreboard/index.js';
import type { Collectors } from './groups.js';
import { indices } from './names.js';
import type { Attempt, Cancel } from './transmit.js';

const MSR = REG.MSR.fields;

/** Samples attempts and cancels, which takes both the host's writes and the engine's steps. */
export class RequestSampler {
  private readonly buffers: number[];
  /** The requests that nothing has ended yet, though TRR may still show others. */
  private pending = 0;
  /** When each buffer's latest request was cancelled. */
  private readonly cancelledAt: number[];
  private start = { time: 0, joined: false };

  constructor(
    private readonly collectors: Collectors,
    private readonly scoreboard: Scoreboard,
    buffers: number,
  ) {
    this.buffers = indices(buffers);
    this.cancelledAt = this.buffers.map(() => Infinity);
  }

  /** A read of TRR, or a reset, has shown that at most these are pending. */
  keep(mask: number): void {
    this.pending &= mask;
  }

  request(mask: number): void {
    if (this.scoreboard.setting(REG.MSR) & MSR.SNOOP.mask) return;
    this.pending |= mask;
    for (const buffer of this.within(mask)) this.cancelledAt[buffer] = Infinity;
  }

  cancel(mask: number, time: number, doing: Cancel['unlocked']): void {
    const place = this.scoreboard.enginePlace;
    for (const buffer of this.within(mask)) {
      const isPending = (this.pending & (1 << buffer)) !== 0;
      if (isPending) this.cancelledAt[buffer] = time;
      if (place?.buffer === buffer) {
        this.collectors.cancel.sample({ buffer, locked: place.position.field });
      } else if (place !== undefined || doing === 'Configuration mode') {
        this.collectors.cancel.sample({ buffer, unlocked: isPending ? doing : 'no request' });
      }
    }
    this.pending &= ~mask;
  }

  step({ events, buffer, time }: EngineStep): void {
    if (buffer === undefined) return;
    for (const { kind } of events) {
      if (kind === 'started') {
        this.start = { time, joined: events.some((event) => event.kind === 'sof') };
      } else if (kind === 'sent' || kind === 'arbitration-lost' || kind === 'error') {
        this.endAttempt(buffer, kind, time);
      }
    }
  }

  private endAttempt(buffer: number, result: Attempt['result'], time: number): void {
    const singleShot = (this.scoreboard.setting(REG.MSR) & MSR.DAR.mask) !== 0;
    const { joined } = this.start;
    const at = this.cancelledAt[buffer];
    const cancel = at > time ? 'none' : at < this.start.time ? 'just before SOF' : 'on the bus';
    this.collectors.attempt.sample({ buffer, result, joined, singleShot, cancel });
    if (result === 'sent' || singleShot) this.pending &= ~(1 << buffer);
  }

  private within(mask: number): number[] {
    return this.buffers.filter((buffer) => mask & (1 << buffer));
  }
}

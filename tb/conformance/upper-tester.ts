import { type Frame, formatFrame, sameFrame } from '../../model/can/index.js';
import type { Simulation, Task } from '../sim/index.js';
import type { Controller } from './adapter.js';
import type { Bit, ExpectedStatus, HostAction } from './bit.js';
import { checkFrames, checkStatus } from './check-adapter.js';
import { finding } from './findings.js';

function listFrames(frames: readonly Frame[]): string {
  return frames.length === 0 ? 'no frame' : frames.map((frame) => formatFrame(frame)).join(' ');
}

/** The host's side of a case. It makes one call at a time, while the bus goes on. */
export class UpperTester {
  checks = 0;
  private latest: Task | undefined;
  private due: Frame[] = [];

  constructor(
    private readonly sim: Simulation,
    private readonly controller: Controller,
  ) {}

  /** The next `receive` action must find this frame. */
  expectDelivery(frame: Frame): void {
    this.due.push(frame);
  }

  start(action: HostAction, after: Bit): void {
    const previous = this.latest;
    this.latest = this.sim.spawn(`the adapter's ${action.kind}()`, async () => {
      if (previous && !previous.done) await previous.join();
      await this.perform(action, after);
    });
  }

  async idle(): Promise<void> {
    await this.latest?.join();
  }

  private perform(action: HostAction, after: Bit): Promise<void> {
    switch (action.kind) {
      case 'send':
        return this.controller.send(action.frame);
      case 'recover':
        return this.controller.recover();
      case 'status':
        return this.checkStatus(action.expected, after);
      case 'receive':
        return this.checkDeliveries(after);
    }
  }

  private async checkStatus({ tec, rec, errorState }: ExpectedStatus, after: Bit): Promise<void> {
    const time = this.sim.now;
    const status = await this.controller.status();
    checkStatus(status);
    const compare = (name: string, expected: unknown, seen: unknown, holds = seen === expected) => {
      if (expected === undefined) return;
      this.checks++;
      if (!holds) this.sim.fail(finding(time, 'after', after, `${name} ${expected}`, `${seen}`));
    };
    compare('TEC', tec, status.tec);
    if (typeof rec !== 'object') compare('REC', rec, status.rec);
    else compare('REC', rec.join(' to '), status.rec, status.rec >= rec[0] && status.rec <= rec[1]);
    compare('the state', errorState, status.errorState);
  }

  private async checkDeliveries(after: Bit): Promise<void> {
    const { due } = this;
    this.due = [];
    const frames = await this.controller.receive();
    checkFrames(frames);
    this.checks++;
    if (frames.length === due.length && due.every((frame, n) => sameFrame(frame, frames[n])))
      return;
    const expected = `the host to read ${listFrames(due)}`;
    this.sim.fail(finding(this.sim.now, 'after', after, expected, listFrames(frames)));
  }
}

import { type BitTiming, cyclesPerBit, type PhaseTiming } from '../../../model/can/index.js';
import type { OptionNames } from '../../base/options.js';
import { type Alarm, warnOfUnknownOptions } from '../../sim/index.js';
import type { CanBus } from './bus.js';
import { ArmedFault, type Fault, type Injection } from './injection.js';
import { CanMonitor, type ExpectedBit, type MonitorOptions, type SeenBit } from './monitor.js';

/** The injector's monitor runs this much faster than the nodes, to find bit boundaries closely. */
const OVERSAMPLING = 16;

const OPTIONS: OptionNames<Fault> = {
  at: true,
  force: true,
  bits: true,
  glitch: true,
  tap: true,
  frames: true,
};

/** Disturbs chosen bits of the frames to come. It costs nothing while no fault is armed. */
export class FaultInjector {
  private readonly monitor: CanMonitor;
  private readonly alarm: Alarm;
  private readonly bitTime: number;
  private armed: readonly ArmedFault[] = [];
  /** The number of the next bit on the wire; undefined while no frame is followed. */
  private wireBit: number | undefined = undefined;

  constructor(
    private readonly bus: CanBus,
    { clockHz, timing }: Pick<MonitorOptions, 'clockHz' | 'timing'>,
  ) {
    this.bitTime = Math.round((cyclesPerBit(timing.nominal) * 1e12) / clockHz);
    this.alarm = bus.sim.alarm(() => this.wake());
    this.monitor = new CanMonitor(bus, { clockHz: clockHz * OVERSAMPLING, timing: refine(timing) });
    this.monitor.stop();
    this.monitor.onIdleEdge((time) => this.idleEdge(time));
    this.monitor.onBit((bit) => this.sampled(bit));
  }

  /**
   * Arms a fault for the next frame that starts, with the error and overload frames and the
   * intermission after it. Several may be armed at once.
   */
  arm(fault: Fault): Injection {
    warnOfUnknownOptions(this.bus.sim.log, 'a fault', fault, OPTIONS);
    const armed = new ArmedFault(this.bus.sim, this.bus, fault);
    this.monitor.start();
    this.armed = [...this.armed, armed];
    return {
      get hits() {
        return armed.hits;
      },
      done: () => armed.done(),
      cancel: () => {
        armed.cancel();
        this.schedule();
      },
    };
  }

  private idleEdge(start: number): void {
    this.startFrame();
    const position = { field: 'sof', index: 0, stuff: undefined, role: 'receiver' } as const;
    this.expect({ position, start, end: start + this.bitTime, dataLength: 0 }, 0);
  }

  private sampled({ position, next }: SeenBit): void {
    // An SOF in the last bit of the intermission comes without an edge on the idle bus.
    if (position.field === 'sof' && this.wireBit !== 0) this.startFrame();
    if (this.wireBit === undefined) return;
    const wasGlitch = this.wireBit === 0;
    const wireBit = this.wireBit + 1;
    const ends = next.position.field === 'idle';
    this.wireBit = ends ? undefined : wireBit;
    if (ends) for (const fault of this.armed) fault.frameEnds(wasGlitch);
    this.expect(next, wireBit);
  }

  private startFrame(): void {
    this.wireBit = 0;
    for (const fault of this.armed) fault.frameStarts();
  }

  private expect(next: ExpectedBit, wireBit: number): void {
    for (const fault of this.armed) fault.expect(next, wireBit);
    this.schedule();
  }

  private wake(): void {
    for (const fault of this.armed) if (fault.dueAt <= this.bus.sim.now) fault.wake();
    this.schedule();
  }

  private schedule(): void {
    let due = Infinity;
    for (const fault of this.armed) {
      due = Math.min(due, fault.dueAt);
      if (!fault.finished) continue;
      this.armed = this.armed.filter((other) => other !== fault);
      fault.announceDone();
    }
    if (due === Infinity) this.alarm.cancel();
    else this.alarm.set(Math.max(due, this.bus.sim.now));
    if (this.armed.length > 0) return;
    this.monitor.stop();
    this.wireBit = undefined;
  }
}

/** The same bits, in quanta of one cycle of the faster clock. */
function refine({ nominal, data }: BitTiming): BitTiming {
  const refinePhase = ({ prescaler, tseg1, tseg2, sjw }: PhaseTiming): PhaseTiming => {
    const scale = prescaler * OVERSAMPLING;
    return { prescaler: 1, tseg1: (1 + tseg1) * scale - 1, tseg2: tseg2 * scale, sjw: sjw * scale };
  };
  return { nominal: refinePhase(nominal), data: refinePhase(data) };
}

import { type BitLabel, type BitTiming, FIELDS } from '../../../model/can/index.js';
import type { CanMonitor, SeenBit } from '../../agents/can/index.js';
import { type Alarm, type InputSignal, us } from '../../sim/index.js';
import type { CoreBench } from '../bench.js';
import type { FramePicture, WrongBit } from '../scoreboard/explain-frame.js';
import { type PROBE_WIDTHS, STUFF_KINDS } from './probe-ports.js';

type ProbePorts = Record<keyof typeof PROBE_WIDTHS, InputSignal>;

const TIMING_CHECK_INTERVAL = us(1);
/** More than two of the longest frames. */
const KEPT_BITS = 2048;
const IDLE: BitLabel = { field: 'idle', index: 0, stuff: undefined };

/** Decodes a bench's bus at the bench's timing, and shows the result on the probe ports. */
export class FrameProbe {
  private readonly bitStart: Alarm;
  private readonly seen: SeenBit[] = [];
  private monitor: CanMonitor | undefined = undefined;
  private timing: BitTiming | undefined = undefined;
  private next = IDLE;

  static isFitted(dut: object): dut is ProbePorts {
    return Object.hasOwn(dut, 'frame_field');
  }

  constructor(
    private readonly bench: CoreBench,
    private readonly ports: ProbePorts,
  ) {
    const { sim } = bench;
    this.bitStart = sim.alarm(() => this.show(this.next));
    const check = sim.alarm(() => {
      if (bench.timing !== this.timing) this.restart();
      check.set(sim.now + TIMING_CHECK_INTERVAL);
    });
    check.set(sim.now);
  }

  /** The bus from the last SOF up to a bit of the core's that was wrong at `time`. */
  picture(time: number, { label, expected, actual }: WrongBit): FramePicture | undefined {
    const before = this.seen.filter((bit) => bit.time < time);
    const start = before.findLastIndex(({ position }) => position.field === 'sof');
    if (start < 0 || ['sof', 'idle', 'integration', 'bus-off'].includes(label.field)) {
      return undefined;
    }
    const bits = [...before.slice(start), { position: label, level: expected }].map(
      ({ position: { field, index, stuff }, level }) => ({ field, index, stuff, level }),
    );
    return { title: 'the bus since the last SOF', bits, differs: { at: bits.length - 1, actual } };
  }

  private restart(): void {
    this.timing = this.bench.timing;
    this.monitor?.stop();
    this.bitStart.cancel();
    this.show(IDLE);
    this.monitor = this.bench.monitor();
    this.monitor.onIdleEdge(() => {
      this.bitStart.cancel();
      this.show({ ...IDLE, field: 'sof' });
    });
    this.monitor.onBit((bit) => {
      if (this.seen.push(bit) === 2 * KEPT_BITS) this.seen.splice(0, KEPT_BITS);
      this.next = bit.next.position;
      this.bitStart.set(Math.max(bit.next.start, this.bench.sim.now));
    });
  }

  private show({ field, index, stuff }: BitLabel): void {
    const { frame_field, frame_bit, frame_stuff } = this.ports;
    frame_field.value = FIELDS.indexOf(field);
    frame_bit.value = index % 2 ** frame_bit.width;
    frame_stuff.value = STUFF_KINDS.indexOf(stuff ?? 'none');
  }
}

// Times the handshakes on the host bus, from its pins. An idle bus costs nothing.
import type { Clock, OutputSignal } from '../../sim/index.js';
import type { CorePorts } from '../ports.js';
import type { ApbHandshake, AxiHandshake } from './host-bus.js';

/** Calls `onEdge`, with the number of the edge, at rising edges while one of `pins` is high. */
function whileActive(clock: Clock, pins: OutputSignal[], onEdge: (cycle: number) => void): void {
  const edges = clock.onRising(() => {
    if (pins.some(({ value }) => value === 1)) onEdge(clock.grid.riseAfter(clock.sim.now));
    else edges.disable();
  });
  for (const pin of pins) pin.onChange((level) => level === 1 && edges.enable());
}

/** One request channel: the edges that first saw VALID, for the transfers that have no answer yet. */
class Offers {
  readonly cycles: number[] = [];
  private isWaiting = false;

  constructor(
    private readonly valid: OutputSignal,
    private readonly ready: OutputSignal,
  ) {}

  forget(): void {
    this.cycles.length = 0;
    this.isWaiting = false;
  }

  see(cycle: number): void {
    if (this.valid.value === 1 && !this.isWaiting) this.cycles.push(cycle);
    this.isWaiting = this.valid.value === 1 && this.ready.value === 0;
  }
}

/** One direction of AXI4-Lite. */
class Lane {
  private overlap: number | undefined;
  private stall = 0;
  private queued = 0;
  private lastAnswer = -Infinity;

  constructor(
    private readonly kind: AxiHandshake['kind'],
    private readonly requests: readonly Offers[],
    private readonly answerValid: OutputSignal,
    private readonly answerReady: OutputSignal,
  ) {}

  /** Of the oldest transfer. */
  private get start(): number {
    return Math.min(...this.requests.map(({ cycles }) => cycles[0] ?? Infinity));
  }

  forget(): void {
    for (const offers of this.requests) offers.forget();
    this.stall = this.queued = 0;
  }

  seeRequests(cycle: number): void {
    for (const offers of this.requests) offers.see(cycle);
  }

  compareWith(other: Lane, cycle: number): void {
    if (this.start !== cycle) return;
    this.overlap = other.start <= cycle ? cycle - other.start : undefined;
  }

  seeAnswer(cycle: number, sample: (handshake: AxiHandshake) => void): void {
    if (this.answerValid.value === 0 || this.start === Infinity) return;
    if (this.answerReady.value === 0) {
      this.stall++;
      if (this.requests.every(({ cycles }) => cycles.length > 1)) this.queued++;
      return;
    }
    const { kind, stall, queued, overlap } = this;
    const gap = Math.max(0, this.start - this.lastAnswer - 1);
    const [address, data] = this.requests.map(({ cycles }) => cycles.shift() as number);
    const dataLag = kind === 'write' ? data - address : undefined;
    sample({ kind, dataLag, stall, queued, overlap, gap });
    this.lastAnswer = cycle;
    this.stall = this.queued = 0;
    this.overlap = undefined;
  }
}

export function watchAxi(
  dut: CorePorts,
  clock: Clock,
  sample: (handshake: AxiHandshake) => void,
): void {
  const offers = (name: 'aw' | 'w' | 'ar') =>
    new Offers(dut[`s_axi_${name}valid`], dut[`s_axi_${name}ready`]);
  const write = new Lane('write', [offers('aw'), offers('w')], dut.s_axi_bvalid, dut.s_axi_bready);
  const read = new Lane('read', [offers('ar')], dut.s_axi_rvalid, dut.s_axi_rready);
  const lanes = [write, read];
  dut.s_axi_aresetn.onChange(() => {
    for (const lane of lanes) lane.forget();
  });
  const valids = (['aw', 'w', 'ar', 'b', 'r'] as const).map((name) => dut[`s_axi_${name}valid`]);
  whileActive(clock, valids, (cycle) => {
    for (const lane of lanes) lane.seeRequests(cycle);
    write.compareWith(read, cycle);
    read.compareWith(write, cycle);
    for (const lane of lanes) lane.seeAnswer(cycle, sample);
  });
}

export function watchApb(
  dut: CorePorts,
  clock: Clock,
  sample: (handshake: ApbHandshake) => void,
): void {
  let lastAnswer = -Infinity;
  let gap = Infinity;
  whileActive(clock, [dut.apb_psel], (cycle) => {
    if (dut.apb_penable.value === 0) {
      gap = cycle - lastAnswer - 1;
    } else if (dut.apb_pready.value === 1) {
      sample({ kind: dut.apb_pwrite.value === 1 ? 'write' : 'read', gap });
      lastAnswer = cycle;
    }
  });
}

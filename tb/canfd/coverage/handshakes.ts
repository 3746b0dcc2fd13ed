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

/** One direction of AXI4-Lite. It follows one transfer at a time, as the bench's master sends them. */
class Lane {
  /** The edges that first saw each request channel's VALID. */
  private readonly offered: number[];
  private overlap: number | undefined;
  private stall = 0;
  private lastAnswer = -Infinity;

  constructor(
    private readonly kind: AxiHandshake['kind'],
    private readonly requests: readonly OutputSignal[],
    private readonly answerValid: OutputSignal,
    private readonly answerReady: OutputSignal,
  ) {
    this.offered = requests.map(() => Infinity);
  }

  private get start(): number {
    return Math.min(...this.offered);
  }

  forget(): void {
    this.offered.fill(Infinity);
    this.stall = 0;
  }

  seeRequests(cycle: number): void {
    for (const [at, { value }] of this.requests.entries()) {
      if (value === 1) this.offered[at] = Math.min(this.offered[at], cycle);
    }
  }

  compareWith(other: Lane, cycle: number): void {
    if (this.start !== cycle) return;
    this.overlap = other.start <= cycle ? cycle - other.start : undefined;
  }

  seeAnswer(cycle: number, sample: (handshake: AxiHandshake) => void): void {
    if (this.answerValid.value === 0 || this.start === Infinity) return;
    if (this.answerReady.value === 0) {
      this.stall++;
      return;
    }
    const { kind, offered, stall, overlap } = this;
    const dataLag = kind === 'write' ? offered[1] - offered[0] : undefined;
    sample({ kind, dataLag, stall, overlap, gap: this.start - this.lastAnswer - 1 });
    this.lastAnswer = cycle;
    this.forget();
  }
}

export function watchAxi(
  dut: CorePorts,
  clock: Clock,
  sample: (handshake: AxiHandshake) => void,
): void {
  const [writes, reads] = [[dut.s_axi_awvalid, dut.s_axi_wvalid], [dut.s_axi_arvalid]];
  const write = new Lane('write', writes, dut.s_axi_bvalid, dut.s_axi_bready);
  const read = new Lane('read', reads, dut.s_axi_rvalid, dut.s_axi_rready);
  const lanes = [write, read];
  dut.s_axi_aresetn.onChange(() => {
    for (const lane of lanes) lane.forget();
  });
  whileActive(clock, [...writes, ...reads, dut.s_axi_bvalid, dut.s_axi_rvalid], (cycle) => {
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

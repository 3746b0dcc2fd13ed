import type { CanNode, Frame, Level, NodeEvent } from '../../../model/can/index.js';
import { ClockedNode } from '../../agents/can/clocked-node.js';
import { Cache } from '../../compile/cache/cache.js';
import { type CompileOptions, compile } from '../../compile/index.js';
import type { Adapter, Controller, ControllerStatus, Settings } from '../../conformance/public.js';
import { type Bench, ClockGrid, type InputSignal, type Simulation } from '../../sim/index.js';
import type { BuildOptions } from '../core-build.js';
import { CORE_TRAITS } from './core-traits.js';

interface ModelPins {
  readonly can_tx: InputSignal;
  readonly can_rx: InputSignal;
}

/** The model needs no RTL, but pins give it a simulation to run in, and waves. */
const PINS_SOURCE = 'module model_pins (input can_tx, input can_rx);\nendmodule\n';

/** The protocol model, with a queue for a host. */
export class ModelController implements Controller {
  readonly tx: InputSignal;
  readonly rx: InputSignal;
  protected node!: CanNode;
  private clocked!: ClockedNode;
  private readonly sim: Simulation;
  private readonly queue: Frame[] = [];
  private readonly received: Frame[] = [];

  constructor(
    { dut, sim }: Bench<ModelPins>,
    private readonly clockHz: number,
  ) {
    this.sim = sim;
    this.tx = dut.can_tx;
    this.rx = dut.can_rx;
  }

  async configure(timing: Settings): Promise<void> {
    const { sim, tx } = this;
    let driven: Level = 1;
    tx.value = driven;
    // A random phase, so that the tester has to find the node's quanta.
    const grid = new ClockGrid({ hertz: this.clockHz }, sim.random.int(1, 1e6));
    this.clocked = new ClockedNode(
      sim,
      grid,
      { timing },
      (event) => this.handle(event),
      (node) => {
        if (node.tx !== driven) tx.value = driven = node.tx;
      },
    );
    await sim.timer(grid.firstRise);
    this.node = this.clocked.start(sim.now);
    this.rx.onChange((level) => this.clocked.hear(level as Level, sim.now));
  }

  async send(frame: Frame): Promise<void> {
    this.queue.push(frame);
    this.clocked.offer(this.queue[0]);
  }

  async receive(): Promise<Frame[]> {
    return this.received.splice(0);
  }

  async status(): Promise<ControllerStatus> {
    return this.node.status;
  }

  async recover(): Promise<void> {
    this.queue.length = 0;
    this.clocked.offer(undefined);
    this.node.recoveryRequested = true;
  }

  private handle(event: NodeEvent): void {
    if (event.kind === 'received') this.received.push(event.frame);
    if (event.kind !== 'sent') return;
    this.queue.shift();
    this.clocked.offer(this.queue[0]);
  }
}

export async function modelPinsOptions({
  waves,
  onProgress,
}: BuildOptions): Promise<CompileOptions> {
  const sources = [await new Cache().keepText('model_pins.sv', PINS_SOURCE)];
  return { sources, top: 'model_pins', waves, onProgress };
}

export async function modelAdapter(options: BuildOptions = {}): Promise<Adapter<ModelPins>> {
  return {
    ...CORE_TRAITS,
    design: await compile<ModelPins>(await modelPinsOptions(options)),
    connect: (bench, clockHz) => new ModelController(bench, clockHz),
  };
}

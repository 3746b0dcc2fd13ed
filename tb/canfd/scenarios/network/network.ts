import {
  type BitTiming,
  cyclesPerBit,
  type Frame,
  formatFrame,
  type NodeEvent,
} from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import {
  type BusTap,
  type CanBus,
  FaultInjector,
  type FrameConstraints,
  PartnerNode,
  randomFrame,
  type TapDelays,
} from '../../../agents/can/index.js';
import type { CoreBench } from '../../bench.js';
import type { ScenarioContext } from '../../scenario.js';
import { Account, audit, type Exceptions } from './ledger.js';
import { Witness } from './witness.js';

/** The first nodes of a network are RTL cores, and the rest are models. */
export const CORES = 2;
/** The low bits of a base ID name its sender, so that arbitration always has one winner. */
const MOST_NODES = 8;
const EXTENSION_BITS = 18;
const POLL_BITS = 8;

export interface NodeSpec extends TapDelays {
  /** A fraction: 0.001 makes the node's CAN clock 0.1 % fast. */
  readonly clockError?: number;
}

export interface NetworkSpec {
  readonly clockHz: number;
  readonly timing: BitTiming;
  readonly nodes: readonly NodeSpec[];
}

interface NetworkNode {
  readonly account: Account;
  readonly tap: BusTap;
  /** Resolves when the frame has been sent. */
  send(frame: Frame): Promise<unknown>;
}

/** RTL cores and model nodes on one bus, each with an application that keeps an account. */
export class Network {
  readonly nodes: NetworkNode[] = [];
  readonly bitTime: number;
  private readonly benches: CoreBench[] = [];
  private readonly sends: Promise<unknown>[] = [];
  private readonly firmware: { join(): Promise<void> }[] = [];
  private readonly drawn = new Set<string>();
  private isOver = false;

  private constructor(
    private readonly context: ScenarioContext,
    private readonly spec: NetworkSpec,
  ) {
    this.bitTime = (cyclesPerBit(spec.timing.nominal) * 1e12) / spec.clockHz;
  }

  /** Resolves once every node has joined the bus. */
  static async start(context: ScenarioContext, spec: NetworkSpec): Promise<Network> {
    const network = new Network(context, spec);
    for (const [index, node] of spec.nodes.entries()) {
      await (index < CORES ? network.addCore(node) : network.addModel(node));
    }
    return network;
  }

  get bus(): CanBus {
    return this.benches[0].bus;
  }

  injector(): FaultInjector {
    return new FaultInjector(this.bus, this.spec);
  }

  bits(count: number): Promise<void> {
    return this.context.sim.timer(count * this.bitTime);
  }

  /** How often an event has happened at each node. */
  counts(kind: NodeEvent['kind']): number[] {
    return this.nodes.map(({ account }) => account.events[kind] ?? 0);
  }

  /** Has a node send a random frame that the bus has not yet carried, after those it has queued. */
  submit(node: number, constraints?: FrameConstraints, shape = (frame: Frame) => frame): void {
    const drawn = randomFrame(this.context.random, constraints);
    const shift = drawn.extended ? EXTENSION_BITS : 0;
    const frame = shape({
      ...drawn,
      id: (drawn.id & ~((MOST_NODES - 1) << shift)) | (node << shift),
    });
    if (this.drawn.has(formatFrame(frame))) {
      this.submit(node, constraints, shape);
      return;
    }
    this.drawn.add(formatFrame(frame));
    this.nodes[node].account.submitted.push(frame);
    this.sends.push(this.nodes[node].send(frame));
  }

  /** Has every node send this many frames, all starting at once. */
  submitEverywhere(
    frames: number,
    constraints?: FrameConstraints,
    shape?: (frame: Frame) => Frame,
  ): void {
    for (let round = 0; round < frames; round++) {
      for (const node of this.nodes.keys()) this.submit(node, constraints, shape);
    }
  }

  /** Waits until all that was submitted is sent, and the bus is idle. */
  async drain(): Promise<void> {
    await Promise.all(this.sends);
    await this.benches[0].settle();
  }

  /** Ends the traffic, and checks the accounts against each other. */
  async audit(): Promise<Exceptions> {
    await this.drain();
    this.isOver = true;
    for (const task of this.firmware) await task.join();
    return audit(this.nodes.map(({ account }) => account));
  }

  private async addCore({ clockError = 0, ...transceiver }: NodeSpec): Promise<void> {
    const { createBench, random, sim } = this.context;
    const account = new Account(`core ${this.nodes.length}`);
    const witness = new Witness(account, this.bitTime);
    const canClockHz = Math.trunc(this.spec.clockHz * clockError) + this.spec.clockHz;
    let enabledAt = 0;
    const bench = await createBench({
      canClockHz,
      hostClockHz: canClockHz + random.int(1, canClockHz >> 3),
      transceiver,
      onEvent: (event) => witness.hear(event, enabledAt + (event.cycle * 1e12) / canClockHz),
    });
    const { driver } = bench;
    await bench.configure({ timing: this.spec.timing, mode: { ABR: 1 } });
    await driver.write(REG.SRR, { CEN: 1 });
    enabledAt = sim.now;
    await driver.poll(REG.SR, ({ NORMAL }) => NORMAL === 1);

    const waiting: { frame: Frame; resolve: () => void }[] = [];
    // The core sends by priority, so frames that must keep their order go to it one at a time.
    const serve = async (): Promise<void> => {
      let requested: (typeof waiting)[number] | undefined;
      for (let isLast = false; !isLast; await this.bits(POLL_BITS)) {
        isLast = this.isOver;
        for (const { frame } of await driver.receiveAll()) account.delivered.push(frame);
        await driver.readWord(REG.ECR);
        if ((await driver.readWord(REG.TRR)) !== 0) continue;
        requested?.resolve();
        requested = waiting.shift();
        if (requested) await driver.queue(requested.frame);
      }
    };
    this.benches.push(bench);
    this.firmware.push(sim.spawn(account.name, serve));
    const send = (frame: Frame) =>
      sim.wait<void>(`${account.name} to send ${formatFrame(frame)}`, (resolve) =>
        waiting.push({ frame, resolve }),
      );
    this.nodes.push({ account, tap: bench.tap, send });
  }

  private async addModel(spec: NodeSpec): Promise<void> {
    const { random, sim } = this.context;
    const { clockHz, timing } = this.spec;
    const name = `model ${this.nodes.length}`;
    const account = new Account(name);
    const witness = new Witness(account, this.bitTime);
    const phase = random.int(0, Math.round(this.bitTime));
    const partner = new PartnerNode(this.bus, { name, clockHz, timing, phase, ...spec });
    partner.onEvent((event) => witness.hear(event, sim.now));
    partner.onFrame((frame) => account.delivered.push(frame));
    this.nodes.push({ account, tap: partner.tap, send: (frame) => partner.send(frame) });
    await partner.idle();
  }
}

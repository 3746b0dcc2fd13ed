import {
  asCancellation,
  type Clock,
  type EdgeCallback,
  Offload,
  type OutputSignal,
  taskOf,
  Wait,
} from '../sim/index.js';
import { Agent, type AgentKind, type AgentOptions } from './agent.js';
import { BusError } from './bus-errors.js';
import { BusPorts } from './bus-ports.js';
import { Channel, type ChannelPins } from './channel.js';

/** Work that a task has asked of an agent. It goes on whether or not anyone awaits it. */
export interface Pending<T = void> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  /** Rejects with a `BusError`: the work's title, then `why`. */
  fail(why: string, response?: number): void;
  /** Rejects because of a reset. Nobody has to catch that. */
  cutShort(): void;
}

/** Names a method that is not for users' agents. */
export const CREATE_OFFLOAD = Symbol('createOffload');

/** An agent on a clocked bus. It is called at clock edges only while it has something to do. */
export abstract class BusAgent<Check extends string = never> extends Agent<Check> {
  protected readonly ports: BusPorts;
  private readonly edges: EdgeCallback;
  private readonly channels: Channel<unknown>[] = [];

  protected constructor(
    dut: object,
    prefix: string,
    protected readonly clock: Clock,
    options: AgentOptions<Check>,
    kind: AgentKind<Check>,
  ) {
    const ports = new BusPorts(dut, prefix);
    super(clock.sim, prefix, options, kind);
    this.ports = ports;
    this.edges = clock.onRising(() => {
      if (!(this.reset.isAsserted ? this.onEdgeInReset() : this.onEdge())) this.edges.disable();
    });
  }

  /** Acts on a rising edge, with the values from before it. False lets it sleep until `wake`. */
  protected abstract onEdge(): boolean;

  protected onEdgeInReset(): boolean {
    return false;
  }

  /** The last step of a constructor. The agent also wakes whenever one of `signals` rises. */
  protected start(...signals: readonly (OutputSignal | undefined)[]): void {
    this.ports.warnOfLookalikes(this.sim.log);
    for (const signal of signals) signal?.onChange((level) => level === 1 && this.edges.enable());
    this.followReset(this.clock, this.ports);
    this.wake();
  }

  /** Has `onEdge` called from the next edge on. */
  protected wake(): void {
    this.edges.enable();
  }

  protected override resetChanged(isAsserted: boolean): void {
    if (isAsserted) for (const channel of this.channels) channel.clear();
    super.resetChanged(isAsserted);
    this.wake();
  }

  /** A VALID and READY pair at which this agent is the sender, the receiver or a monitor. */
  protected channel<Beat>(role: Channel<Beat>['role'], pins: ChannelPins<Beat>): Channel<Beat> {
    const violate = (check: string, what: string) => this.violate(check as Check, what);
    const channel = new Channel(role, pins, this.stalls, violate);
    this.channels.push(channel);
    return channel;
  }

  /** Undefined if the kernel cannot stand in for `onEdge`, which a subclass may have replaced. */
  protected [CREATE_OFFLOAD](onEdge: () => boolean, maySleep: boolean): Offload | undefined {
    if (this.stalls.areOn || this.onEdge !== onEdge) return undefined;
    return Offload.create(this.edges, maySleep);
  }

  /** Wakes the agent. A timeout says "waits for TITLE on NAME, which needs NEED". */
  protected pending<T = void>(title: string, need: () => string): Pending<T> {
    const subject = `${title} on ${this.name}`;
    const describe = () => `${subject}, which needs ${this.obstacle() ?? need()}`;
    const wait = new Wait<T>(taskOf(this.sim, 'a bus agent'), { describe });
    this.wake();
    return {
      promise: wait.promise,
      resolve: (value) => wait.resolve(value),
      fail: (why, response) => wait.raise(new BusError(`${subject} ${why}`, response)),
      cutShort: () =>
        wait.raise(asCancellation(new BusError(`${subject} was cut short by a reset`))),
    };
  }

  /** Runs `issue`, and turns what it throws into a rejection, as an async function would. */
  protected attempt<T>(issue: () => Promise<T>): Promise<T> {
    try {
      return issue();
    } catch (error) {
      return this.sim.wait<T>('', (_, reject) => reject(error as Error));
    }
  }

  /** What keeps the agent from doing anything at all, if something does. */
  protected obstacle(): string | undefined {
    return this.reset.obstacle ?? (this.clock.isRunning ? undefined : 'a clock edge');
  }
}

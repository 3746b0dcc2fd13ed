import type { BitLabel, BitTiming, Frame, Level } from '../../../../model/can/index.js';
import type { CoreParameters } from '../../../../model/canfd/parameters.js';
import type { Register } from '../../../../model/canfd/register-access.js';
import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import {
  type Fault,
  type FaultInjector,
  type FrameConstraints,
  type Injection,
  type PartnerNode,
  type PartnerOptions,
  playWaveform,
  randomFrame,
} from '../../../agents/can/index.js';
import type { Random, Simulation } from '../../../sim/index.js';
import type { BenchOptions, CoreBench, StartOptions } from '../../bench.js';
import { ACCEPT_ALL, ALL_FLAGS, type CanFdDriver, flagMask, type TxOptions } from '../../driver.js';
import type { ScenarioContext } from '../../scenario.js';
import { CheckedHost } from './checked-host.js';
import { type Expected, type Observed, readable } from './observed.js';
import { findBit, play, type Stretch, spell, type TimedBit, wireOf } from './wire.js';

/** The slowest that gives 1 Mbit/s with the bench's default timing: slow clocks simulate fast. */
export const CAN_CLOCK_HZ = 10e6;

/** Bits of 10 and 5 cycles: the fewer clock edges, the faster the simulation. */
export const SHORT_BITS: BitTiming = {
  nominal: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
  data: { prescaler: 1, tseg1: 3, tseg2: 1, sjw: 1 },
};

/** For long waits: the scoreboard and the partner take a step for each bit. */
export const SLOW_BITS: BitTiming = {
  nominal: { prescaler: 8, tseg1: 15, tseg2: 4, sjw: 4 },
  data: { prescaler: 8, tseg1: 7, tseg2: 2, sjw: 2 },
};

export type Settings = Pick<StartOptions, 'timing' | 'mode'>;
export type RigOptions = BenchOptions & Settings;
type RequestOptions = TxOptions & { readonly buffer?: number };

/** More than the longest pause between two attempts: a passive error frame and a suspend. */
const QUIET_BITS = 34;
const OPEN_FILTERS = Array(4).fill(ACCEPT_ALL);
const WATCHED_FLAGS = (ALL_FLAGS & ~flagMask('TSCNT_OFLW')) >>> 0;

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** A core and one partner on a bus, with the steps that directed scenarios share. */
export class Rig {
  readonly sim: Simulation;
  readonly random: Random;
  readonly parameters: CoreParameters;
  readonly expect: ScenarioContext['expect'];
  readonly driver: CanFdDriver;
  readonly host: CheckedHost;
  readonly hostPeriod: number;
  /** Replaced by each `join`. */
  partner!: PartnerNode;
  private settings: Settings = {};
  private injector: FaultInjector | undefined;
  private readonly heard: Frame[] = [];
  private readonly pulses: number[] = [];
  private readonly txEdges: number[] = [];

  private constructor(
    context: ScenarioContext,
    readonly bench: CoreBench,
    private readonly partnerOptions: Partial<PartnerOptions> = {},
  ) {
    this.sim = context.sim;
    this.random = context.random;
    this.parameters = context.parameters;
    this.expect = context.expect;
    this.driver = bench.driver;
    this.host = new CheckedHost(bench, context.expect);
    this.hostPeriod = bench.hostClock.grid.period;
    bench.dut.can_phy_tx.onChange((level) => {
      const fall = level === 1 ? this.txEdges.at(-1) : undefined;
      if (fall !== undefined) this.pulses.push(Math.round((this.sim.now - fall) / bench.bitTime));
      this.txEdges.push(this.sim.now);
    });
  }

  /** Adds a partner to a bench, with the bench's present timing. */
  static async on(
    context: ScenarioContext,
    bench: CoreBench,
    partner?: Partial<PartnerOptions>,
  ): Promise<Rig> {
    const rig = new Rig(context, bench, partner);
    await rig.replacePartner();
    return rig;
  }

  /** Unrelated random clocks, and the core in its reset state. */
  static async create(
    context: ScenarioContext,
    { timing, ...options }: Omit<RigOptions, 'mode'> = {},
  ): Promise<Rig> {
    const hostClockHz = context.random.int(CAN_CLOCK_HZ + 1, 2 * CAN_CLOCK_HZ);
    const hostPhase = context.random.int(0, Math.floor(1e12 / hostClockHz));
    const bench = await context.createBench({
      canClockHz: CAN_CLOCK_HZ,
      hostClockHz,
      hostPhase,
      ...options,
    });
    if (timing) bench.timing = timing;
    return Rig.on(context, bench);
  }

  /** The same with the core on the bus, and no interrupt enabled. */
  static async startPolled(context: ScenarioContext, options?: StartOptions): Promise<Rig> {
    const rig = await Rig.create(context);
    await rig.bench.start(options);
    return rig;
  }

  /** Short bits, and the core on the bus with its interrupts enabled. */
  static async start(context: ScenarioContext, options: RigOptions = {}): Promise<Rig> {
    const { random } = context;
    const { timing = SHORT_BITS, mode, ...benchOptions } = options;
    const { hostClockHz = random.int(10, 16) * 1e6 } = options;
    const bench = await context.createBench({
      canClockHz: CAN_CLOCK_HZ,
      hostClockHz,
      hostPhase: random.pick([0, Math.floor((random.float() * 1e12) / hostClockHz)]),
      ...benchOptions,
    });
    const phase = random.int(0, Math.floor(bench.canClock.grid.period));
    const rig = new Rig(context, bench, { phase });
    await rig.join({ timing, mode });
    return rig;
  }

  /** Equal clocks and no stalls, so a step of one host clock is a step of one `can_clk` cycle. */
  static async startInLockstep(
    context: ScenarioContext,
    options: StartOptions & { bench?: BenchOptions; partner?: Partial<PartnerOptions> } = {},
  ): Promise<Rig> {
    const clocks = { canClockHz: CAN_CLOCK_HZ, hostClockHz: CAN_CLOCK_HZ };
    const bench = await context.createBench({ ...clocks, stall: 0, ...options.bench });
    await bench.start(options);
    return Rig.on(context, bench, options.partner);
  }

  /** Writes the settings in Configuration mode. Those left out stay as they were last given. */
  async configure(settings: Settings = {}): Promise<void> {
    this.settings = { ...this.settings, ...settings };
    this.injector = undefined;
    await this.bench.configure({ ...this.settings, filters: OPEN_FILTERS });
    await this.driver.writeWord(REG.ICR, ALL_FLAGS);
    await this.driver.writeWord(REG.IER, WATCHED_FLAGS);
  }

  /** Takes the core from Configuration mode onto the bus, beside a fresh partner. */
  async join(settings?: Settings): Promise<void> {
    await this.configure(settings);
    await this.enable();
  }

  /** The same for a core that is configured already. */
  async enable(): Promise<void> {
    this.heard.length = this.pulses.length = 0;
    await this.replacePartner();
    await this.driver.start();
  }

  /** Starts over with both counters at 0 and nothing stored. TX requests and events stay. */
  async restart(settings?: Settings): Promise<void> {
    await this.driver.stop();
    await this.driver.receiveAll();
    await this.join(settings);
  }

  /** Has the same two nodes join the bus afresh, with their counters at 0 and all else kept. */
  async rejoin(): Promise<void> {
    this.partner.stop();
    await this.driver.stop();
    this.partner.start();
    await this.driver.start();
    await this.partner.idle();
  }

  async replacePartner(): Promise<void> {
    this.partner?.stop();
    this.partner?.cancel();
    this.partner?.tap.detach();
    const onFrame = (frame: Frame) => this.heard.push(frame);
    this.partner = await this.bench.partner({ ...this.partnerOptions, onFrame });
  }

  /** A random frame; a short one, unless the constraints give a length. */
  frame(constraints: FrameConstraints = {}): Frame {
    const maxLength = constraints.dlc === undefined ? 8 : 64;
    return randomFrame(this.random, { maxLength, ...constraints });
  }

  /** A random frame of at most four bytes, unless told otherwise. */
  shortFrame(constraints?: FrameConstraints): Frame {
    return this.frame({ maxLength: 4, ...constraints });
  }

  /** Different TX buffers in random order; all of them by default. */
  buffers(count = this.parameters.NUM_OF_TX_BUF): number[] {
    return this.random
      .shuffle(times(this.parameters.NUM_OF_TX_BUF, (index) => index))
      .slice(0, count);
  }

  /** Requests a frame, by default from a random buffer, and names the buffer. */
  async request(frame: Frame, options: RequestOptions = {}): Promise<number> {
    const { buffer = this.buffers(1)[0] } = options;
    await this.driver.load(buffer, frame, options);
    await this.driver.request(buffer);
    return buffer;
  }

  /** Requests a frame on the idle bus, and resolves at the edge of its SOF. */
  async begin(frame: Frame, options?: RequestOptions): Promise<number> {
    const [buffer] = await Promise.all([this.request(frame, options), this.dominantEdge()]);
    return buffer;
  }

  /** Lets the core and the partner arbitrate: the partner joins the core's SOF. */
  async contend(own: Frame, rival: Frame, options?: RequestOptions) {
    const buffer = await this.begin(own, options);
    return { buffer, rivalSent: this.partner.send(rival) };
  }

  /** Requests a frame and waits until the bus is quiet again. */
  async send(frame: Frame, options?: RequestOptions): Promise<void> {
    await this.request(frame, options);
    await this.quiet();
  }

  /** The partner sends these back to back. Resolves once all their effects must show. */
  readonly deliver = async (...frames: (Frame | string)[]): Promise<void> => {
    await Promise.all(frames.map((frame) => this.partner.send(frame)));
    await this.bench.settle();
  };

  /** Resolves with the time of the next falling edge, which on a quiet bus is an SOF. */
  nextSof(): Promise<number> {
    return this.sim.wait('a falling edge on the CAN bus', (resolve) => {
      const subscription = this.bench.bus.onChange((level) => {
        if (level === 1) return;
        subscription.cancel();
        resolve(this.sim.now);
      });
    });
  }

  until(time: number): Promise<void> {
    return this.sim.timer(Math.round(time) - this.sim.now);
  }

  /** How many host clocks some accesses take. */
  async cyclesOf(accesses: () => Promise<unknown>): Promise<number> {
    await this.bench.hostClock.cycles(1);
    const start = this.sim.now;
    await accesses();
    return Math.round((this.sim.now - start) / this.hostPeriod);
  }

  /** When `can_phy_tx` has changed since the last call. */
  takeTxEdges(): number[] {
    return this.txEdges.splice(0);
  }

  /** Collects each level that the interrupt line takes from now on. */
  watchLine(): number[] {
    const levels: number[] = [];
    this.bench.dut.ip2bus_intrevent.onChange((level) => levels.push(level));
    return levels;
  }

  async dominantEdge(): Promise<void> {
    await this.bench.dut.can_phy_tx.fallingEdge();
  }

  inject(fault: Fault): Injection {
    this.injector ??= this.bench.injector();
    return this.injector.arm(fault);
  }

  /** A frame's bits at the present timing; with `label`, only those before that bit. */
  wire(frame: Frame, label?: Partial<BitLabel>): TimedBit[] {
    const bits = wireOf(frame, this.bench.timing);
    return label ? bits.slice(0, findBit(bits, label)) : bits;
  }

  /** Plays frames, nominal bits as `spell` reads them, and stretches, one after the other. */
  play(...parts: (Frame | string | readonly Stretch[])[]): Promise<number> {
    const stretches = parts.flatMap((part): readonly Stretch[] => {
      if (typeof part === 'string') return spell(part, this.bench.timing);
      return 'id' in part ? this.wire(part) : part;
    });
    return play(this.bench, stretches);
  }

  /** Plays nominal bits from this very moment, where `play` waits for a quantum to start. */
  async playLevels(levels: readonly Level[]): Promise<void> {
    const { bus, bitTime } = this.bench;
    const changes = [...levels, 1 as const].map((level, bit) => ({ level, time: bit * bitTime }));
    const tap = bus.attach();
    await playWaveform(tap, changes);
    tap.detach();
  }

  /** Waits until nobody has anything left to send, and all that has happened must show. */
  async quiet(): Promise<void> {
    const { sim, bus, bitTime, scoreboard } = this.bench;
    const pause = Math.ceil(QUIET_BITS * bitTime) + scoreboard.windows.request;
    for (let left = pause; left > 0; ) {
      await sim.timer(left);
      left = bus.level === 0 ? pause : bus.stableSince + pause - sim.now;
    }
  }

  /** Waits until a change of status, or a cancel, must show. */
  crossing(): Promise<void> {
    const { request, status } = this.bench.scoreboard.windows;
    return this.sim.timer(request + status);
  }

  /** Shows that the core sends and receives without an error. */
  async exchange(what: string, own = this.frame(), other = this.frame()): Promise<void> {
    await this.begin(own);
    await this.partner.nextFrame();
    await this.deliver(other);
    await this.check(what, { heard: [own], stored: [other], errors: [], TRR: 0 });
  }

  /** Reads only what is named, and clears those of the lists that it reads. */
  readonly check = async (what: string, expected: Expected): Promise<void> => {
    const actual: Record<string, unknown> = {};
    const wanted: Record<string, unknown> = {};
    for (const key of Object.keys(expected) as (keyof Observed)[]) {
      actual[key] = readable(key, await this.observe(key));
      wanted[key] = readable(key, expected[key]);
    }
    this.expect(what, actual, wanted);
  };

  /** The same at the end of all traffic, which it waits for. */
  async checkAtEnd(what: string, expected: Expected): Promise<void> {
    await this.quiet();
    await this.check(what, expected);
  }

  /** Reads and releases all stored frames, which must be these. */
  expectStored(stored: readonly Frame[]): Promise<void> {
    return this.check('the stored frames', { stored });
  }

  observe<Key extends keyof Observed>(key: Key): Promise<Observed[Key]> {
    const { driver } = this;
    const word = (register: Register) => () => driver.readWord(register);
    const observers: { [K in keyof Observed]: () => Promise<Observed[K]> } = {
      SR: word(REG.SR),
      MSR: word(REG.MSR),
      TRR: word(REG.TRR),
      TCR: word(REG.TCR),
      TEC: async () => (await driver.read(REG.ECR)).TEC,
      REC: async () => (await driver.read(REG.ECR)).REC,
      TDCV: async () => (await driver.read(REG.SR)).TDCV,
      errors: () => driver.takeErrors(),
      flags: async () => {
        const isr = await driver.takeInterrupts();
        const names = Object.keys(isr) as InterruptFlag[];
        return names.filter((name) => isr[name] && flagMask(name) & WATCHED_FLAGS);
      },
      heard: async () => this.heard.splice(0),
      stored: async () => (await driver.receiveAll()).map(({ frame }) => frame),
      pulses: async () => this.pulses.splice(0),
    };
    return observers[key]();
  }
}

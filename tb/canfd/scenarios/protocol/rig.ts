import { type BitTiming, type Frame, formatFrame } from '../../../../model/can/index.js';
import type { Register } from '../../../../model/canfd/register-access.js';
import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import {
  type Fault,
  type FaultInjector,
  type FrameConstraints,
  type Injection,
  type PartnerNode,
  randomFrame,
} from '../../../agents/can/index.js';
import type { BenchOptions, CoreBench } from '../../bench.js';
import {
  ACCEPT_ALL,
  ALL_FLAGS,
  type CanFdDriver,
  flagMask,
  type ModeBits,
  type TxOptions,
} from '../../driver.js';
import type { ScenarioContext } from '../../scenario.js';
import { play, type Stretch, spell, wireOf } from './wire.js';

/** Bits of 10 and 5 cycles: the fewer clock edges, the faster the simulation. */
export const SHORT_BITS: BitTiming = {
  nominal: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
  data: { prescaler: 1, tseg1: 3, tseg2: 1, sjw: 1 },
};

/** The values of SR on an idle bus, without errors and with TDCV 0. */
export const STATUS = {
  configuration: 0x001,
  normal: 0x098,
  busy: 0x0a8,
  warning: 0x0d8,
  passive: 0x1d8,
  sleep: 0x094,
  loopback: 0x092,
  snoop: 0x1098,
  exception: 0x288,
  busOff: 0x108,
  recovering: 0x508,
} as const;

export type ErrorBit = keyof typeof REG.ESR.fields;

/** What a scenario can expect. Lists hold what has come up since they were last looked at. */
export interface Observed {
  readonly SR: number;
  readonly MSR: number;
  readonly TRR: number;
  readonly TCR: number;
  readonly TEC: number;
  readonly REC: number;
  readonly TDCV: number;
  /** The bits of ESR, in any order. */
  readonly errors: readonly ErrorBit[];
  /** The flags of ISR but for TSCNT_OFLW, in any order. */
  readonly flags: readonly InterruptFlag[];
  /** The frames that the partner has received. */
  readonly heard: readonly Frame[];
  /** The frames that the core has stored. */
  readonly stored: readonly Frame[];
  /** The dominant pulses on `can_phy_tx`, in nominal bits. */
  readonly pulses: readonly number[];
}

export interface Settings {
  readonly timing?: BitTiming;
  readonly mode?: ModeBits;
}

export type RigOptions = BenchOptions & Settings;

/** More than the longest pause between two attempts: a passive error frame and a suspend. */
const QUIET_BITS = 34;
const OPEN_FILTERS = Array(4).fill(ACCEPT_ALL);
const WATCHED_FLAGS = (ALL_FLAGS & ~flagMask('TSCNT_OFLW')) >>> 0;

/** A core and one partner on a bus, with the steps that directed scenarios share. */
export class Rig {
  readonly driver: CanFdDriver;
  /** Replaced by each `join`. */
  partner!: PartnerNode;
  private injector: FaultInjector | undefined;
  private readonly heard: Frame[] = [];
  private readonly pulses: number[] = [];
  private readonly partnerPhase: number;

  private constructor(
    readonly context: ScenarioContext,
    readonly bench: CoreBench,
    private settings: Settings,
  ) {
    const { sim, random } = context;
    this.driver = bench.driver;
    this.partnerPhase = random.int(0, Math.floor(bench.canClock.grid.period));
    let fall: number | undefined;
    bench.dut.can_phy_tx.onChange((level) => {
      if (level === 0) fall = sim.now;
      else if (fall !== undefined) this.pulses.push(Math.round((sim.now - fall) / bench.bitTime));
    });
  }

  /** Resolves once the core and its partner have joined the bus. */
  static async start(context: ScenarioContext, options: RigOptions = {}): Promise<Rig> {
    const { random } = context;
    const { timing = SHORT_BITS, mode, ...benchOptions } = options;
    const { hostClockHz = random.int(10, 16) * 1e6 } = options;
    const bench = await context.createBench({
      canClockHz: 10e6,
      hostClockHz,
      hostPhase: random.pick([0, Math.floor((random.float() * 1e12) / hostClockHz)]),
      ...benchOptions,
    });
    const rig = new Rig(context, bench, { timing, mode });
    await rig.join();
    return rig;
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

  async replacePartner(): Promise<void> {
    this.partner?.stop();
    this.partner?.cancel();
    this.partner?.tap.detach();
    const onFrame = (frame: Frame) => this.heard.push(frame);
    this.partner = await this.bench.partner({ phase: this.partnerPhase, onFrame });
  }

  /** A random frame; a short one, unless the constraints give a length. */
  frame(constraints: FrameConstraints = {}): Frame {
    const maxLength = constraints.dlc === undefined ? 8 : 64;
    return randomFrame(this.context.random, { maxLength, ...constraints });
  }

  /** Different TX buffers in random order; all of them by default. */
  buffers(count = this.bench.parameters.NUM_OF_TX_BUF): number[] {
    const all = Array.from({ length: this.bench.parameters.NUM_OF_TX_BUF }, (_, index) => index);
    return this.context.random.shuffle(all).slice(0, count);
  }

  /** Requests a frame, by default from a random buffer, and names the buffer. */
  async request(frame: Frame, options: TxOptions & { buffer?: number } = {}): Promise<number> {
    const { buffer = this.buffers(1)[0] } = options;
    await this.driver.load(buffer, frame, options);
    await this.driver.request(buffer);
    return buffer;
  }

  /** Requests a frame on the idle bus, and resolves at the edge of its SOF. */
  async begin(frame: Frame, options?: TxOptions & { buffer?: number }): Promise<number> {
    const [buffer] = await Promise.all([this.request(frame, options), this.dominantEdge()]);
    return buffer;
  }

  /** Lets the core and the partner arbitrate: the partner joins the core's SOF. */
  async contend(own: Frame, rival: Frame, options?: TxOptions & { buffer?: number }) {
    const buffer = await this.begin(own, options);
    return { buffer, rivalSent: this.partner.send(rival) };
  }

  /** Requests a frame and waits until the bus is quiet again. */
  async send(frame: Frame, options?: TxOptions & { buffer?: number }): Promise<void> {
    await this.request(frame, options);
    await this.quiet();
  }

  async dominantEdge(): Promise<void> {
    await this.bench.dut.can_phy_tx.fallingEdge();
  }

  inject(fault: Fault): Injection {
    this.injector ??= this.bench.injector();
    return this.injector.arm(fault);
  }

  /** Plays frames, nominal bits as `spell` reads them, and stretches, one after the other. */
  play(...parts: (Frame | string | readonly Stretch[])[]): Promise<number> {
    const { timing } = this.bench;
    const stretches = parts.flatMap((part): readonly Stretch[] => {
      if (typeof part === 'string') return spell(part, timing);
      return 'id' in part ? wireOf(part, timing) : part;
    });
    return play(this.bench, stretches);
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
    return this.bench.sim.timer(request + status);
  }

  /** Shows that the core sends and receives without an error. */
  async exchange(what: string, own = this.frame(), other = this.frame()): Promise<void> {
    await this.begin(own);
    await this.partner.nextFrame();
    await this.partner.send(other);
    await this.bench.settle();
    await this.expect(what, { heard: [own], stored: [other], errors: [], TRR: 0 });
  }

  /** Reads only what is named, and clears those of the lists that it reads. */
  async expect(what: string, expected: Partial<Observed>): Promise<void> {
    const actual: Record<string, unknown> = {};
    const wanted: Record<string, unknown> = {};
    for (const key of Object.keys(expected) as (keyof Observed)[]) {
      actual[key] = readable(key, await this.observe(key));
      wanted[key] = readable(key, expected[key]);
    }
    this.context.expect(what, actual, wanted);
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

/** The bits of these TX buffers, as in TRR. */
export function bufferMask(...buffers: number[]): number {
  return buffers.reduce((mask, buffer) => mask + 2 ** buffer, 0);
}

function readable(key: keyof Observed, value: unknown): unknown {
  if (key === 'heard' || key === 'stored') return (value as Frame[]).map(describeFrame);
  if (key === 'errors' || key === 'flags') return (value as string[]).toSorted();
  return /^(M?SR|T[RC]R)$/.test(key) ? `0x${(value as number).toString(16)}` : value;
}

function describeFrame(frame: Frame): string {
  return `${formatFrame(frame)}${frame.srr === 0 ? ' SRR=0' : ''}${frame.rrs ? ' RRS=1' : ''}`;
}

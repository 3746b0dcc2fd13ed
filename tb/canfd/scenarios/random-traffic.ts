import { FRAME_FIELDS } from '../../../model/can/index.js';
import { AREA } from '../../../model/canfd/memory-map.js';
import { REG } from '../../../model/canfd/registers.js';
import { type Fault, type Injection, PartnerNode } from '../../agents/can/index.js';
import { UsageError } from '../../base/usage-error.js';
import type { Random } from '../../sim/index.js';
import type { CoreBench } from '../bench.js';
import type { ModeBits } from '../driver.js';
import { randomClocks } from '../random/clocks.js';
import { RandomFirmware } from '../random/firmware.js';
import { type Network, randomNetwork } from '../random/network.js';
import type { Steps } from '../random/steps.js';
import { TrafficMix } from '../random/traffic-mix.js';
import type { Scenario } from '../scenario.js';

const FRAMES_PER_ROUND = [10, 40] as const;
/** Far more than a frame takes, with retries and a bus-off recovery. */
const PATIENCE_BITS_PER_FRAME = 5000;
const MOST_PARTNERS = 3;
/** How long a round of chosen steps waits for a frame that may never get through. */
const DRAIN_BITS = 2000;
const POLL_BITS = 20;
const AFTER_FRAME = ['active-flag', 'error-delimiter', 'overload-flag', 'intermission'] as const;

function randomMode(random: Random): ModeBits {
  const main = random.weighted([
    [16, {}],
    [3, { LBACK: 1 }],
    [1, { SNOOP: 1 }],
  ]);
  const bit = (probability: number): number => Number(random.chance(probability));
  return { ...main, ABR: bit(0.5), DPEE: bit(0.3), DAR: bit(0.15), BRSD: bit(0.1) };
}

function randomFault(random: Random, bench: CoreBench): Fault {
  const at = random.weighted<() => Fault['at']>([
    [10, () => ({ random })],
    [3, () => ({ field: random.pick(FRAME_FIELDS) })],
    [2, () => ({ stuff: random.pick(['dynamic', 'fixed'] as const) })],
    [4, () => ({ field: random.pick(AFTER_FRAME), index: random.int(0, 2) })],
    [1, () => ({ field: 'eof', index: random.int(5, 6) })],
  ])();
  const glitch = { at: random.float(), duration: random.int(1, Math.round(bench.bitTime / 2)) };
  const shape = random.weighted<Partial<Fault>>([
    [6, {}],
    [2, { glitch }],
    [1, { force: 0, bits: random.int(2, 24) }],
  ]);
  return { at, ...shape, tap: random.chance(0.5) ? bench.tap : undefined };
}

interface RoundPlan {
  readonly number: number;
  readonly network: Network;
  readonly longestDelay: number;
}

/** One configuration of the core, with its partners and disturbances. */
class Round {
  private readonly mix: TrafficMix;
  private readonly mode: ModeBits;
  private readonly partners: PartnerNode[] = [];
  private readonly injections: Injection[] = [];
  private isOver = false;
  /** Of the chosen steps of partners and faults, how many have not begun and not ended. */
  private unbegun = 0;
  private unended = 0;

  constructor(
    private readonly bench: CoreBench,
    private readonly random: Random,
    private readonly steps: Steps,
    private readonly plan: RoundPlan,
  ) {
    this.mix = new TrafficMix(random);
    this.mode = randomMode(random);
  }

  /** Runs the chosen steps, or else until the scoreboard has seen this many frames in all. */
  async run(frames: number): Promise<void> {
    const { bench, random, mix, mode, steps, plan } = this;
    const { driver, sim } = bench;
    const watermark = (): number => random.int(0, 7);
    await driver.write(REG.WMR, {
      RXFP: random.int(0, AREA.FILTER.most - 1),
      RXFWM: watermark(),
      RXFWM_1: watermark(),
    });
    await driver.write(REG.TXE_WMR, { TXE_FWM: watermark() });
    const filters = mix.filters(bench.parameters);
    await bench.configure({ timing: plan.network.timing, mode, filters });
    await driver.write(REG.SRR, { CEN: 1 });

    // A snooping core does not acknowledge, so its partners need each other.
    const partners = Math.max(mode.SNOOP ? 2 : 1, random.pick([1, 1, 2, 3]));
    for (let index = 1; index <= MOST_PARTNERS; index++) {
      const name = `partner${index}`;
      if (index <= partners) this.addPartner(name);
      else this.omitActor(name);
    }
    this.addFaults();

    const length = steps.chosen?.length ?? frames - bench.scoreboard.frames;
    const hostSteps = steps.of(plan.number, 'host', () => bench.scoreboard.frames >= frames);
    const firmware = new RandomFirmware(bench, random.fork('firmware'), mix, mode);
    await sim.withTimeout(
      firmware.run(hostSteps).then(() => this.end()),
      (length + 2) * PATIENCE_BITS_PER_FRAME * bench.bitTime,
      `frame ${frames} of the random traffic`,
    );
  }

  private omitActor(actor: string): void {
    if (this.steps.chosenOf(this.plan.number, actor).length === 0) return;
    throw new UsageError(`With this seed, round ${this.plan.number} has no steps of ${actor}`);
  }

  /** Starts a task that takes the actor's steps until the round is over. */
  private spawnActor(actor: string, act: (random: Random) => Promise<void>): void {
    const { steps, plan } = this;
    const count = steps.chosenOf(plan.number, actor).length;
    const share = steps.chosen ? 1 : 0;
    this.unbegun += count;
    this.unended += count;
    this.bench.sim.spawn(actor, async () => {
      for (const step of steps.of(plan.number, actor, () => this.isOver)) {
        if (this.isOver) return;
        this.unbegun -= share;
        await act(this.random.fork(`${actor} step ${step}`));
        this.unended -= share;
      }
    });
  }

  private addPartner(name: string): void {
    const { bench } = this;
    const { network, longestDelay } = this.plan;
    const random = this.random.fork(name);
    const partner = new PartnerNode(bench.bus, {
      name,
      clockHz: bench.canClockHz,
      clockError: (2 * random.float() - 1) * network.clockTolerance,
      phase: random.int(0, Math.round(bench.bitTime)),
      timing: network.timing,
      txDelay: random.int(0, longestDelay),
      rxDelay: random.int(0, longestDelay),
    });
    this.partners.push(partner);
    const longestPause = random.pick([1, 200, 1000]);
    this.spawnActor(name, async (random) => {
      await partner.send(this.mix.frame(random, random.chance(0.05) ? { esi: true } : {}));
      await bench.bits(random.float() * longestPause);
    });
  }

  private addFaults(): void {
    const { bench } = this;
    const longestPause = this.random.fork('faults').pick([0, 3000, 800, 150]);
    if (longestPause === 0) {
      this.omitActor('fault');
      return;
    }
    const injector = bench.injector();
    this.spawnActor('fault', async (random) => {
      await bench.bits(random.float() * longestPause);
      if (this.isOver) return;
      // A second fault can hit the error frame of the first.
      const faults = Array.from({ length: random.int(1, 2) }, () => randomFault(random, bench));
      this.injections.splice(0, Infinity, ...faults.map((fault) => injector.arm(fault)));
      await Promise.all(this.injections.map((injection) => injection.done()));
    });
  }

  /** Waits until nothing is `left`, or for too long since it last changed. */
  private async waitForNone(left: () => number | Promise<number>): Promise<void> {
    let count = await left();
    for (let waited = 0; count > 0 && waited < DRAIN_BITS; waited += POLL_BITS) {
      await this.bench.bits(POLL_BITS);
      const before = count;
      count = await left();
      if (count !== before) waited = 0;
    }
  }

  /** With its `end` step left out, a round lets every frame through, and reads all that came of it. */
  private async drain(): Promise<void> {
    const { driver } = this.bench;
    await this.waitForNone(() => this.unended);
    await this.waitForNone(async () => (await driver.readWord(REG.TRR)) >>> 0);
    await this.bench.settle();
    await this.bench.readAllRegisters();
    await driver.receiveAll();
    while (await driver.takeEvent());
  }

  /** Most rounds wind down; the rest are cut off wherever the bus happens to be. */
  private async end(): Promise<void> {
    const { bench, random, partners } = this;
    const { driver } = bench;
    if (this.unbegun > 0) await this.waitForNone(() => this.unbegun);
    if (!this.steps.takesOnly(this.plan.number, 'end')) await this.drain();
    this.isOver = true;
    for (const injection of this.injections) injection.cancel();
    if (random.chance(0.6)) {
      for (const partner of partners) partner.cancel();
      await driver.writeWord(REG.TCR, ~0);
      await driver.served();
      await bench.settle();
    }
    await bench.readAllRegisters();
    await random.weighted([
      [6, () => driver.stop()],
      [2, () => driver.softReset()],
      [1, () => bench.hardReset()],
    ])();
    for (const partner of partners) {
      partner.stop();
      partner.cancel();
      partner.tap.detach();
    }
    await bench.readAllRegisters();
    if (random.chance(0.7)) await driver.receiveAll();
  }
}

export const randomTraffic: Scenario = {
  name: 'random-traffic',
  claim:
    'Frames of every format pass both ways under contention and injected errors, ' +
    'at random bit timings and clock ratios',
  timeout: Infinity,
  async run({ createBench, random, frames, steps }) {
    const clocks = randomClocks(random);
    const cycle = 1e12 / clocks.canClockHz;
    // Transceivers and cable may take up to 250 ns, which at the slowest clocks is too much of a bit.
    const loopDelay = random.pick([0, 1, 1]) * random.float() * Math.min(250_000, 8 * cycle);
    const longestDelay = Math.floor(loopDelay / 2);
    const bench = await createBench({
      ...clocks,
      stall: random.pick([0, 0.1, 0.5]),
      transceiver: { txDelay: random.int(0, longestDelay), rxDelay: random.int(0, longestDelay) },
    });
    for (const number of steps.rounds(() => bench.scoreboard.frames >= frames)) {
      const own = random.fork(`round ${number}`);
      const target = Math.min(frames, bench.scoreboard.frames + own.int(...FRAMES_PER_ROUND));
      const network = randomNetwork(own, clocks.canClockHz, loopDelay / cycle);
      await new Round(bench, own, steps, { number, network, longestDelay }).run(target);
    }
  },
};

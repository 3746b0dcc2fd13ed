import { type BitTiming, type Frame, formatFrame } from '../../../../model/can/index.js';
import { type FrameConstraints, type PartnerNode, randomFrame } from '../../../agents/can/index.js';
import type { Random } from '../../../sim/index.js';
import type { BenchOptions, CoreBench, StartOptions } from '../../bench.js';
import type { CanFdDriver } from '../../driver.js';
import { merged } from '../../merged.js';
import type { ScenarioContext } from '../../scenario.js';
import { CheckedHost } from './checked-host.js';

/** The slowest that gives 1 Mbit/s with the bench's default timing: slow clocks simulate fast. */
export const CAN_CLOCK_HZ = 10e6;

/** A scenario's context, with one core and one partner that are ready for use. */
export interface Rig extends ScenarioContext {
  readonly bench: CoreBench;
  readonly driver: CanFdDriver;
  readonly host: CheckedHost;
  readonly partner: PartnerNode;
  /** The partner sends these back to back. Resolves once all their effects must show. */
  deliver(...frames: (Frame | string)[]): Promise<void>;
  /** A random frame of at most four bytes, unless told otherwise. */
  shortFrame(constraints?: FrameConstraints): Frame;
  /** Reads and releases all stored frames, which must be these. */
  expectStored(frames: readonly Frame[]): Promise<void>;
}

function slowClocks(random: Random): BenchOptions {
  const hostClockHz = random.int(CAN_CLOCK_HZ + 1, 2 * CAN_CLOCK_HZ);
  const hostPhase = random.int(0, Math.floor(1e12 / hostClockHz));
  return { canClockHz: CAN_CLOCK_HZ, hostClockHz, hostPhase };
}

/** For long waits: the scoreboard and the partner take a step for each bit. */
export const SLOW_BITS: BitTiming = {
  nominal: { prescaler: 8, tseg1: 15, tseg2: 4, sjw: 4 },
  data: { prescaler: 8, tseg1: 7, tseg2: 2, sjw: 2 },
};

/** Leaves the core in its reset state. */
export async function createRig(
  context: ScenarioContext,
  options?: BenchOptions,
  timing?: BitTiming,
): Promise<Rig> {
  const bench = await context.createBench({ ...slowClocks(context.random), ...options });
  if (timing) bench.timing = timing;
  return rigOn(context, bench);
}

/** The partner takes the bench's present timing. */
export async function rigOn(context: ScenarioContext, bench: CoreBench): Promise<Rig> {
  const { random, expect } = context;
  const { driver } = bench;
  const partner = await bench.partner();
  return merged<ScenarioContext, Omit<Rig, keyof ScenarioContext>>(context, {
    bench,
    driver,
    partner,
    host: new CheckedHost(bench, expect),
    async deliver(...frames) {
      await Promise.all(frames.map((frame) => partner.send(frame)));
      await bench.settle();
    },
    shortFrame: (constraints) => randomFrame(random, { maxLength: 4, ...constraints }),
    async expectStored(frames) {
      const stored = (await driver.receiveAll()).map(({ frame }) => formatFrame(frame));
      expect('the stored frames', stored, frames.map(formatFrame));
    },
  });
}

/** Leaves the core on the bus. */
export async function startRig(context: ScenarioContext, options?: StartOptions): Promise<Rig> {
  const rig = await createRig(context);
  await rig.bench.start(options);
  return rig;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

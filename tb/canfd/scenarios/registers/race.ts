import type { ScenarioContext } from '../../scenario.js';
import { sweep, sweepAroundTurn } from '../../sweep.js';
import { CAN_CLOCK_HZ, Rig } from '../rig/rig.js';

/** A host access whose result depends on whether it comes before or after something on the bus. */
export interface Race<Outcome> {
  /** Brings the core to the same state before every trial. */
  prepare(): Promise<unknown>;
  /** Takes the same time in every trial. */
  stimulus(): Promise<unknown>;
  access(): Promise<unknown>;
  outcome(): Promise<Outcome>;
  readonly early: Outcome;
  readonly late: Outcome;
}

/** `can_clk` cycles. Every short period divides it, so a handshake has one phase in all trials. */
const TRIAL_GRID = 120;
/** Host clocks on each side of the turning point: more than the longest store takes. */
const REACH = 24;
const SCATTERED_TRIALS = 8;

/** Clocks from one source and a bus without stalls, so that a trial repeats to the cycle. */
export function createRaceRig(context: ScenarioContext): Promise<Rig> {
  const hostClockHz = context.random.pick([1, 2]) * CAN_CLOCK_HZ;
  return Rig.create(context, { hostClockHz, hostPhase: 0, stall: 0 });
}

/** Makes the access in every host clock around the one at which the outcome turns, and in a few others. */
export async function runRace<Outcome extends number | string>(
  { bench, partner, sim, random, expect }: Rig,
  race: Race<Outcome>,
): Promise<void> {
  const { canClock, hostClock } = bench;
  let length = 0;

  /** Without a delay, the access waits until everything else is over. */
  const trial = async (delay?: number): Promise<Outcome> => {
    await race.prepare();
    partner.stop();
    await canClock.cycles(TRIAL_GRID - (canClock.grid.riseAfter(sim.now) % TRIAL_GRID));
    partner.start();
    const start = sim.now;
    const stimulus = race.stimulus().then(() => bench.settle());
    await (delay === undefined ? stimulus : hostClock.cycles(delay));
    length ||= Math.ceil((sim.now - start) / hostClock.grid.period);
    await Promise.all([race.access(), stimulus]);
    return race.outcome();
  };
  const isLate = async (delay: number): Promise<boolean> => {
    const outcome = await trial(delay);
    if (outcome === race.early) return false;
    expect(`the outcome after ${delay} host clocks, if not ${race.early}`, outcome, race.late);
    return true;
  };

  expect('the outcome of the latest access', await trial(), race.late);
  expect('the outcome of the earliest access', await trial(0), race.early);
  await sweepAroundTurn(length, REACH, isLate);
  for (const delay of sweep(random, 0, length, SCATTERED_TRIALS)) await isLate(delay);
}

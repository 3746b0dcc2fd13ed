import type { Frame } from '../../../../model/can/index.js';
import type { ScenarioContext } from '../../scenario.js';
import { sweepAroundTurn } from '../../sweep.js';
import { Rig, type Settings } from '../rig/rig.js';

/**
 * Starts the core afresh, sets something off, calls `wait`, makes a host access, and tells whether
 * that came after the core's own step.
 */
export type Trial = (wait: () => Promise<void>) => Promise<boolean>;

/** In host clocks: by then a frame of `shortFrame`, and all that follows from it, is over. */
const LATEST = 1023;

/** Equal clocks and a host bus without stalls, so that a trial repeats to the cycle. */
export function startRaceRig(context: ScenarioContext, settings: Settings = {}): Promise<Rig> {
  return Rig.start(context, { hostClockHz: 10e6, stall: 0, ...settings });
}

export function shortFrame(rig: Rig): Frame {
  return rig.frame({ extended: false, remote: false, dlc: 1, id: [0x100, 0x6ff] });
}

/**
 * Finds the first delay at which the access is late, and returns it after trying each host clock
 * within `reach` of it.
 */
export async function race(rig: Rig, what: string, trial: Trial, reach = 8): Promise<number> {
  const { bench, expect } = rig;
  const outcomes = new Map<number, boolean>();
  const isLate = async (delay: number): Promise<boolean> => {
    const outcome = outcomes.get(delay) ?? (await trial(() => bench.hostClock.cycles(delay)));
    outcomes.set(delay, outcome);
    return outcome;
  };
  const turn = await sweepAroundTurn(LATEST, reach, isLate);
  const seen = [...outcomes.values()];
  const sides = { early: seen.includes(false), late: seen.includes(true) };
  expect(`the sides on which ${what} fell`, sides, { early: true, late: true });
  return turn;
}

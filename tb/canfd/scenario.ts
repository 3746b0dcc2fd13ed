import { inspect, isDeepStrictEqual } from 'node:util';
import type { CoreParameters } from '../../model/canfd/parameters.js';
import { formatTime, type Random, type Simulation } from '../sim/index.js';
import type { BenchOptions, CoreBench } from './bench.js';
import type { Steps } from './random/steps.js';

export interface ScenarioContext {
  readonly sim: Simulation;
  readonly random: Random;
  readonly parameters: CoreParameters;
  /** How many frames the user asked for, where a scenario's length is free. */
  readonly frames: number;
  /** A scenario that takes its steps from here is shrunk when it fails. */
  readonly steps: Steps;
  /** Sets up the next core's bench, and resets that core. All of them are on one bus. */
  createBench(options?: BenchOptions): Promise<CoreBench>;
  /** Checks that the scenario reached what it was after. The scoreboard checks the rest. */
  expect<T>(what: string, actual: T, expected: T): void;
}

/** What a core must have for a scenario to apply to it. */
export interface Need {
  /** Completes "needs ...", with the option that gives it. */
  readonly text: string;
  readonly isMet: (parameters: CoreParameters) => boolean;
}

export interface Scenario {
  readonly name: string;
  /** What a pass shows, in one sentence. */
  readonly claim: string;
  readonly needs?: Need;
  /** How many cores it simulates; 1 by default. Only the first has the parameters under test. */
  readonly cores?: number;
  /** Simulated time after which it counts as hung. */
  readonly timeout?: number;
  /** It must leave the bus quiet, or the core stopped. */
  run(context: ScenarioContext): Promise<void>;
}

export class ExpectationFailure extends Error {}

export function expectation(sim: Simulation): ScenarioContext['expect'] {
  const show = (value: unknown): string => inspect(value, { breakLength: Infinity, depth: 4 });
  return (what, actual, expected) => {
    if (isDeepStrictEqual(actual, expected)) return;
    throw new ExpectationFailure(
      `At ${formatTime(sim.now)}: ${what}\n  expected ${show(expected)}\n  actual   ${show(actual)}`,
    );
  };
}

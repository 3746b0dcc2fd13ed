import { DEFAULT_PARAMETERS } from '../model/canfd/parameters.js';
import { type RunOptions, runScenario } from '../tb/canfd/run-scenario.js';
import { randomTraffic } from '../tb/canfd/scenarios/random-traffic.js';
import type { Design } from '../tb/sim/index.js';

export interface TrafficRun {
  readonly history: string;
  readonly frames: number;
}

/** One simulation of `random-traffic`. It rejects if the scoreboard finds a mismatch. */
export async function runTraffic(
  design: Design<object>,
  options: Omit<RunOptions, 'parameters'>,
): Promise<TrafficRun> {
  const parameters = DEFAULT_PARAMETERS;
  const { error, benches } = await runScenario(design, randomTraffic, { ...options, parameters });
  if (error) throw error;
  return { history: `${benches[0].history}`, frames: benches[0].scoreboard.frames };
}

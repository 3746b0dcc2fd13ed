// What all makers of AVA tests share: the seed, the wave file, the log and how to replay.
import type { ExecutionContext } from 'ava';
import { callersOf, runSeed, wantedWaves } from './project/environment.js';
import { supervisor } from './project/supervisor.js';
import {
  deriveSeed,
  formatLogEntry,
  formatTime,
  type LogEntry,
  type SimulateOptions,
} from './sim/index.js';

/** Options of `simulate`, as chosen for one test. */
export interface TestSettings {
  readonly seed: number;
  readonly waves: string | undefined;
  readonly onLog: (entry: LogEntry) => void;
  readonly onFailure: (error: Error, time: number) => void;
}

/** `maker` is the public function that the test file has called. */
export function avaTest<Context>(
  maker: (...parameters: never[]) => unknown,
  options: Pick<SimulateOptions, keyof TestSettings>,
  run: (t: ExecutionContext<Context>, settings: TestSettings) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  // Two test files may use the same title.
  const files = callersOf(maker).replace(/:\d+:\d+\)?$/gm, '');
  return async (t) => {
    const flow = supervisor();
    // `canbench test` reports these in its own way.
    const tell = flow ? () => {} : t.log;
    const settings: TestSettings = {
      seed: options.seed ?? deriveSeed(runSeed(), t.title),
      waves: options.waves ?? wantedWaves(t.title, () => files),
      onLog: options.onLog ?? ((entry) => t.log(formatLogEntry(entry))),
      onFailure(error, time) {
        tell(`Failed at ${formatTime(time)} of simulated time`);
        options.onFailure?.(error, time);
      },
    };
    if (settings.waves) tell(`waves: ${settings.waves}`);
    try {
      await (flow ? flow.whileBusy(() => run(t, settings)) : run(t, settings));
    } catch (error) {
      tell(`To replay this test with waves, run it with SEED=${runSeed()} WAVES=1`);
      throw error;
    }
  };
}

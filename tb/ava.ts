import type { ExecutionContext } from 'ava';
import { avaTest } from './ava-run.js';
import { simulateAsGiven } from './project/simulate.js';
import type { Bench, Design, SimulateOptions } from './sim/index.js';

/**
 * Makes an AVA test of a simulation. Its seed comes from `SEED` and its title, so it replays alone.
 * With `WAVES=1` it writes its own file under `build/waves/`. `sim.log` goes to its log.
 * A `$finish` before the body's end fails it, unless `failOnFinish` is false.
 */
export function simulation<Ports, Context = unknown>(
  design: Design<Ports>,
  options: SimulateOptions,
  body: (t: ExecutionContext<Context>, bench: Bench<Ports>) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  return avaTest(simulation, options, (t, settings) =>
    simulateAsGiven(
      design,
      { ...options, ...settings, failOnFinish: options.failOnFinish ?? true },
      (bench) => body(t, bench),
    ),
  );
}

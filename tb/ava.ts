import type { ExecutionContext } from 'ava';
import { avaTest } from './ava-run.js';
import { type Bench, type Design, type SimulateOptions, simulate } from './sim/index.js';

/**
 * Makes an AVA test of a simulation. Its seed comes from `SEED` and its title, so it replays alone.
 * With `WAVES=1` it writes its own file under `build/waves/`. `sim.log` goes to its log.
 */
export function simulation<Ports, Context = unknown>(
  design: Design<Ports>,
  options: SimulateOptions,
  body: (t: ExecutionContext<Context>, bench: Bench<Ports>) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  return avaTest(simulation, options, (t, settings) =>
    simulate(design, { ...options, ...settings }, (bench) => body(t, bench)),
  );
}

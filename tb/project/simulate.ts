// The `compile` and `simulate` that the package exports.
import { type CompileOptions, compile as plainCompile } from '../compile/index.js';
import {
  type Bench,
  type Design,
  formatTime,
  simulate as plainSimulate,
  type SimulateOptions,
  type UntypedPorts,
} from '../sim/index.js';
import { callersOf, runSeed, wantedWaves } from './environment.js';
import { isFailedAssertion, supervisor } from './supervisor.js';

/** Turns RTL into a design that `simulate` can run, or finds it in the cache. */
export function compile<Ports = UntypedPorts>(options: CompileOptions): Promise<Design<Ports>> {
  return supervisor()?.compile<Ports>(options, plainCompile) ?? plainCompile<Ports>(options);
}

/** For callers that have chosen the seed and the waves themselves. */
export function simulateAsGiven<Ports, Result>(
  design: Design<Ports>,
  options: SimulateOptions,
  body: (bench: Bench<Ports>) => Promise<Result>,
): Promise<Result> {
  const flow = supervisor();
  if (!flow || typeof body !== 'function') return plainSimulate(design, options, body);
  return flow.simulate(design, options, body, plainSimulate);
}

/** Test files that run at once may share the helper that calls `simulate`. */
function testFile(): string {
  return Reflect.get(globalThis, '__vitest_worker__')?.filepath ?? process.argv[1];
}

/**
 * Runs `body` against a fresh instance of the design. Resolves with its result, or with `undefined`
 * if `$finish` comes first. Rejects when a task, a callback or the RTL fails, or time runs out.
 * `SEED` is the default of `seed`, and with `WAVES=1` the default of `waves` is in `build/waves/`.
 */
export async function simulate<Ports, Result>(
  design: Design<Ports>,
  options: SimulateOptions,
  body: (bench: Bench<Ports>) => Promise<Result>,
): Promise<Result> {
  if (typeof design?.load !== 'function' || typeof body !== 'function') {
    return plainSimulate(design, options, body);
  }
  const seed = options.seed ?? runSeed();
  const waves = options.waves ?? wantedWaves(design.top, () => testFile() + callersOf(simulate));
  const tell = supervisor() ? () => {} : console.error;
  if (waves !== options.waves && waves) tell(`waves: ${waves}`);
  const onFailure = (error: Error, time: number): void => {
    if (isFailedAssertion(error))
      tell(`An assertion on ${design.top} failed at ${formatTime(time)}`);
    options.onFailure?.(error, time);
  };
  return simulateAsGiven(design, { ...options, seed, waves, onFailure }, body);
}

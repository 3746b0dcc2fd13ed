// How `canbench test` and `canbench mutate` take part in the simulations of a test file.
import type { CompileOptions, compile } from '../compile/index.js';
import type { Bench, Design, SimulateOptions, simulate } from '../sim/index.js';

/** `plain` is the function that does the work when there is no supervisor. */
export interface Supervisor {
  compile<Ports>(options: CompileOptions, plain: typeof compile): Promise<Design<Ports>>;
  simulate<Ports, Result>(
    design: Design<Ports>,
    options: SimulateOptions,
    body: (bench: Bench<Ports>) => Promise<Result>,
    plain: typeof simulate,
  ): Promise<Result>;
  /** The file for the waves of the running test's next simulation, if waves are wanted. */
  nextWaves(): string | undefined;
  /** While `work` runs outside a simulation, as a build does, the test does not count as hung. */
  whileBusy<T>(work: () => Promise<T>): Promise<T>;
}

/** AVA throws this from a failed assertion, and reports the assertion in its place. */
export const isFailedAssertion = ({ name }: Pick<Error, 'name'>): boolean => name === 'TestFailure';

// A global, since a loader may give a CommonJS test file its own copy of this module.
const KEY = Symbol.for('canbench.supervisor');

export const supervisor = (): Supervisor | undefined => Reflect.get(globalThis, KEY);

export function setSupervisor(given: Supervisor): void {
  Reflect.set(globalThis, KEY, given);
}

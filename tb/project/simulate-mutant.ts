// Runs a test's simulation on a netlist with faults, in place of the design that it compiled.

import { memoisedBy } from '../base/memoised.js';
import { hashOf } from '../compile/cache/cache.js';
import { compile } from '../compile/index.js';
import type { Request } from '../compile/request.js';
import { type Bench, type Design, type SimulateOptions, simulate } from '../sim/index.js';
import { plusargList } from '../sim/plusargs.js';
import type { MutantChoice } from './mutation.js';

/** The netlist reads the id of its fault from this plusarg, and stops if it is missing. */
export const SELECT_PLUSARG = 'canbench_mutant';

const NO_INTERNAL_SIGNALS = 'a netlist has no internal signals';

export function designKey(request: Request): string {
  return hashOf(request);
}

export function isAboutInternalSignal(message: string): boolean {
  return message.includes(NO_INTERNAL_SIGNALS);
}

/** A process compiles or looks up each netlist once. */
export const compileNetlist = memoisedBy(
  ({ top, pullUps }: Pick<Request, 'top' | 'pullUps'>, netlist: string) =>
    compile<object>({ sources: [netlist], top, pullUps, ignoreDelays: true }),
  ({ pullUps }, netlist) => [netlist, pullUps],
);

/** The options of a simulation, with the fault switched on. */
export function selectMutant(
  options: SimulateOptions,
  { id, timeout = Infinity }: MutantChoice,
): SimulateOptions {
  const plusargs = [`${SELECT_PLUSARG}=${id}`, ...plusargList(options.plusargs ?? [])];
  const limit = Math.min(options.timeout ?? Infinity, timeout);
  return { ...options, plusargs, timeout: Number.isFinite(limit) ? limit : options.timeout };
}

/** A `dut` on which each internal signal of the real design throws an error that says why. */
function withoutInternals<Ports>(dut: object, { ports }: Design<Ports>): Ports {
  const refusals = ports
    .filter(({ internal }) => internal)
    .map(({ name }) => {
      const get = (): never => {
        throw new Error(`it uses ${name}, and ${NO_INTERNAL_SIGNALS}`);
      };
      return [name, { get }];
    });
  const members = { ...Object.getOwnPropertyDescriptors(dut), ...Object.fromEntries(refusals) };
  return Object.freeze(Object.create(Object.getPrototypeOf(dut), members));
}

/** Takes the place of `simulate` for the design whose `designKey` is `mutant.design`. */
export async function simulateMutant<Ports, Result>(
  mutant: MutantChoice,
  request: Request,
  design: Design<Ports>,
  options: SimulateOptions,
  body: (bench: Bench<Ports>) => Promise<Result>,
): Promise<Result> {
  const netlist = await compileNetlist(request, mutant.netlist);
  const selected = selectMutant(
    { ...options, waves: undefined, onCoverage: undefined, dpi: undefined },
    mutant,
  );
  return simulate(netlist, selected, ({ dut, sim }) =>
    body({ dut: withoutInternals(dut, design), sim }),
  );
}

import type { ExecutionContext } from 'ava';
import {
  type CoreParameters,
  PARAMETERS,
  type ParameterName,
} from '../../model/canfd/parameters.js';
import { avaTest } from '../ava-run.js';
import { memoisedBy } from '../base/memoised.js';
import { UsageError } from '../base/usage-error.js';
import type { SimulateOptions, Simulation } from '../sim/index.js';
import type { BenchOptions, CoreBench } from './bench.js';
import { type CoreChoice, compileCore, parametersOf } from './core-build.js';
import type { CanFdDriver } from './driver.js';
import { runScenario } from './run-scenario.js';
import type { Scenario } from './scenario.js';

export interface ScenarioOptions
  extends Partial<CoreChoice>,
    Pick<SimulateOptions, 'seed' | 'timeout' | 'waves'>,
    Pick<BenchOptions, 'canClockHz' | 'hostClockHz' | 'stall' | 'transceiver'> {}

/** What firmware would do, through the host bus alone. */
export type CoreDriver = Pick<
  CanFdDriver,
  | 'host'
  | 'read'
  | 'write'
  | 'poll'
  | 'stop'
  | 'send'
  | 'load'
  | 'request'
  | 'cancel'
  | 'served'
  | 'receive'
  | 'receiveAll'
  | 'enableInterrupts'
  | 'takeInterrupts'
  | 'takeErrors'
>;

/** The core with its clocks, its host bus and its CAN bus. */
export interface Core
  extends Pick<
    CoreBench,
    | 'start'
    | 'solve'
    | 'firmware'
    | 'partner'
    | 'monitor'
    | 'injector'
    | 'bus'
    | 'tap'
    | 'bits'
    | 'settle'
    | 'interrupt'
    | 'hardReset'
  > {
  readonly driver: CoreDriver;
}

export interface ScenarioBench {
  /** Just out of reset, in Configuration mode. */
  readonly core: Core;
  readonly sim: Simulation;
}

/** Without those that have their default, so that the commands' builds serve. */
function changedParameters(given: Partial<CoreParameters>): Partial<CoreParameters> {
  const entries = Object.entries(given).filter(([name, value]) => {
    if (!Object.hasOwn(PARAMETERS, name)) {
      const known = Object.keys(PARAMETERS).join(', ');
      throw new UsageError(`the core has no parameter ${name}; it has ${known}`);
    }
    const { values, default: usual } = PARAMETERS[name as ParameterName];
    if (value === undefined || value === usual) return false;
    if (values.some((legal) => legal === value)) return true;
    throw new UsageError(`${name} must be one of ${values.join(', ')}, not ${value}`);
  });
  return Object.fromEntries(entries);
}

const designOf = memoisedBy((core: CoreChoice, waves: boolean) =>
  compileCore(core, { waves, probes: waves }),
);

/**
 * Makes an AVA test that runs the CAN FD core under the scoreboard, which counts as an assertion.
 * Seeds and waves work as for `simulation`. The body must leave the bus quiet, or the core stopped.
 */
export function scenario<Context = unknown>(
  options: ScenarioOptions,
  body: (t: ExecutionContext<Context>, bench: ScenarioBench) => Promise<unknown>,
): (t: ExecutionContext<Context>) => Promise<void> {
  const { rtl, backend, timeout, canClockHz, hostClockHz, stall, transceiver } = options;
  return avaTest<Context>(scenario, options, async (t, settings) => {
    const choice = { rtl, backend, parameters: changedParameters(options.parameters ?? {}) };
    const run: Scenario['run'] = async ({ sim, createBench }) => {
      const core = await createBench({ canClockHz, hostClockHz, stall, transceiver });
      await body(t, { core, sim });
    };
    const { error } = await runScenario(
      await designOf(choice, settings.waves !== undefined),
      { name: 'scenario', claim: t.title, timeout, run },
      { ...settings, parameters: parametersOf(choice) },
    );
    if (error) throw error;
    t.pass();
  });
}

import { type CoreParameters, DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { isUsageError } from '../base/usage-error.js';
import type { CoverageSample } from '../coverage/index.js';
import {
  type Design,
  ms,
  Random,
  type SimulateOptions,
  type Simulation,
  simulate,
} from '../sim/index.js';
import { BusLog, logBus } from '../traffic/bus-log.js';
import { type BenchOptions, CoreBench } from './bench.js';
import { portsOfCore } from './cluster.js';
import { type Step, type StepRange, Steps } from './random/steps.js';
import { expectation, type Scenario } from './scenario.js';
import { Mismatch } from './scoreboard/index.js';
import { FrameProbe } from './waves/frame-probe.js';
import { writeLayout } from './waves/layout.js';

export interface RunOptions extends Omit<SimulateOptions, 'seed' | 'timeout' | 'onCoverage'> {
  readonly parameters: CoreParameters;
  readonly seed: number;
  readonly frames?: number;
  /** Takes only these steps, in a scenario that has steps. */
  readonly steps?: readonly Step[];
  /** Collects the first core's functional coverage and, if it is the only core, code coverage. */
  readonly coverage?: boolean;
  /** The path of a candump log to write, of the frames and errors on the bus. */
  readonly log?: string;
  /** Hears of the simulation before the scenario starts. */
  readonly onSimulation?: (sim: Simulation) => void;
}

export interface ScenarioOutcome {
  readonly error?: Error;
  /** Empty if the scenario failed before it had one. */
  readonly benches: readonly CoreBench[];
  readonly simulatedTime: number;
  /** The steps that it began, unless they were chosen. */
  readonly steps: readonly StepRange[];
  /** There if the design has the probe ports. */
  readonly probe?: FrameProbe;
  /** Empty unless it passed: what a failed run has hit was not shown to work. */
  readonly samples: readonly CoverageSample[];
}

export const DEFAULT_FRAMES = 100;
const DEFAULT_TIMEOUT = ms(100);

/** Runs one scenario on a fresh design. Only bad usage or input rejects; a failed check is returned. */
export async function runScenario(
  design: Design<object>,
  scenario: Scenario,
  given: RunOptions,
): Promise<ScenarioOutcome> {
  const { parameters, seed, frames, steps: chosen, coverage, log, onSimulation, ...rest } = given;
  const benches: CoreBench[] = [];
  const samples: CoverageSample[] = [];
  const steps = new Steps(chosen);
  let simulatedTime = 0;
  let probe: FrameProbe | undefined;
  let error: Error | undefined;
  const cores = scenario.cores ?? 1;
  const options: SimulateOptions = {
    ...rest,
    seed: new Random(seed).fork(scenario.name).seed,
    timeout: scenario.timeout ?? DEFAULT_TIMEOUT,
    onCoverage: coverage && cores === 1 ? (sample) => samples.push(sample) : undefined,
  };
  const busLog = log === undefined ? undefined : new BusLog(log);
  try {
    const isComplete = await simulate(design, options, async ({ dut, sim }) => {
      onSimulation?.(sim);
      sim.onEnd(() => {
        simulatedTime = sim.now;
      });
      const createBench = async (benchOptions?: BenchOptions): Promise<CoreBench> => {
        const index = benches.length;
        const bench = new CoreBench(
          portsOfCore(dut, index, cores),
          sim,
          index === 0 ? parameters : DEFAULT_PARAMETERS,
          { bus: benches[0]?.bus, coverage: coverage && index === 0, ...benchOptions },
        );
        benches.push(bench);
        if (index === 0 && busLog) logBus(bench, busLog);
        if (index === 0 && FrameProbe.isFitted(dut)) probe = new FrameProbe(bench, dut);
        await bench.hardReset();
        return bench;
      };
      const random = sim.random.fork('scenario');
      await scenario.run({
        sim,
        random,
        parameters,
        frames: frames ?? DEFAULT_FRAMES,
        steps,
        createBench,
        expect: expectation(sim),
      });
      if (benches.length === 0)
        throw new Error('The scenario made no bench, so it checked nothing');
      for (const bench of benches) await bench.finish();
      return true;
    });
    if (!isComplete) throw new Error('The RTL called $finish before the scenario had ended');
    if (coverage) samples.push(benches[0].functionalCoverage());
  } catch (thrown) {
    if (isUsageError(thrown)) throw thrown;
    error = thrown as Error;
  } finally {
    busLog?.close();
  }
  if (rest.waves !== undefined) {
    const failureTime = error instanceof Mismatch ? error.time : error && simulatedTime;
    writeLayout(rest.waves, design.ports, parameters, { failureTime, endTime: simulatedTime });
  }
  return {
    error,
    benches,
    simulatedTime,
    steps: steps.begun,
    probe,
    samples: error ? [] : samples,
  };
}

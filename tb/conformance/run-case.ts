import { cyclesPerBit } from '../../model/can/index.js';
import { deriveSeed, ms, type Simulation, simulate } from '../sim/index.js';
import type { Adapter } from './adapter.js';
import { type Case, type Selection, variantsOf } from './case.js';
import type { CaseScript } from './case-script.js';
import { checkController } from './check-adapter.js';
import { formatPins, type Pins } from './choices.js';
import { LONGEST_WAIT_BITS, LowerTester, type LowerTesterOptions } from './lower-tester.js';
import { UpperTester } from './upper-tester.js';

export interface RunOptions extends Omit<Selection, 'shuffled'>, Pick<LowerTesterOptions, 'onPin'> {
  /** Runs one variant only, which the seed picks. */
  readonly quick?: boolean;
  /** The path of an FST file, which ends up with the last variant that ran. */
  readonly waves?: string;
  /** Aborting it fails the variant that runs, and leaves its waves readable. */
  readonly signal?: AbortSignal;
  readonly onSimulation?: (sim: Simulation) => void;
}

export interface CaseOutcome {
  /** Variants. */
  passed: number;
  /** How many variants each reason ruled out. */
  readonly notApplicable: Map<string, number>;
  /** The first variant that failed; none runs after it. */
  failure?: { readonly pins: Pins; readonly error: Error };
  frames: number;
  checks: number;
  simulatedTime: number;
}

/** Eleven bits of integration, and one for the node to start them. */
const JOINING_BITS = 12;
const TIME_FOR_THE_HOST = ms(10);

async function runVariant<Ports>(
  adapter: Adapter<Ports>,
  script: CaseScript,
  { seed, waves, signal, onPin, onSimulation }: RunOptions,
  outcome: CaseOutcome,
): Promise<void> {
  const { clockHz } = script.timing;
  const period = 1e12 / clockHz;
  const bitTime = cyclesPerBit(script.settings.nominal) * period;
  const timeout = 2 * (script.bits.length + LONGEST_WAIT_BITS) * bitTime + TIME_FOR_THE_HOST;
  const options = { seed, waves, timeout, signal };
  const isComplete = await simulate(adapter.design, options, async (bench) => {
    const { sim } = bench;
    onSimulation?.(sim);
    sim.onEnd(() => {
      outcome.simulatedTime += sim.now;
    });
    const controller = adapter.connect(bench, clockHz);
    checkController(controller);
    controller.rx.value = 1;
    await controller.configure(script.settings);
    await sim.timer(JOINING_BITS * bitTime);

    const host = new UpperTester(sim, controller);
    const { latency } = adapter;
    const tester = new LowerTester(sim, controller, host, script, { period, latency, onPin });
    await tester.play();
    await controller.finish?.();
    outcome.checks += tester.checks + host.checks;
    outcome.frames += script.last.passage.number;
    return true;
  });
  if (!isComplete) throw new Error('The RTL called $finish before the case had ended');
}

/** Runs each variant on a fresh design. Only bad usage rejects; a failed check is returned. */
export async function runCase<Ports>(
  adapter: Adapter<Ports>,
  row: Case,
  options: RunOptions,
): Promise<CaseOutcome> {
  const notApplicable = new Map<string, number>();
  const outcome: CaseOutcome = { passed: 0, notApplicable, frames: 0, checks: 0, simulatedTime: 0 };
  for (const variant of variantsOf(row, adapter, { ...options, shuffled: options.quick })) {
    const { pins } = variant;
    if ('notApplicable' in variant) {
      notApplicable.set(variant.notApplicable, (notApplicable.get(variant.notApplicable) ?? 0) + 1);
      continue;
    }
    const seed = deriveSeed(options.seed, `${row.name} ${formatPins(pins)}`);
    try {
      await runVariant(adapter, variant.script, { ...options, seed }, outcome);
    } catch (error) {
      if (Object(error).isUsageError === true) throw error;
      outcome.failure = { pins, error: error as Error };
      break;
    }
    outcome.passed++;
    if (options.quick) break;
  }
  return outcome;
}

import { join } from 'node:path';
import { memoisedBy } from '../../base/memoised.js';
import { shellCommand } from '../../base/shell-quote.js';
import { UsageError } from '../../base/usage-error.js';
import { unlessHandedOver } from '../../compile/cache/handover.js';
import type { JobContext, JobResult, SuiteKind } from '../../project/job-kind.js';
import type { TestRun } from '../../project/project.js';
import { blankResult, parameterList, type TestResult } from '../../results/results.js';
import type { Design } from '../../sim/index.js';
import {
  type BuildOptions,
  type CoreChoice,
  compileCore,
  parametersOf,
  rtlHashOf,
} from '../core-build.js';
import { type FirmwareJob, scenarioOfFirmware } from '../firmware/job.js';
import { parseSteps } from '../random/steps.js';
import { DEFAULT_FRAMES, runScenario, type ScenarioOutcome } from '../run-scenario.js';
import type { Scenario } from '../scenario.js';
import { SCENARIOS } from '../scenarios/index.js';
import { randomTraffic } from '../scenarios/random-traffic.js';
import { detailOf } from './failure-detail.js';

/** One scenario with one seed. */
export interface ScenarioJob extends TestRun {
  readonly frames: number;
  /** As `--steps` takes them. */
  readonly steps?: string;
  readonly core: CoreChoice;
  /** The hash that the RTL had when the run began. */
  readonly rtlHash: string;
  /** Whether it writes the bus as a candump log. */
  readonly log: boolean;
  /** There if a program drives the core. */
  readonly firmware?: FirmwareJob;
}

/** How every replay command ends. */
export const REPLAY_ARGUMENTS = ['--waves', '--out', 'build/replay'];

export function coreArguments({ rtl, parameters, backend }: CoreChoice): string[] {
  const settings = parameterList({ parameters }).flatMap((setting) => ['--param', setting]);
  return [...(rtl ? ['--rtl', rtl] : []), ...settings, ...(backend ? ['--backend', backend] : [])];
}

export function replayCommand({ name, seed, frames, steps, core, firmware }: ScenarioJob): string {
  const command = firmware ? ['firmware', ...firmware.command] : ['verify'];
  return shellCommand([
    ...['npx', 'canbench', ...command, '--test', name, '--seed', `${seed}`],
    ...(frames === DEFAULT_FRAMES || steps ? [] : ['--frames', `${frames}`]),
    ...(steps ? ['--steps', steps] : []),
    ...coreArguments(core),
    ...REPLAY_ARGUMENTS,
  ]);
}

/** A fault of the bench itself needs its stack; a finding about the design does not. */
export function describeError(error: Error): string {
  const isBug = [TypeError, RangeError, ReferenceError].some((kind) => error instanceof kind);
  return (isBug && error.stack) || error.message;
}

function scenarioOf(job: ScenarioJob): Scenario {
  const { name, firmware } = job;
  if (firmware) return scenarioOfFirmware(job, firmware);
  const scenario = SCENARIOS.find((candidate) => candidate.name === name);
  if (!scenario) throw new Error(`There is no scenario ${name}`);
  return scenario;
}

/** Undefined if the scenario applies to the job's core. */
export function skipReasonOf(job: ScenarioJob): string | undefined {
  const { needs } = scenarioOf(job);
  return needs && !needs.isMet(parametersOf(job.core)) ? `needs ${needs.text}` : undefined;
}

function designName(job: ScenarioJob): string | undefined {
  if (skipReasonOf(job)) return undefined;
  const { cores = 1 } = scenarioOf(job);
  return [cores === 1 ? 'the core' : `${cores} cores`, ...parameterList(job.core)].join(' ');
}

async function compileFor(job: ScenarioJob, build: BuildOptions): Promise<Design<object>> {
  const checkRtl = async (): Promise<boolean> => {
    if (rtlHashOf(job.core) === job.rtlHash) return true;
    throw new UsageError('The RTL has been edited since this run began');
  };
  // An edit cannot harm a build that is there already, but the probe ports are added to the text.
  await (build.probes ? checkRtl() : unlessHandedOver([job.core, build], checkRtl));
  return compileCore(job.core, build);
}

/** A process compiles or looks up each design once. */
const compileOnce = memoisedBy(compileFor, ({ core }, build) => [core, build]);

function designOf(job: ScenarioJob, { onProgress }: JobContext): Promise<Design<object>> {
  const { waves, coverage } = job;
  // The probe ports would count as signals of the core.
  const build = { cores: scenarioOf(job).cores, waves, coverage, probes: waves && !coverage };
  return compileOnce(job, { ...build, onProgress });
}

function fileStemOf({ name, seed, core }: ScenarioJob): string {
  return [name, seed, ...parameterList(core)].join('-');
}

function wavesOf(job: ScenarioJob): string | undefined {
  return job.waves ? `waves/${fileStemOf(job)}.fst` : undefined;
}

export function logPathOf(job: ScenarioJob): string {
  return join(job.out, `logs/${fileStemOf(job)}.log`);
}

export async function simulateJob(job: ScenarioJob, context: JobContext): Promise<ScenarioOutcome> {
  const { seed, frames, steps, coverage } = job;
  const waves = wavesOf(job);
  const outcome = await runScenario(await designOf(job, context), scenarioOf(job), {
    parameters: parametersOf(job.core),
    seed,
    frames,
    coverage,
    steps: steps === undefined ? undefined : parseSteps(steps),
    waves: waves && join(job.out, waves),
    log: job.log ? logPathOf(job) : undefined,
    signal: context.signal,
    onSimulation: context.onSimulation,
  });
  context.signal.throwIfAborted();
  return outcome;
}

/** `replay` is the command that repeats the run, should it have failed. */
export function resultOf(
  run: Pick<TestResult, 'name' | 'seed' | 'parameters' | 'waves'>,
  outcome: ScenarioOutcome,
  replay: string,
): TestResult {
  const { error, benches, simulatedTime } = outcome;
  const total = (key: 'frames' | 'checks'): number =>
    benches.reduce((sum, bench) => sum + bench.scoreboard[key], 0);
  const detail = error && detailOf(error, outcome, parametersOf(run));
  return {
    ...blankResult(run, error ? 'failed' : 'passed'),
    frames: total('frames'),
    checks: total('checks'),
    simulatedTime,
    history: benches.map((bench) => bench.history).join('-'),
    waves: run.waves,
    failure: error && { message: describeError(error), replay, detail },
  };
}

async function runJob(job: ScenarioJob, context: JobContext): Promise<JobResult> {
  const skipReason = skipReasonOf(job);
  if (skipReason) return { ...blankResult(job, 'skipped'), skipReason };
  const outcome = await simulateJob(job, context);
  const result = resultOf({ ...job, waves: wavesOf(job) }, outcome, replayCommand(job));
  return { ...result, samples: outcome.samples };
}

export default {
  module: import.meta.url,
  designName,
  build: async (job, context) => (await designOf(job, context)).sourceHash,
  run: runJob,
  isLong: ({ name }) => name === randomTraffic.name,
  codeOf: ({ name }) => name,
  failed: (job, message) => ({
    ...blankResult(job, 'failed'),
    failure: { message, replay: replayCommand(job) },
  }),
} satisfies SuiteKind<ScenarioJob>;

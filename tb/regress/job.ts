import { join } from 'node:path';
import { type CoreChoice, compileCore, parametersOf, rtlHashOf } from '../canfd/core-build.js';
import { parseSteps } from '../canfd/random/steps.js';
import { DEFAULT_FRAMES, runScenario, type ScenarioOutcome } from '../canfd/run-scenario.js';
import type { Scenario } from '../canfd/scenario.js';
import { SCENARIOS } from '../canfd/scenarios/index.js';
import { randomTraffic } from '../canfd/scenarios/random-traffic.js';
import { UsageError } from '../canfd/usage-error.js';
import type { Design } from '../sim/index.js';
import { detailOf, type FailureDetail } from './failure-detail.js';
import type { JobKind, JobResult } from './job-kind.js';
import { parameterList, type TestResult } from './results.js';
import { shellCommand } from './shell-quote.js';

/** One scenario with one seed. */
export interface Job {
  readonly name: string;
  readonly seed: number;
  readonly frames: number;
  /** As `--steps` takes them. */
  readonly steps?: string;
  readonly core: CoreChoice;
  /** The hash that the RTL had when the run began. */
  readonly rtlHash: string;
  /** The run's folder. */
  readonly out: string;
  readonly waves: boolean;
  readonly coverage: boolean;
}

/** How every replay command ends. */
export const REPLAY_ARGUMENTS = ['--waves', '--out', 'build/replay'];

export function coreArguments({ rtl, parameters }: CoreChoice): string[] {
  const settings = parameterList({ parameters }).flatMap((setting) => ['--param', setting]);
  return [...(rtl ? ['--rtl', rtl] : []), ...settings];
}

export function replayCommand({ name, seed, frames, steps, core }: Job): string {
  return shellCommand([
    ...['npx', 'canbench', 'verify', '--test', name, '--seed', `${seed}`],
    ...(frames === DEFAULT_FRAMES || steps ? [] : ['--frames', `${frames}`]),
    ...(steps ? ['--steps', steps] : []),
    ...coreArguments(core),
    ...REPLAY_ARGUMENTS,
  ]);
}

/** The result of a job that simulated nothing. */
export function blankResult(
  { name, seed, core }: Pick<Job, 'name' | 'seed' | 'core'>,
  status: TestResult['status'],
): TestResult {
  const counts = { frames: 0, checks: 0, simulatedTime: 0, history: '' };
  return { name, seed, status, parameters: core.parameters, ...counts };
}

function failureOf(
  job: Job,
  message: string,
  detail?: FailureDetail,
): Pick<TestResult, 'status' | 'failure'> {
  return { status: 'failed', failure: { message, replay: replayCommand(job), detail } };
}

/** A fault of the bench itself needs its stack; a finding about the design does not. */
export function describeError(error: Error): string {
  const isBug = [TypeError, RangeError, ReferenceError].some((kind) => error instanceof kind);
  return (isBug && error.stack) || error.message;
}

function scenarioOf({ name }: Job): Scenario {
  const scenario = SCENARIOS.find((candidate) => candidate.name === name);
  if (!scenario) throw new Error(`There is no scenario ${name}`);
  return scenario;
}

/** Undefined if the scenario applies to the job's core. */
export function skipReasonOf(job: Job): string | undefined {
  const { needs } = scenarioOf(job);
  return needs && !needs.isMet(parametersOf(job.core)) ? `needs ${needs.text}` : undefined;
}

const designs = new Map<string, Promise<Design<object>>>();

/** A process compiles or looks up each design once. */
export function designOf(
  job: Job,
  onProgress?: (message: string) => void,
): Promise<Design<object>> {
  const { core, waves, coverage } = job;
  // The probe ports would count as signals of the core.
  const build = { cores: scenarioOf(job).cores, waves, coverage, probes: waves && !coverage };
  const key = JSON.stringify([core, build]);
  if (!designs.has(key) && rtlHashOf(core) !== job.rtlHash) {
    throw new UsageError('The RTL has been edited since this run began');
  }
  const design = designs.get(key) ?? compileCore(core, { ...build, onProgress });
  designs.set(key, design);
  return design;
}

function wavesOf({ name, seed, core, waves }: Job): string | undefined {
  return waves ? `waves/${[name, seed, ...parameterList(core)].join('-')}.fst` : undefined;
}

export async function simulateJob(job: Job): Promise<ScenarioOutcome> {
  const { seed, frames, steps, coverage } = job;
  const waves = wavesOf(job);
  return runScenario(await designOf(job), scenarioOf(job), {
    parameters: parametersOf(job.core),
    seed,
    frames,
    coverage,
    steps: steps === undefined ? undefined : parseSteps(steps),
    waves: waves && join(job.out, waves),
  });
}

async function runJob(job: Job): Promise<JobResult> {
  const skipReason = skipReasonOf(job);
  if (skipReason) return { ...blankResult(job, 'skipped'), skipReason };

  const outcome = await simulateJob(job);
  const { error, benches, simulatedTime, samples } = outcome;
  const total = (key: 'frames' | 'checks'): number =>
    benches.reduce((sum, bench) => sum + bench.scoreboard[key], 0);
  return {
    ...blankResult(job, 'passed'),
    frames: total('frames'),
    checks: total('checks'),
    simulatedTime,
    history: benches.map((bench) => bench.history).join('-'),
    waves: wavesOf(job),
    samples,
    ...(error &&
      failureOf(job, describeError(error), detailOf(error, outcome, parametersOf(job.core)))),
  };
}

export default {
  module: import.meta.url,
  run: runJob,
  isLong: ({ name }) => name === randomTraffic.name,
  failed: (job, message) => ({ ...blankResult(job, 'failed'), ...failureOf(job, message) }),
} satisfies JobKind<Job>;

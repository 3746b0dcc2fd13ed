import { join } from 'node:path';
import { type CoreChoice, compileCore, parametersOf } from '../canfd/core-build.js';
import { DEFAULT_FRAMES, runScenario } from '../canfd/run-scenario.js';
import { SCENARIOS } from '../canfd/scenarios/index.js';
import type { JobKind } from './job-kind.js';
import { parameterList, type TestResult } from './results.js';
import { shellCommand } from './shell-quote.js';

/** One scenario with one seed. */
export interface Job {
  readonly name: string;
  readonly seed: number;
  readonly frames: number;
  readonly core: CoreChoice;
  /** The run's folder. */
  readonly out: string;
  readonly waves: boolean;
}

/** How every replay command ends. */
export const REPLAY_ARGUMENTS = ['--waves', '--out', 'build/replay'];

export function coreArguments({ rtl, parameters }: CoreChoice): string[] {
  const settings = parameterList({ parameters }).flatMap((setting) => ['--param', setting]);
  return [...(rtl ? ['--rtl', rtl] : []), ...settings];
}

export function replayCommand({ name, seed, frames, core }: Job): string {
  return shellCommand([
    ...['npx', 'canbench', 'verify', '--test', name, '--seed', `${seed}`],
    ...(frames === DEFAULT_FRAMES ? [] : ['--frames', `${frames}`]),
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

function failureOf(job: Job, message: string): Pick<TestResult, 'status' | 'failure'> {
  return { status: 'failed', failure: { message, replay: replayCommand(job) } };
}

/** A fault of the bench itself needs its stack; a finding about the design does not. */
export function describeError(error: Error): string {
  const isBug = [TypeError, RangeError, ReferenceError].some((kind) => error instanceof kind);
  return (isBug && error.stack) || error.message;
}

async function runJob(job: Job): Promise<TestResult> {
  const { name, seed, frames, core } = job;
  const scenario = SCENARIOS.find((candidate) => candidate.name === name);
  if (!scenario) throw new Error(`There is no scenario ${name}`);
  const parameters = parametersOf(core);
  if (scenario.needs && !scenario.needs.isMet(parameters)) {
    return { ...blankResult(job, 'skipped'), skipReason: `needs ${scenario.needs.text}` };
  }

  const waves = job.waves
    ? `waves/${[name, seed, ...parameterList(core)].join('-')}.fst`
    : undefined;
  const design = await compileCore(core, { cores: scenario.cores, waves: job.waves });
  const options = { parameters, seed, frames, waves: waves && join(job.out, waves) };
  const { error, benches, simulatedTime } = await runScenario(design, scenario, options);
  const total = (key: 'frames' | 'checks'): number =>
    benches.reduce((sum, bench) => sum + bench.scoreboard[key], 0);
  return {
    ...blankResult(job, 'passed'),
    frames: total('frames'),
    checks: total('checks'),
    simulatedTime,
    history: benches.map((bench) => bench.history).join('-'),
    waves,
    ...(error && failureOf(job, describeError(error))),
  };
}

export default {
  module: import.meta.url,
  run: runJob,
  failed: (job, message) => ({ ...blankResult(job, 'failed'), ...failureOf(job, message) }),
} satisfies JobKind<Job>;

import { join } from 'node:path';
import { shellCommand } from '../../base/shell-quote.js';
import { CASES } from '../../conformance/cases/index.js';
import { formatPins, type Pins } from '../../conformance/choices.js';
import { runCase } from '../../conformance/run-case.js';
import type { JobContext, SuiteKind } from '../../project/job-kind.js';
import type { TestRun } from '../../project/project.js';
import type { TestResult } from '../../results/results.js';
import { loadAdapter } from '../conformance/load-adapter.js';
import type { CoreChoice } from '../core-build.js';
import { History } from '../history.js';
import { blankResult, coreArguments, describeError, REPLAY_ARGUMENTS } from './scenario-job.js';

/** One conformance case on one adapter. */
export interface CaseJob extends TestRun {
  readonly adapter: string;
  readonly pins: Pins;
  readonly quick: boolean;
  readonly core: CoreChoice;
}

/** Of the adapter's path, in the name of a wave file. */
const LONGEST_STEM = 80;

export function caseReplayCommand({ name, adapter, seed, core, pins }: CaseJob): string {
  const variant = formatPins(pins);
  return shellCommand([
    ...['npx', 'canbench', 'conformance', '--adapter', adapter, '--test', name],
    ...(variant ? ['--variant', variant] : []),
    ...['--seed', `${seed}`, ...coreArguments(core), ...REPLAY_ARGUMENTS],
  ]);
}

function failed(job: CaseJob, message: string): TestResult {
  const failure = { message, replay: caseReplayCommand(job) };
  return { ...blankResult(job, 'failed'), adapter: job.adapter, failure };
}

async function build({ adapter, core, waves }: CaseJob, { onProgress }: JobContext) {
  const { design } = await loadAdapter(adapter, core, { waves, onProgress });
  await design.load({ waves });
  return design.sourceHash;
}

async function run(job: CaseJob, { signal, onSimulation }: JobContext): Promise<TestResult> {
  const { name, adapter, seed, pins, quick, core } = job;
  const row = CASES.find((candidate) => candidate.name === name);
  if (!row) throw new Error(`There is no case ${name}`);
  const waves = job.waves
    ? `waves/${name}-${adapter.replace(/[^\w.-]+/g, '_').slice(-LONGEST_STEM)}.fst`
    : undefined;
  const history = new History();
  const outcome = await runCase(await loadAdapter(adapter, core, { waves: job.waves }), row, {
    seed,
    pins,
    quick,
    waves: waves && join(job.out, waves),
    signal,
    onSimulation,
    onPin: (time, pin, level) => history.add(time, Number(pin === 'tx'), level),
  });

  const { passed, failure, frames, checks, simulatedTime } = outcome;
  const notApplicable = [...outcome.notApplicable].map(([reason, count]) => ({ reason, count }));
  // A quick run that finds no variant to pass has looked at them all.
  const partial =
    (quick && (passed > 0 || failure !== undefined)) || Object.keys(pins).length > 0 || undefined;
  const variants = { passed, partial, notApplicable };
  if (passed === 0 && !failure) {
    const reasons = [...outcome.notApplicable.keys()].join('; ');
    const skipReason = reasons
      ? `not applicable: ${reasons}`
      : `no variant has ${formatPins(pins)}`;
    return { ...blankResult(job, 'skipped'), adapter, variants, skipReason };
  }
  const verdict = failure
    ? failed(
        { ...job, pins: failure.pins },
        `${describeError(failure.error)}\nVariant: ${formatPins(failure.pins)}`,
      )
    : blankResult(job, 'passed');
  return {
    ...verdict,
    frames,
    checks,
    simulatedTime,
    history: `${history}`,
    waves,
    adapter,
    variants,
  };
}

export default {
  module: import.meta.url,
  designName: ({ adapter }) => `the adapter ${adapter}`,
  build,
  run,
  failed,
} satisfies SuiteKind<CaseJob>;

import { join } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { shellCommand } from '../../base/shell-quote.js';
import { plural } from '../../base/text.js';
import { usableTimings } from '../../conformance/case.js';
import { CASES } from '../../conformance/cases/index.js';
import { formatPins, type Pins } from '../../conformance/choices.js';
import type { Deviation } from '../../conformance/deviations.js';
import { CaseFailure } from '../../conformance/errors.js';
import { designFor, type Played } from '../../conformance/play.js';
import { type CaseOutcome, runCase } from '../../conformance/run-case.js';
import { cellsOf, clueOf } from '../../conformance/tally.js';
import type { JobContext, SuiteKind } from '../../project/job-kind.js';
import type { TestRun } from '../../project/project.js';
import type { Failure } from '../../results/failure.js';
import type { TestResult, Variants } from '../../results/results.js';
import { blankResult } from '../../results/results.js';
import { loadAdapter } from '../conformance/load-adapter.js';
import type { CoreChoice } from '../core-build.js';
import { History } from '../history.js';
import { failureGrid, gridLines } from '../report/case-summary.js';
import { writeSaveFile } from '../waves/layout.js';
import { coreArguments, describeError, REPLAY_ARGUMENTS } from './scenario-job.js';

/** One conformance case on one adapter. */
export interface CaseJob extends TestRun {
  readonly adapter: string;
  readonly pins: Pins;
  readonly quick: boolean;
  readonly keepGoing?: boolean;
  readonly deviations?: readonly Deviation[];
  readonly core: CoreChoice;
}

/** Of the adapter's path, in the name of a wave file. */
const LONGEST_STEM = 80;
const BITS_IN_WINDOW = 40;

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

async function build({ adapter: name, core, waves }: CaseJob, { onProgress }: JobContext) {
  const adapter = await loadAdapter(name, core, { waves, onProgress });
  const hashes = new Set<string>();
  for (const timing of usableTimings(adapter)) {
    const design = await designFor(adapter, timing);
    await design.load({ waves });
    hashes.add(design.sourceHash);
  }
  return [...hashes].join();
}

function variantsOf({ quick, pins, keepGoing }: CaseJob, outcome: CaseOutcome): Variants {
  const { passed, failure, verdicts, deviating, measurements } = outcome;
  const hasRun = verdicts.length > 0 || [...deviating.values()].some((count) => count > 0);
  // A quick run that finds no variant to run has looked at them all.
  const partial = (quick && hasRun) || Object.keys(pins).length > 0 || undefined;
  const isWhole = !partial && (keepGoing || !failure);
  const deviations = [...deviating]
    .filter(([, count]) => count > 0 || isWhole)
    .map(([{ reason, pins }, count]) => ({ reason, variant: formatPins(pins), count }));
  const causes = [...groupBy(verdicts, ({ cause }) => cause)].flatMap(([cause, alike]) =>
    cause === undefined ? [] : { cause, count: alike.length, clue: clueOf(alike, verdicts) },
  );
  return {
    passed,
    partial,
    notApplicable: [...outcome.notApplicable].map(([reason, count]) => ({ reason, count })),
    ...(keepGoing && { cells: cellsOf(verdicts), causes }),
    ...(deviations.length > 0 && { deviations }),
    traits: Object.fromEntries([...measurements].map(([name, { shown }]) => [name, shown])),
  };
}

function failureOf(job: CaseJob, { failure, shown }: CaseOutcome, variants: Variants) {
  if (!failure) return undefined;
  const { error, pins } = failure;
  const { cells = [], causes = [] } = variants;
  const message = [
    describeError(error),
    `Variant: ${formatPins(pins)}`,
    ...gridLines(failureGrid(cells)),
    ...causes.map(
      ({ cause, count, clue }) =>
        `${cause}: ${plural(count, 'variant')}${clue && `, only ${clue}`}`,
    ),
  ].join('\n');
  const stored: Failure = { message, replay: caseReplayCommand({ ...job, pins }) };
  if (!(error instanceof CaseFailure)) return stored;
  const { time, cause } = error.finding;
  return { ...stored, time, detail: { cause, pins: shown?.trace } };
}

function writeLayout(waves: string, { view, error, simulatedTime }: Played): void {
  if (!view) return;
  const ports = view.ports.filter(({ internal }) => !internal);
  const groups = {
    'CAN bus': view.pins.flatMap((pin) => ports.filter(({ name }) => name === pin)),
    'Other ports': ports.filter(({ name }) => !view.pins.includes(name)),
  };
  const failureTime = error instanceof CaseFailure ? error.finding.time : error && simulatedTime;
  writeSaveFile(
    waves,
    groups,
    { failureTime, endTime: simulatedTime },
    BITS_IN_WINDOW * view.bitTime,
  );
}

async function run(job: CaseJob, { signal, onSimulation }: JobContext): Promise<TestResult> {
  const { name, adapter, seed, pins, quick, keepGoing, deviations, core } = job;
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
    keepGoing,
    deviations,
    waves: waves && join(job.out, waves),
    signal,
    onSimulation,
    onPin: (time, pin, level) => history.add(time, Number(pin === 'tx'), level),
  });

  const { shown, frames, checks, simulatedTime } = outcome;
  const variants = variantsOf(job, outcome);
  if (!shown) {
    const reasons = [...outcome.notApplicable.keys()].sort().join('; ');
    const skipReason = reasons
      ? `not applicable: ${reasons}`
      : `no variant has ${formatPins(pins)}`;
    return { ...blankResult(job, 'skipped'), adapter, variants, skipReason };
  }
  if (waves) writeLayout(join(job.out, waves), shown);
  const failure = failureOf(job, outcome, variants);
  const known = (variants.deviations ?? []).filter(({ count }) => count > 0);
  const skipReason =
    !failure && known.length > 0
      ? `known deviation: ${[...new Set(known.map(({ reason }) => reason))].join('; ')}`
      : undefined;
  return {
    ...blankResult(job, failure ? 'failed' : skipReason ? 'skipped' : 'passed'),
    frames,
    checks,
    simulatedTime,
    history: `${history}`,
    failure,
    skipReason,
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

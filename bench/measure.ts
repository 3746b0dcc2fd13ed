import type { Progress } from '../tb/cli/progress.js';
import { ProgramError } from './program.js';
import {
  type EntryName,
  type NotSetUp,
  type Report,
  summarise,
  type WorkloadResult,
} from './report/report.js';
import { inTurns, type Pass } from './turns.js';
import {
  type Context,
  type Runner,
  type Side,
  type Timing,
  type Workload,
  WrongResult,
} from './workload.js';

export const DEFAULT_ROUNDS = 5;

export interface Plan extends Pick<Report, 'clock'> {
  /** Without it, each workload has the default or its `mostRounds`. */
  readonly rounds?: number;
  readonly workloads: readonly Workload[];
  readonly sides: readonly Side[];
}

interface Ready extends EntryName, Runner {
  readonly runs: Timing[];
}

type Display = Pick<Progress, 'note' | 'update'>;

interface Prepared {
  readonly workload: Workload;
  readonly ready: Ready[];
  readonly notSetUp: NotSetUp[];
  /** Why it has no figures. */
  unfinished?: string;
}

const NOT_REACHED = 'the benchmark ended before it';

/** Any other error is a fault of the benchmark, which its stack helps to find. */
function failureOf({ label }: EntryName, error: Error): Error {
  const isExpected = error instanceof WrongResult || error instanceof ProgramError;
  return new WrongResult(`failed on ${label}: ${isExpected ? error.message : error.stack}`);
}

async function prepare(each: Prepared, { sides }: Plan, context: Context, display: Display) {
  for (const { prepare, ...entry } of each.workload.entries(context)) {
    if (!sides.includes(entry.side)) continue;
    try {
      each.ready.push({ ...entry, ...(await prepare()), runs: [] });
    } catch (error) {
      if (error instanceof WrongResult) throw failureOf(entry, error);
      const reason = (error as Error).message.trim();
      display.note(`${each.workload.id} cannot be set up on ${entry.label}: ${reason}`);
      each.notSetUp.push({ ...entry, reason });
    }
  }
}

async function runOnce(entry: Ready, pass: Pass): Promise<void> {
  try {
    entry.runs.push(await entry.run(pass));
  } catch (error) {
    throw failureOf(entry, error as Error);
  }
}

function resultOf({ workload, ready, notSetUp, unfinished }: Prepared, { clock }: Plan) {
  if (unfinished) return { ...summarise(workload, [], notSetUp, clock), unfinished };
  const timed = ready.map(({ run, ...entry }) => entry);
  return summarise(workload, timed, notSetUp, clock);
}

/**
 * Sets everything up, then runs one workload at a time. One that fails gets no figures, and the
 * others go on. `onResults` hears of all of them each time that one has ended.
 */
export async function measure(
  plan: Plan,
  context: Context,
  display: Display,
  onResults: (results: WorkloadResult[]) => void = () => {},
): Promise<WorkloadResult[]> {
  const all = plan.workloads.map(
    (workload): Prepared => ({ workload, ready: [], notSetUp: [], unfinished: NOT_REACHED }),
  );
  const results = () => all.map((each) => resultOf(each, plan));
  const fail = (each: Prepared, { message }: Error) => {
    each.unfinished = message;
    display.note(`${each.workload.id} ${message}`);
  };
  const run = async (each: Prepared, share: number) => {
    const { workload, ready } = each;
    const rounds = plan.rounds ?? Math.min(DEFAULT_ROUNDS, workload.mostRounds ?? Infinity);
    for (let round = 0; round < rounds; round++) {
      display.update(`${workload.id}: round ${round + 1} of ${rounds}`, share);
      // Every other round runs backwards, so that nobody always follows the same side.
      const order = round % 2 === 0 ? ready : ready.toReversed();
      await inTurns(order.map((entry) => (pass) => runOnce(entry, pass)));
    }
    each.unfinished = undefined;
  };

  for (const each of all) {
    await prepare(each, plan, context, display).catch((error) => fail(each, error));
  }
  for (const [index, each] of all.entries()) {
    if (each.unfinished === NOT_REACHED) {
      await run(each, index / all.length).catch((error) => fail(each, error));
    }
    onResults(results());
  }
  return results();
}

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

export interface Plan extends Pick<Report, 'rounds' | 'clock'> {
  readonly workloads: readonly Workload[];
  readonly sides: readonly Side[];
}

interface Ready extends EntryName, Runner {
  readonly runs: Timing[];
}

type Display = Pick<Progress, 'note' | 'update'>;

function wrongResult({ id }: Workload, { label }: EntryName, error: Error): WrongResult {
  return new WrongResult(`${id} failed on ${label}: ${error.message}`);
}

async function prepare(workload: Workload, { sides }: Plan, context: Context, display: Display) {
  const ready: Ready[] = [];
  const notSetUp: NotSetUp[] = [];
  for (const { prepare, ...entry } of workload.entries(context)) {
    if (!sides.includes(entry.side)) continue;
    try {
      ready.push({ ...entry, ...(await prepare()), runs: [] });
    } catch (error) {
      if (error instanceof WrongResult) throw wrongResult(workload, entry, error);
      const reason = (error as Error).message.trim();
      display.note(`${workload.id} cannot be set up on ${entry.label}: ${reason}`);
      notSetUp.push({ ...entry, reason });
    }
  }
  return { workload, ready, notSetUp };
}

async function runOnce(workload: Workload, entry: Ready, pass: Pass): Promise<void> {
  try {
    entry.runs.push(await entry.run(pass));
  } catch (error) {
    const isFailure = error instanceof WrongResult || error instanceof ProgramError;
    throw isFailure ? wrongResult(workload, entry, error) : error;
  }
}

/** Sets everything up, then runs one workload at a time. It stops at the first wrong result. */
export async function measure(
  plan: Plan,
  context: Context,
  display: Display,
): Promise<WorkloadResult[]> {
  const prepared = [];
  for (const workload of plan.workloads) {
    prepared.push(await prepare(workload, plan, context, display));
  }
  for (let round = 0; round < plan.rounds; round++) {
    for (const { workload, ready } of prepared) {
      if (round >= (workload.mostRounds ?? Infinity)) continue;
      display.update(`Round ${round + 1} of ${plan.rounds}: ${workload.id}`, round / plan.rounds);
      // Every other round runs backwards, so that nobody always follows the same side.
      const order = round % 2 === 0 ? ready : ready.toReversed();
      await inTurns(order.map((entry) => (pass) => runOnce(workload, entry, pass)));
    }
  }
  return prepared.map(({ workload, ready, notSetUp }) => {
    const timed = ready.map(({ run, ...entry }) => entry);
    return summarise(workload, timed, notSetUp, plan.clock);
  });
}

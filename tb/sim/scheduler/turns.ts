// Gives simulations their turns, each time that every task is blocked. A "look" is a microtask that
// is queued as the last act of another. If none has run in between, none is left.
import { afterNextJob, asyncContext, queueQuietly, wasSingleStepSince } from './async-context.js';

/** Looks after which it is cheaper to have Node empty the microtask queue. */
const MAX_LOOKS = 6;

/** True if it wants the next turn too. */
type Turn = () => boolean;

// All simulations share one look, or each would take the others' looks for running tasks.
const due: Turn[] = [];
let looks = 0;
let jobsAtLook = 0;
let movesAtTurns = 0;
/** False if a simulation has joined since the look was queued, perhaps with the hooks off. */
let isSure = true;

/** Calls `turn` once no microtask is left. */
export function whenBlocked(turn: Turn): void {
  if (due.push(turn) === 1) startLooking();
  else isSure = false;
}

/** For a caller that may yet queue more. */
function startLooking(): void {
  looks = 0;
  queueQuietly(queueLook);
}

function queueLook(): void {
  queueQuietly(look);
  jobsAtLook = asyncContext.jobs;
  isSure = true;
}

function look(): void {
  // The look counts itself, unless the hooks have stopped with the last simulation.
  if (isSure && ((asyncContext.jobs - jobsAtLook) | 0) <= 1) takeTurns(1);
  else if (++looks < MAX_LOOKS) queueLook();
  else process.nextTick(startLooking);
}

/** `ownMoves` is 1 in a look, whose own promise has yet to settle. */
function takeTurns(ownMoves: 0 | 1): void {
  const count = due.length;
  let kept = 0;
  const { wakeUps } = asyncContext;
  movesAtTurns = asyncContext.moves + ownMoves;
  for (let index = 0; index < count; index++) {
    const turn = due[index];
    if (turn() === false) continue;
    if (kept < index) due[kept] = turn;
    kept++;
  }
  if (kept < count) due.splice(kept, count - kept);
  asyncContext.task = undefined;
  looks = 0;
  if (due.length === 0) return;
  if (asyncContext.wakeUps !== wakeUps) afterNextJob(afterStep);
  else queueLook();
}

/** Most often one task has run one step, and then no look is needed. */
function afterStep(): void {
  if (isSure === true && wasSingleStepSince(movesAtTurns)) takeTurns(0);
  else queueLook();
}

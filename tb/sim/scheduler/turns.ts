// Gives simulations their turns, each time that every task is blocked. That is found by an idle
// check: a microtask queued as the last act of another. If none has run in between, none is left.
import { afterNextJob, asyncContext, queueUntracked, wasSingleStepSince } from './async-context.js';

/** After this many failed checks it is cheaper to have Node empty the microtask queue. */
const MAX_IDLE_CHECKS = 6;

/** True if it wants the next turn too. */
type Turn = () => boolean;

// All simulations share one check, or each would take the others' checks for running tasks.
const due: Turn[] = [];
let idleChecks = 0;
let jobsAtCheck = 0;
let eventsAtTurns = 0;
/** False if a simulation has joined since the check was queued, perhaps with the hooks off. */
let isCountValid = true;

/** Calls `turn` once no microtask is left. */
export function whenBlocked(turn: Turn): void {
  if (due.push(turn) === 1) startIdleChecks();
  else isCountValid = false;
}

/** Goes through one more microtask, since the caller may still queue others. */
function startIdleChecks(): void {
  idleChecks = 0;
  queueUntracked(queueIdleCheck);
}

function queueIdleCheck(): void {
  queueUntracked(checkIdle);
  jobsAtCheck = asyncContext.jobs;
  isCountValid = true;
}

function checkIdle(): void {
  // The check counts itself, unless the hooks have stopped with the last simulation.
  if (isCountValid && ((asyncContext.jobs - jobsAtCheck) | 0) <= 1) takeTurns(1);
  else if (++idleChecks < MAX_IDLE_CHECKS) queueIdleCheck();
  else process.nextTick(startIdleChecks);
}

/** `ownEvents` is 1 in an idle check, whose own promise has yet to settle. */
function takeTurns(ownEvents: 0 | 1): void {
  const count = due.length;
  let kept = 0;
  const { wakeUps } = asyncContext;
  eventsAtTurns = asyncContext.promiseEvents + ownEvents;
  for (let index = 0; index < count; index++) {
    const turn = due[index];
    if (turn() === false) continue;
    if (kept < index) due[kept] = turn;
    kept++;
  }
  if (kept < count) due.splice(kept, count - kept);
  asyncContext.task = undefined;
  idleChecks = 0;
  if (due.length === 0) return;
  if (asyncContext.wakeUps !== wakeUps) afterNextJob(afterStep);
  else queueIdleCheck();
}

/** Most often one task has run one step, and then no idle check is needed. */
function afterStep(): void {
  if (isCountValid === true && wasSingleStepSince(eventsAtTurns)) takeTurns(0);
  else queueIdleCheck();
}

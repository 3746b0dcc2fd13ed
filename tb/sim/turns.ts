// Gives simulations their turns, each time that every task is blocked.
import { asyncContext } from './async-context.js';

/** Looks at the microtask queue after which it is cheaper to ask Node when it is empty. */
const MAX_LOOKS = 6;
const resolved = Promise.resolve();

// All simulations share one look, or each would take the others' looks for running tasks.
let due: ((() => void) | undefined)[] = [];
let spare: typeof due = [];
let dueCount = 0;
let looks = 0;

/** Calls `turn` once no microtask is left. */
export function whenBlocked(turn: () => void): void {
  due[dueCount++] = turn;
  if (dueCount > 1) return;
  looks = 0;
  queueLook();
}

function queueLook(): void {
  asyncContext.task = undefined;
  void resolved.then(look);
  asyncContext.moves = 0;
}

function look(): void {
  // Each look settles a promise of its own. If nothing else has moved, nothing ran in between.
  if (looks++ > 0 && asyncContext.moves === 1) takeTurns();
  else if (looks < MAX_LOOKS) queueLook();
  else process.nextTick(takeTurns);
}

function takeTurns(): void {
  const turns = due;
  const count = dueCount;
  due = spare;
  spare = turns;
  dueCount = 0;
  for (let index = 0; index < count; index++) {
    const turn = turns[index] as () => void;
    turns[index] = undefined;
    turn();
  }
  asyncContext.task = undefined;
}

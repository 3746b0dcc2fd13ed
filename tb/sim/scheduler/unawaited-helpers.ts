// Finds async functions that a task called without `await`, and that outlive the simulation.
import { isFollowed, isNeeded } from './async-context.js';
import type { RunningTask } from './task.js';
import type { Wait } from './wait.js';

const MAX_WARNINGS = 5;

/** Where the outermost async function waits for `wait`, which must have been dropped. */
function placeOf(wait: Wait<unknown>): Promise<string | undefined> {
  return new Promise((report) => {
    // V8 lists the functions that await a promise in a stack taken further down its chain.
    const probe = async () => {
      await undefined;
      await undefined;
      const { stack = '' } = new Error();
      report(stack.match(/(?<=at async ).*:\d+:\d+\)?$/gm)?.at(-1));
      await new Promise(() => {});
    };
    wait.fulfil(probe());
  });
}

/** In `first`, `combine` and `withTimeout`, the wait for the outcome stands for the entrants. */
function blocksHelper(wait: Wait<unknown>): boolean {
  return !wait.isAbandoned && (wait.race === undefined ? isNeeded(wait) : isFollowed(wait.promise));
}

/** To be called with the tasks that have returned, before their waits are dropped. */
export function unawaitedHelpers(tasks: readonly RunningTask[]): (() => Promise<string>)[] {
  // The loser of a race waits on too, and a wait does not tell which function it belongs to.
  const waits = tasks
    .filter((task) => task.racedHelpers === 0)
    .flatMap((task) => task.waits.filter(blocksHelper));
  return waits.slice(0, MAX_WARNINGS).map((wait) => {
    const what = wait.describe() || wait.task.describe();
    return async () => {
      const place = await placeOf(wait);
      return (
        `task "${wait.task.name}" did not await a helper, which never ended: it waits for ${what}` +
        `${place ? ` in ${place}` : ''}. Await it, or start it with sim.spawn`
      );
    };
  });
}

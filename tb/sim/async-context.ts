// Follows promises, to know which task is running and whether any has been woken. V8's hooks cost
// about half of what AsyncLocalStorage does on Node 20, and run only while a simulation does.
import { promiseHooks } from 'node:v8';

const OWNER = Symbol('task');
type OwnedPromise = Promise<unknown> & { [OWNER]?: object };

export const asyncContext: {
  /** The task whose code is running. */
  task: object | undefined;
  /** A promise has been made or settled since this was last cleared. */
  promisesMoved: boolean;
} = { task: undefined, promisesMoved: false };

let users = 0;
let stopHooks: () => void;

export function followPromises(): void {
  if (users++ > 0) return;
  stopHooks = promiseHooks.createHook({
    init(promise: OwnedPromise) {
      promise[OWNER] = asyncContext.task;
      asyncContext.promisesMoved = true;
    },
    before(promise: OwnedPromise) {
      asyncContext.task = promise[OWNER];
    },
    settled() {
      asyncContext.promisesMoved = true;
    },
  }) as () => void;
}

export function stopFollowingPromises(): void {
  if (--users > 0) return;
  stopHooks();
  asyncContext.task = undefined;
}

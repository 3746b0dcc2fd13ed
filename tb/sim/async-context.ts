// Follows promises and Node's timers and requests, to know which task is running and whether any
// has been woken. The hooks run only while a simulation does.
import { createHook, executionAsyncResource, type HookCallbacks } from 'node:async_hooks';
import { promiseHooks } from 'node:v8';
import type { SimTask } from './task.js';

const OWNER = Symbol('task');
type Owned = { [OWNER]?: SimTask<unknown> };

export const asyncContext: {
  /** The task whose code is running. */
  task: SimTask<unknown> | undefined;
  /** Promises made or settled, and microtasks queued, since this was last cleared. */
  moves: number;
} = { task: undefined, moves: 0 };

/** The task whose code made the promise. */
export function ownerOf(promise: PromiseLike<unknown>): SimTask<unknown> | undefined {
  return (promise as Owned)[OWNER];
}

const promiseCallbacks = {
  init(promise: object) {
    (promise as Owned)[OWNER] = asyncContext.task;
    asyncContext.moves++;
  },
  before(promise: object) {
    const task = (promise as Owned)[OWNER];
    asyncContext.task = task;
    if (task !== undefined) task.hasResumed = true;
  },
  settled() {
    asyncContext.moves++;
  },
};

/** A callback can run inside a task, through an `AsyncResource`. */
const callers: (SimTask<unknown> | undefined)[] = [];

const resourceHook = createHook({
  init(_id, type, _trigger, resource) {
    const task = asyncContext.task;
    if (type === 'Microtask') asyncContext.moves++;
    if (task === undefined || type === 'PROMISE') return;
    (resource as Owned)[OWNER] = task;
    task.list.io.started(resource, type);
  },
  before() {
    callers.push(asyncContext.task);
    asyncContext.task = (executionAsyncResource() as Owned)[OWNER];
  },
  after() {
    const resource = executionAsyncResource();
    (resource as Owned)[OWNER]?.list.io.calledBack(resource);
    asyncContext.task = callers.pop();
  },
  trackPromises: false,
} as HookCallbacks);

/**
 * Older versions of Node ignore `trackPromises` and attach slow promise hooks of their own, which
 * are held off here unless someone else uses them. Where that fails, only speed is lost.
 */
function enableResourceHook(): void {
  const areTracked = Object.getOwnPropertySymbols(Promise.resolve()).length > 0;
  const { createHook } = promiseHooks;
  if (!areTracked) Reflect.set(promiseHooks, 'createHook', () => () => {});
  try {
    resourceHook.enable();
  } finally {
    Reflect.set(promiseHooks, 'createHook', createHook);
  }
}

let users = 0;
let stopPromiseHooks: () => void;

export function followTasks(): void {
  if (users++ > 0) return;
  // These open on first use, and must not pass for the I/O of the first task that prints.
  void [process.stdout, process.stderr];
  enableResourceHook();
  stopPromiseHooks = promiseHooks.createHook(promiseCallbacks) as () => void;
}

export function stopFollowingTasks(): void {
  if (--users > 0) return;
  stopPromiseHooks();
  resourceHook.disable();
  callers.length = 0;
  asyncContext.task = undefined;
}

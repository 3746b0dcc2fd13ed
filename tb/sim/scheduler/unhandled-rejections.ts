// Sends Node's reports of unhandled rejections to the simulation that made the promise, and to
// nobody else. A test runner would blame whichever test it connects with the promise, also for a
// rejection that a task goes on to catch.
import type { EventEmitter } from 'node:events';
import { ownerOf } from './async-context.js';

type Listener = (...parts: unknown[]) => void;

const emitter: EventEmitter = process;
const EVENTS = ['unhandledRejection', 'rejectionHandled'];
/** Other listeners never heard of these, so they must not hear that they were handled. */
const taken = new WeakSet<Promise<unknown>>();
const originals = new WeakMap<Listener, Listener>();

function openErrorsOf(promise: Promise<unknown>) {
  const errors = ownerOf(promise)?.list.errors;
  return errors?.isOpen ? errors : undefined;
}

function onUnhandled(reason: unknown, promise: Promise<unknown>): void {
  const errors = openErrorsOf(promise);
  if (errors) {
    errors.unhandled.set(promise, reason);
    taken.add(promise);
  } else if (process.listenerCount('unhandledRejection') === 1) {
    // Having a listener must not keep Node from reporting what is not ours.
    throw reason;
  }
}

function onHandled(promise: Promise<unknown>): void {
  openErrorsOf(promise)?.unhandled.delete(promise);
}

/** With the property `listener`, `process.off` finds it by the original. */
function filtered(listener: Listener): Listener {
  const filter: Listener = (...parts) => {
    if (!taken.has(parts.at(-1) as Promise<unknown>)) listener.apply(process, parts);
  };
  originals.set(filter, listener);
  return Object.assign(filter, { listener });
}

function replaceListeners(replace: (listener: Listener) => Listener): void {
  for (const event of EVENTS) {
    const listeners = emitter.rawListeners(event) as Listener[];
    if (listeners.length === 0) continue;
    emitter.removeAllListeners(event);
    for (const listener of listeners) emitter.on(event, replace(listener));
  }
}

export function listenForRejections(): void {
  replaceListeners(filtered);
  process.prependListener('unhandledRejection', onUnhandled).on('rejectionHandled', onHandled);
}

export function stopListeningForRejections(): void {
  process.off('unhandledRejection', onUnhandled).off('rejectionHandled', onHandled);
  replaceListeners((listener) => originals.get(listener) ?? listener);
}

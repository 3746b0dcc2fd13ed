// `Promise.race`, `all` and `any` discard the errors of their losers. While a simulation runs they
// are wrapped, so that a task's call records those errors. Results and timing stay the native ones.
import { asyncContext } from './async-context.js';
import { SimTask } from './task.js';
import { carry, followEntrant, type Rejection } from './uncaught-errors.js';

type Combinator = (this: unknown, entrants: Iterable<unknown>) => Promise<unknown>;
type Executor = ConstructorParameters<PromiseConstructor>[0];
type Handler = (outcome: unknown) => void;

const NAMES = ['race', 'all', 'any'] as const;

/** A combinator gets its result from `new this()`, and follows `this.resolve(entrant).then`. */
function watchingConstructor(name: (typeof NAMES)[number]): unknown {
  let result: Promise<unknown>;
  const seen: Rejection[] = [];
  function Watching(executor: Executor) {
    result = new Promise(executor);
    return result;
  }
  Watching.resolve = (entrant: unknown) => {
    if (entrant instanceof SimTask) entrant.warnNotJoined(`Promise.${name}`);
    const then = (onValue: Handler, onError: Handler) =>
      followEntrant(Promise.resolve(entrant), name !== 'all', onValue, (error, rejections) => {
        seen.push(...rejections);
        const { promiseEvents } = asyncContext;
        onError(error);
        // The only event that this can cause is the rejection of the result.
        if (asyncContext.promiseEvents !== promiseEvents) carry(result, seen.splice(0));
      });
    return { then };
  };
  return Watching;
}

const wrappers = NAMES.map((name) => {
  const native = Promise[name] as Combinator;
  const wrapper: Combinator = function (entrants) {
    const isInTask = this === Promise && asyncContext.task !== undefined;
    return native.call(isInTask ? watchingConstructor(name) : this, entrants);
  };
  return { name, native, wrapper: Object.defineProperty(wrapper, 'name', { value: name }) };
});

export function wrapCombinators(): void {
  for (const { name, wrapper } of wrappers) Reflect.set(Promise, name, wrapper);
}

export function unwrapCombinators(): void {
  for (const { name, native } of wrappers) Reflect.set(Promise, name, native);
}

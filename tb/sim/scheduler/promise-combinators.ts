// `Promise.race`, `all` and `any` discard the errors of their losers. While a simulation runs they
// are wrapped, so that a task's call records those errors. Results and timing stay the native ones.
import { asyncContext } from './async-context.js';
import { SimTask } from './task.js';
import { carry, followEntrant, type Rejection } from './uncaught-errors.js';

type Combinator = (this: unknown, entrants: Iterable<unknown>) => Promise<unknown>;
type Executor = ConstructorParameters<PromiseConstructor>[0];
type Handler = (outcome: unknown) => void;

const NAMES = ['race', 'all', 'any'] as const;

/** One call of a combinator. */
class Call {
  result: Promise<unknown> | undefined;
  private readonly seen: Rejection[] = [];

  constructor(readonly name: (typeof NAMES)[number]) {}

  follow(promise: Promise<unknown>, onValue: Handler, onError: Handler): void {
    followEntrant(promise, this.name !== 'all', onValue, (error, rejections) => {
      this.seen.push(...rejections);
      const { promiseEvents } = asyncContext;
      onError(error);
      // The only event that this can cause is the rejection of the result.
      if (asyncContext.promiseEvents === promiseEvents) return;
      carry(this.result as Promise<unknown>, this.seen.splice(0));
    });
  }
}

let call: Call | undefined;

/** A native combinator makes its result with `new this`, and calls `this.resolve(entrant).then`. */
function StandIn(executor: Executor): Promise<unknown> {
  const result = new Promise(executor);
  (call as Call).result = result;
  return result;
}

class Entrant {
  constructor(private readonly promise: Promise<unknown>) {}

  // biome-ignore lint/suspicious/noThenProperty: the native combinator calls it, at once
  then(onValue: Handler, onError: Handler): void {
    call?.follow(this.promise, onValue, onError);
  }
}

StandIn.resolve = (entrant: unknown) => {
  if (entrant instanceof SimTask) entrant.warnNotJoined(`Promise.${call?.name}`);
  return new Entrant(Promise.resolve(entrant));
};

const wrappers = NAMES.map((name) => {
  const native = Promise[name] as Combinator;
  const wrapper: Combinator = function (entrants) {
    if (this !== Promise || asyncContext.task === undefined) return native.call(this, entrants);
    // An iterator can run code that calls a combinator too.
    const outer = call;
    call = new Call(name);
    try {
      return native.call(StandIn, entrants);
    } finally {
      call = outer;
    }
  };
  return { name, native, wrapper };
});

export function wrapCombinators(): void {
  for (const { name, wrapper } of wrappers) Reflect.set(Promise, name, wrapper);
}

export function unwrapCombinators(): void {
  for (const { name, native } of wrappers) Reflect.set(Promise, name, native);
}

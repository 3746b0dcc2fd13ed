/** Computes once per object, which must not change, and forgets with the object. */
export function memoised<Key extends object, Result>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      result = compute(key);
      results.set(key, result);
    }
    return result;
  };
}

/** Computes once for all calls that have the same key: plain data, by default all arguments. */
export function memoisedBy<Args extends unknown[], Result>(
  compute: (...args: Args) => Result,
  keyOf: NoInfer<(...args: Args) => unknown> = (...args) => args,
): (...args: Args) => Result {
  const results = new Map<string, Result>();
  return (...args) => {
    const key = JSON.stringify(keyOf(...args));
    if (!results.has(key)) results.set(key, compute(...args));
    return results.get(key) as Result;
  };
}

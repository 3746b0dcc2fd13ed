/**
 * `{ ...base, ...changes }` for objects that hot code reads. V8 gives the result of each such spread
 * a shape of its own, and throws away the optimised code that has met an earlier one.
 */
export function merged<Base extends object, Changes extends object>(
  base: Base,
  changes: Changes | undefined,
): Base & Changes {
  return Object.assign({}, base, changes);
}

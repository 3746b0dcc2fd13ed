import { inspect, isDeepStrictEqual } from 'node:util';

/** Below this depth, parts are compared as a whole, which also ends a cycle. */
const MAX_DEPTH = 8;

function isWhole(value: unknown): value is number | bigint {
  return typeof value === 'bigint' || Number.isInteger(value);
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** On one line; a whole number also in hex. */
export function show(value: unknown): string {
  if (isWhole(value) && value > 9) return `${value} (0x${value.toString(16)})`;
  return inspect(value, { breakLength: Infinity, compact: true, depth: 4, maxArrayLength: 64 });
}

/**
 * One line for each part in which two items differ. Only values count: 5 equals `5n`, and an array
 * equals a typed array with the same elements.
 */
export function differences(expected: unknown, observed: unknown, path = '', depth = 0): string[] {
  if (expected === observed) return [];
  const inside = (part: string, a: unknown, b: unknown) =>
    a === b ? [] : differences(a, b, path + part, depth + 1);
  const dot = path && '.';
  if (depth < MAX_DEPTH && isList(expected) && isList(observed)) {
    const shared = Array.from({ length: Math.min(expected.length, observed.length) }, (_, index) =>
      inside(`[${index}]`, expected[index], observed[index]),
    );
    return [...inside(`${dot}length`, expected.length, observed.length), ...shared.flat()];
  }
  if (depth < MAX_DEPTH && isRecord(expected) && isRecord(observed)) {
    const keys = new Set([...Object.keys(expected), ...Object.keys(observed)]);
    return [...keys].flatMap((key) => inside(dot + key, expected[key], observed[key]));
  }
  const areEqual =
    isWhole(expected) && isWhole(observed)
      ? BigInt(expected) === BigInt(observed)
      : isDeepStrictEqual(expected, observed);
  if (areEqual) return [];
  return [`${path || 'value'}: expected ${show(expected)}, observed ${show(observed)}`];
}

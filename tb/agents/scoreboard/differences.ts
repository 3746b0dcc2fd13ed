import { inspect, types } from 'node:util';
import { hex } from '../../base/hex.js';
import { contentOf, opaqueKind, type Shape, shapeOf } from './hidden-state.js';

const MAX_DEPTH = 500;

type Fields = Record<PropertyKey, unknown>;
type Collection = ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

function isWhole(value: unknown): value is number | bigint {
  return typeof value === 'bigint' || Number.isInteger(value);
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

function kindOf(value: object, { type }: Shape): string {
  if (isList(value)) return 'list';
  if (type === undefined) return 'record';
  if (types.isMap(value) || types.isSet(value)) return 'collection';
  if (value instanceof Error) return 'error';
  return contentOf(value) === undefined ? 'record' : 'content';
}

/** Its own keys, without the indices of a list and the stack of an error. */
function ownFields(value: object): PropertyKey[] {
  // The indices of a large typed array would take longer to list than to compare.
  if (ArrayBuffer.isView(value)) return [];
  const keys = Reflect.ownKeys(value);
  if (Array.isArray(value)) return keys.slice(keys.indexOf('length') + 1);
  return value instanceof Error ? keys.filter((key) => key !== 'stack') : keys;
}

/** A getter that throws, as one may for some kinds of item, is compared by its error's text. */
function read(value: Fields, key: PropertyKey): unknown {
  try {
    return value[key];
  } catch (error) {
    return `throws ${error}`;
  }
}

function fieldPath(path: string, key: PropertyKey): string {
  return typeof key === 'symbol' ? `${path}[${String(key)}]` : `${path}${path && '.'}${key}`;
}

/** On one line; a whole number also in hex. */
export function show(value: unknown): string {
  if (isWhole(value) && value > 9) return `${value} (${hex(value)})`;
  if (value instanceof Promise) return 'a promise';
  return inspect(value, { breakLength: Infinity, compact: true, depth: 4, maxArrayLength: 64 });
}

/**
 * Compares two items part by part. Only values count: 5 equals `5n`, an array equals a typed array
 * with the same elements, and a plain object equals a class's instance with the same fields.
 */
export class Comparison {
  /** One line for each part that differs. */
  readonly differences: string[] = [];
  /** One line for each part that cannot be compared. */
  readonly obstacles: string[] = [];
  /** The pairs of objects that have been entered. Meeting one again ends a cycle. */
  private readonly entered = new Map<object, Set<object>>();
  private depth: number;
  /** A getter may make a new object each time, so the getters of its result are not followed. */
  private isInGetter: boolean;

  /** `parent` is the comparison of the sets or maps of which these two are members. */
  constructor(
    expected: unknown,
    observed: unknown,
    private readonly parent?: Comparison,
  ) {
    this.depth = parent?.depth ?? 0;
    this.isInGetter = parent?.isInGetter ?? false;
    // As a whole item, even one and the same function or promise is a mistake.
    const opaque = parent ? undefined : opaqueKind(expected);
    if (opaque) this.refuse('', opaque);
    else this.compare(expected, observed, '');
  }

  get isMatch(): boolean {
    return this.differences.length + this.obstacles.length === 0;
  }

  private compare(expected: unknown, observed: unknown, path: string): void {
    if (expected === observed || Object.is(expected, observed)) return;
    const opaque = opaqueKind(expected) ?? opaqueKind(observed);
    if (opaque) {
      this.refuse(path, opaque);
    } else if (!isObject(expected) || !isObject(observed)) {
      const areWhole = isWhole(expected) && isWhole(observed);
      if (!areWhole || BigInt(expected) !== BigInt(observed)) this.differ(path, expected, observed);
    } else if (this.depth >= MAX_DEPTH) {
      this.refuse('', `parts that lie more than ${MAX_DEPTH} deep`);
    } else if (!this.hasEntered(expected, observed)) {
      this.entered.set(expected, (this.entered.get(expected) ?? new Set()).add(observed));
      this.depth++;
      this.compareObjects(expected, observed, path);
      this.depth--;
    }
  }

  private hasEntered(expected: object, observed: object): boolean {
    if (this.entered.get(expected)?.has(observed)) return true;
    return this.parent?.hasEntered(expected, observed) ?? false;
  }

  private compareObjects(expected: Fields, observed: Fields, path: string): void {
    const [one, other] = [shapeOf(expected), shapeOf(observed)];
    const kind = kindOf(expected, one);
    if (kind !== kindOf(observed, other) || (one.type && other.type && one.type !== other.type)) {
      this.differ(path, expected, observed);
      return;
    }
    if (kind === 'list') this.compareLists(expected as never, observed as never, path);
    if (kind === 'collection') this.compareMembers(expected as never, observed as never, path);
    if (kind === 'content') this.compare(contentOf(expected), contentOf(observed), path);

    const keys = new Set([...ownFields(expected), ...ownFields(observed)]);
    for (const key of keys) this.compareField(expected, observed, key, path);
    // A plain object need not list what the other side's getters derive from its fields.
    const isMixed = one.type !== other.type;
    const inherited = isMixed || this.isInGetter ? [] : [...one.inherited, ...other.inherited];
    const { isInGetter } = this;
    this.isInGetter = true;
    for (const key of new Set(inherited)) {
      if (!keys.has(key)) this.compareField(expected, observed, key, path);
    }
    this.isInGetter = isInGetter;

    for (const [value, shape] of [[expected, one] as const, [observed, other] as const]) {
      const name = shape.type?.name || 'an object';
      const isListed = (field: string) => isMixed && keys.has(field) && field in value;
      const hidden = shape.privateFields.find((field) => !isListed(field));
      const isBlank = kind === 'record' && keys.size + inherited.length === 0 && shape.hasMethods;
      if (hidden !== undefined) this.refuse(path, `the private field #${hidden} of ${name}`);
      else if (isBlank) this.refuse(path, `${name}, which shows no fields`);
    }
  }

  private compareField(expected: Fields, observed: Fields, key: PropertyKey, path: string): void {
    const [one, other] = [read(expected, key), read(observed, key)];
    if (one !== other) this.compare(one, other, fieldPath(path, key));
  }

  private compareLists(expected: ArrayLike<unknown>, observed: ArrayLike<unknown>, path: string) {
    this.compare(expected.length, observed.length, fieldPath(path, 'length'));
    for (let index = 0; index < Math.min(expected.length, observed.length); index++) {
      if (expected[index] === observed[index]) continue;
      this.compare(expected[index], observed[index], `${path}[${index}]`);
    }
  }

  /** In any order. Keys that are not the same value are paired by comparing them. */
  private compareMembers(expected: Collection, observed: Collection, path: string): void {
    const unpaired = [...observed.entries()].filter(([key]) => !expected.has(key));
    let isEqual = expected.size === observed.size;
    for (const entry of expected.entries()) {
      const [key, value] = entry;
      if (observed.has(key)) {
        if ('get' in observed) this.compare(value, observed.get(key), `${path}.get(${show(key)})`);
      } else if (isEqual) {
        const matches = (other: unknown) => new Comparison(entry, other, this).isMatch;
        const index = unpaired.findIndex(matches);
        isEqual = index >= 0;
        if (isEqual) unpaired.splice(index, 1);
      }
    }
    if (!isEqual) this.differ(path, expected, observed);
  }

  private differ(path: string, expected: unknown, observed: unknown): void {
    this.differences.push(
      `${path || 'value'}: expected ${show(expected)}, observed ${show(observed)}`,
    );
  }

  private refuse(path: string, what: string): void {
    const line = `${path || 'value'}: cannot compare ${what}`;
    if (this.obstacles.at(-1) !== line) this.obstacles.push(line);
    this.parent?.refuse('', what);
  }
}

// What an object holds that cannot be seen as its own fields.
import { types } from 'node:util';

/** What all objects of one prototype share. */
export interface Shape {
  /** Undefined for a plain object, an array and a typed array. */
  readonly type: { readonly name: string } | undefined;
  /** Getters and values that it inherits. */
  readonly inherited: readonly PropertyKey[];
  /** Without the `#`. */
  readonly privateFields: readonly string[];
  readonly hasMethods: boolean;
}

/** As written, or as TypeScript, esbuild and Babel compile it for older engines. */
const PRIVATE_ACCESS =
  /(?:\.#|\b_+(?:classP|p)rivate(?:Field)?[GS]et\w*\(\w+, _?)([\p{ID_Continue}$]+)/gu;
const PRIVATE_NON_FIELD = /\bstatic\s*#([\p{ID_Continue}$]+)|(?<!\.)#([\p{ID_Continue}$]+)\s*\(/gu;

/** JavaScript shows private fields nowhere but in the source of their class. */
function privateFieldsOf(source: string): string[] {
  const others = [...source.matchAll(PRIVATE_NON_FIELD)].map((match) => match[1] ?? match[2]);
  const names = [...source.matchAll(PRIVATE_ACCESS)].map((match) => match[1]);
  return [...new Set(names)].filter((name) => !others.includes(name));
}

const PLAIN: Shape = { type: undefined, inherited: [], privateFields: [], hasMethods: false };
const shapes = new WeakMap<object, Shape>();

function shapeOfPrototype(prototype: object | null): Shape {
  if (prototype === null) return PLAIN;
  const shape = shapes.get(prototype) ?? readShape(prototype);
  shapes.set(prototype, shape);
  return shape;
}

function readShape(prototype: object): Shape {
  const type = Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
  const source = typeof type === 'function' ? Function.prototype.toString.call(type) : '';
  const isNative = source.endsWith('{ [native code] }');
  if (isNative && /^(Object|\w*Array)$/.test(type?.name ?? '')) return PLAIN;
  if (prototype === Buffer.prototype) return PLAIN;
  const base = shapeOfPrototype(Object.getPrototypeOf(prototype));
  const keys = Reflect.ownKeys(prototype).filter((key) => key !== 'constructor');
  const isMethod = (key: PropertyKey) =>
    typeof Object.getOwnPropertyDescriptor(prototype, key)?.value === 'function';
  const inherited = isNative ? [] : keys.filter((key) => !isMethod(key));
  return {
    type: type ?? base.type,
    inherited: [...base.inherited, ...inherited.filter((key) => key !== Symbol.toStringTag)],
    privateFields: [...base.privateFields, ...privateFieldsOf(source)],
    hasMethods: base.hasMethods || keys.some(isMethod),
  };
}

export function shapeOf(value: object): Shape {
  return shapeOfPrototype(Object.getPrototypeOf(value));
}

export function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Names a value whose content nothing can read. */
export function opaqueKind(value: unknown): string | undefined {
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return undefined;
  if (isThenable(value)) return 'a promise (is an await missing?)';
  const isWeak = value instanceof WeakMap || value instanceof WeakSet || value instanceof WeakRef;
  return isWeak ? `a ${value.constructor.name}` : undefined;
}

/** The content of a date, a pattern, a boxed value or raw memory, as a value or a list. */
export function contentOf(value: object): unknown {
  if (value instanceof Date || value instanceof RegExp) {
    return value instanceof Date ? value.getTime() : `/${value.source}/${value.flags}`;
  }
  if (value instanceof DataView) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  if (types.isAnyArrayBuffer(value)) return new Uint8Array(value);
  return types.isBoxedPrimitive(value) ? value.valueOf() : undefined;
}

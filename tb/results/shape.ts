// Checks that parsed JSON has the shape of a type. Fields beyond it are allowed.
import { isRecord } from '../coverage/stored-file.js';

/** Says what is wrong with a value, which is called `path`, if anything is. */
export type Shape = (value: unknown, path: string) => string | undefined;

function leaf(what: string, fits: (value: unknown) => boolean): Shape {
  return (value, path) => (fits(value) ? undefined : `${path} should be ${what}`);
}

export const text = leaf('text', (value) => typeof value === 'string');
export const flag = leaf('true or false', (value) => typeof value === 'boolean');
export const amount = leaf(
  'a number from 0',
  (value) => Number.isFinite(value) && Number(value) >= 0,
);

export function oneOf(...values: readonly unknown[]): Shape {
  return leaf(`one of ${values.join(', ')}`, (value) => values.includes(value));
}

export function optional(shape: Shape): Shape {
  return (value, path) => (value === undefined ? undefined : shape(value, path));
}

function firstProblem<T>(parts: Iterable<T>, check: (part: T) => string | undefined) {
  for (const part of parts) {
    const problem = check(part);
    if (problem) return problem;
  }
  return undefined;
}

export function listOf(shape: Shape): Shape {
  return (value, path) =>
    Array.isArray(value)
      ? firstProblem(value.entries(), ([index, item]) => shape(item, `${path}[${index}]`))
      : `${path} should be a list`;
}

/** `shapeOf` gives the shapes of an object's fields. */
function fields(shapeOf: (value: object) => [name: string, shape: Shape][]): Shape {
  return (value, path) =>
    isRecord(value)
      ? firstProblem(shapeOf(value), ([name, shape]) =>
          shape(value[name], path ? `${path}.${name}` : name),
        )
      : `${path} should be an object`;
}

export function mapOf(shape: Shape): Shape {
  return fields((value) => Object.keys(value).map((name) => [name, shape]));
}

/** The compiler makes sure that no field of the type is forgotten. */
export function record<T>(shapes: { readonly [Name in keyof T]-?: Shape }): Shape {
  const entries = Object.entries<Shape>(shapes);
  return fields(() => entries);
}

import type { CoverageItem } from '../../coverage/index.js';

/** Titles are any text, so a glob library's brackets, slashes and `!` would get in the way. */
function fits(pattern: string, name: string): boolean {
  const [first, ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const piece of others) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}

/** A name such as `test/fifo.test.ts › it fills` also goes by its title alone. */
const titleOf = (name: string): string => name.replace(/^.*? › /, '');

/** The names that fit the pattern, in which `*` stands for any run of characters. */
export function matching(pattern: string, names: readonly string[]): string[] {
  return names.filter((name) => fits(pattern, name) || fits(pattern, titleOf(name)));
}

/** The two names by which a requirement can refer to a bin. */
export function coverNames(group: string, point: string | undefined): string[] {
  return point === undefined ? [group] : [group, `${group}/${point}`];
}

/** A `cover property` of the RTL, as opposed to a bin of a covergroup. */
export const isProperty = ({ kind, file }: CoverageItem): boolean =>
  kind === 'functional' && file !== undefined;

/** The name by which a requirement refers to a cover property. */
export const propertyPath = ({ scope, name }: CoverageItem): string => `${scope}.${name}`;

import picomatch from 'picomatch';

/** The names that fit one of the patterns, in which `*` stands for any run of characters. */
export function expand(patterns: readonly string[], names: readonly string[]): string[] {
  const tests = patterns.map((pattern) => picomatch(pattern));
  return names.filter((name) => tests.some((fits) => fits(name)));
}

/** The two names by which a requirement can refer to a bin. */
export function coverNames(group: string, point: string | undefined): string[] {
  return [group, `${group}/${point}`];
}

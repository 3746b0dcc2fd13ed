import { expand } from './names.js';
import type { Section } from './types.js';

/** All that a testplan can name. */
export interface Known {
  readonly scenarios: readonly string[];
  readonly cases: readonly string[];
  /** Each covergroup, and each of its points and crosses as `group/point`. */
  readonly covergroups: readonly string[];
}

const KINDS = { scenarios: 'scenario', cases: 'conformance case', covergroups: 'covergroup' };

/** Names that lead nowhere, and scenarios, cases and covergroups that no requirement names. */
export function problemsOf(plan: readonly Section[], known: Known): string[] {
  const requirements = plan.flatMap((section) => section.requirements);
  const problems = requirements.flatMap(({ id, scenarios }, at) => [
    ...(requirements.findIndex((other) => other.id === id) < at ? [`"${id}" is used twice`] : []),
    ...(scenarios.length === 0 ? [`"${id}" names no scenario`] : []),
  ]);
  for (const kind of Object.keys(KINDS) as (keyof Known)[]) {
    const named = new Set<string>();
    for (const requirement of requirements) {
      for (const pattern of requirement[kind] ?? []) {
        const found = expand([pattern], known[kind]);
        // One point stands for its whole covergroup here.
        for (const name of found) named.add(name.split('/')[0]);
        if (found.length > 0) continue;
        problems.push(
          `"${requirement.id}" names the ${KINDS[kind]} "${pattern}", but there is none`,
        );
      }
    }
    const unnamed = known[kind].filter((name) => !name.includes('/') && !named.has(name));
    problems.push(...unnamed.map((name) => `no requirement names the ${KINDS[kind]} "${name}"`));
  }
  return problems;
}

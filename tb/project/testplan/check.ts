import { coverNames, matching } from './names.js';
import { repeatedIds } from './schema.js';
import type { Testplan } from './types.js';

/** All that a testplan can name. */
export interface Known {
  readonly tests: readonly string[];
  readonly covergroups: readonly { readonly name: string; readonly points: readonly string[] }[];
}

/** Ids that are used twice, names that lead nowhere, and what no requirement names. */
export function problemsOf(plan: Testplan, known: Known): string[] {
  const requirements = plan.flatMap((section) => section.requirements);
  const problems = [
    ...repeatedIds(plan).map((id) => `"${id}" is used twice`),
    ...requirements
      .filter(({ tests, covergroups }) => !tests?.length && !covergroups?.length)
      .map(({ id }) => `"${id}" names no evidence`),
  ];
  /** `owners` maps each name to the test or covergroup that it stands for. */
  const check = (key: keyof Known, noun: string, owners: ReadonlyMap<string, string>): void => {
    const unnamed = new Set<string | undefined>(owners.values());
    for (const { id, [key]: patterns = [] } of requirements) {
      for (const pattern of patterns) {
        const found = matching(pattern, [...owners.keys()]);
        for (const name of found) unnamed.delete(owners.get(name));
        if (found.length > 0) continue;
        problems.push(`"${id}" names the ${noun} "${pattern}", but there is none`);
      }
    }
    problems.push(...[...unnamed].map((name) => `no requirement names the ${noun} "${name}"`));
  };
  const groups = known.covergroups.flatMap(({ name, points }) =>
    points.flatMap((point) => coverNames(name, point)).map((each) => [each, name] as const),
  );
  check('tests', 'test', new Map(known.tests.map((name) => [name, name])));
  check('covergroups', 'covergroup', new Map(groups));
  return problems;
}

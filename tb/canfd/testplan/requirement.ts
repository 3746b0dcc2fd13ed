import type { Requirement } from '../../project/testplan/types.js';

interface Evidence {
  /** Both separated by spaces. */
  readonly scenarios: string;
  readonly cases?: string;
  readonly cover?: readonly string[];
}

const words = (text = ''): string[] => text.split(' ').filter((word) => word !== '');

export function requirement(id: string, text: string, evidence: Evidence): Requirement {
  const { scenarios, cases, cover = [] } = evidence;
  return { id, text, tests: [...words(scenarios), ...words(cases)], covergroups: cover };
}

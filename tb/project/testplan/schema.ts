import * as v from 'valibot';
import type { Testplan } from './types.js';

const name = v.pipe(v.string(), v.nonEmpty('is empty'));

const requirement = v.strictObject({
  id: name,
  text: v.string(),
  tests: v.optional(v.array(name)),
  covergroups: v.optional(v.array(name)),
});

export function repeatedIds(plan: Testplan): string[] {
  const ids = plan.flatMap(({ requirements }) => requirements.map(({ id }) => id));
  return ids.filter((id, at) => ids.indexOf(id) < at);
}

/** A requirement may name no evidence yet. The report then shows it as not met. */
export const testplanSchema: v.GenericSchema<Testplan> = v.pipe(
  v.array(v.strictObject({ title: name, requirements: v.array(requirement) })),
  v.check(
    (plan) => repeatedIds(plan).length === 0,
    ({ input }) => `uses the id "${repeatedIds(input)[0]}" twice`,
  ),
);

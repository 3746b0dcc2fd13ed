import type { MergedItem } from '../../coverage/types.js';
import type { Known } from './check.js';
import { coverNames, expand } from './names.js';
import type { BinTally, Outcome, RequirementStatus, Section, Tally, Verdict } from './types.js';

/** A requirement is judged only by the kinds of evidence that were collected. */
export interface Evidence {
  readonly tests: readonly Outcome[];
  readonly cases?: readonly Outcome[];
  readonly coverage?: readonly MergedItem[];
}

function tallyRuns(outcomes: readonly Outcome[]): (name: string) => Tally {
  const tallies = new Map<string, { passed: number; failed: number }>();
  for (const { name, status } of outcomes) {
    const tally = tallies.get(name) ?? { passed: 0, failed: 0 };
    if (status !== 'skipped') tally[status]++;
    tallies.set(name, tally);
  }
  return (name) => ({ name, passed: 0, failed: 0, ...tallies.get(name) });
}

function tallyBins(items: readonly MergedItem[]): (name: string) => BinTally {
  const tallies = new Map<string, { hit: number; total: number }>();
  for (const { kind, scope, point, hits, waiver } of items) {
    if (kind !== 'functional') continue;
    for (const name of coverNames(scope, point)) {
      const tally = tallies.get(name) ?? { hit: 0, total: 0 };
      if (hits > 0) tally.hit++;
      if (hits > 0 || waiver === undefined) tally.total++;
      tallies.set(name, tally);
    }
  }
  return (name) => ({ name, hit: 0, total: 0, ...tallies.get(name) });
}

function verdictOf(runs: readonly Tally[], bins: readonly BinTally[]): Verdict {
  if (runs.some(({ failed }) => failed > 0)) return 'failed';
  if (runs.every(({ passed }) => passed === 0)) return 'not-run';
  const isCovered = bins.every(({ hit, total }) => total > 0 && hit === total);
  return isCovered && runs.every(({ passed }) => passed > 0) ? 'passed' : 'partial';
}

export function statusOf(
  plan: readonly Section[],
  known: Pick<Known, 'scenarios' | 'cases'>,
  evidence: Evidence,
): Section<RequirementStatus>[] {
  const ofScenario = tallyRuns(evidence.tests);
  const ofCase = tallyRuns(evidence.cases ?? []);
  const ofGroup = tallyBins(evidence.coverage ?? []);
  return plan.map(({ title, requirements }) => ({
    title,
    requirements: requirements.map(({ id, text, ...names }) => {
      const scenarios = expand(names.scenarios, known.scenarios).map(ofScenario);
      const cases = expand(names.cases ?? [], known.cases).map(ofCase);
      const covergroups = (names.covergroups ?? []).map(ofGroup);
      const runs = evidence.cases ? [...scenarios, ...cases] : scenarios;
      const status = verdictOf(runs, evidence.coverage ? covergroups : []);
      return { id, text, status, scenarios, cases, covergroups };
    }),
  }));
}

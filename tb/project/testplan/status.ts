import { groupBy } from '../../base/group-by.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import { coverNames, isProperty, matching, propertyPath } from './names.js';
import type {
  BinTally,
  Outcome,
  RequirementStatus,
  Section,
  Testplan,
  TestTally,
  Verdict,
} from './types.js';

export interface Evidence {
  /** The names of all tests, whether or not they ran. */
  readonly tests: readonly string[];
  readonly runs: readonly Outcome[];
  readonly coverage: readonly MergedItem[];
}

const withoutRuns = (name: string, isKnown: boolean) => ({ name, passed: 0, failed: 0, isKnown });

function tallyRuns({ tests, runs }: Evidence): Map<string, TestTally> {
  const tallies = new Map(tests.map((name) => [name, withoutRuns(name, true)]));
  for (const { name, status } of runs) {
    const tally = tallies.get(name) ?? withoutRuns(name, true);
    if (status !== 'skipped') tally[status]++;
    tallies.set(name, tally);
  }
  return tallies;
}

function tallyBins({ coverage }: Evidence): Map<string, BinTally> {
  const named = coverage
    .filter(({ kind }) => kind === 'functional')
    .flatMap((item) =>
      (isProperty(item) ? [propertyPath(item)] : coverNames(item.scope, item.point)).map(
        (name) => ({ name, item }),
      ),
    );
  return new Map(
    [...groupBy(named, ({ name }) => name)].map(([name, bins]) => {
      const { hit, total, waived } = tallyOf(bins.map(({ item }) => item));
      const [{ item }] = bins;
      const { scope, point } = item;
      const found = isProperty(item)
        ? {}
        : { group: scope, point: name === scope ? undefined : point };
      return [name, { name, hit, total: total - waived, found }];
    }),
  );
}

function expand<Tally extends { readonly name: string }>(
  patterns: readonly string[],
  tallies: ReadonlyMap<string, Tally>,
  missing: (name: string) => Tally,
): Tally[] {
  const names = patterns.flatMap((pattern) => {
    const found = matching(pattern, [...tallies.keys()]);
    return found.length > 0 ? found : [pattern];
  });
  return [...new Set(names)].map((name) => tallies.get(name) ?? missing(name));
}

/** A pattern may fit a covergroup and its points as well, whose bins must not count twice. */
function withoutRepeats(bins: readonly BinTally[]): BinTally[] {
  const names = new Set<string | undefined>(bins.map(({ name }) => name));
  return bins.filter(({ found }) => found?.point === undefined || !names.has(found.group));
}

function verdictOf(tests: readonly TestTally[], bins: readonly BinTally[]): Verdict {
  if (tests.some(({ failed }) => failed > 0)) return 'failed';
  const hasPassed = ({ passed }: TestTally): boolean => passed > 0;
  const hasRun = tests.length > 0 ? tests.some(hasPassed) : bins.some(({ found }) => found);
  if (!hasRun) return 'not-run';
  const isCovered = bins.every(({ hit, total }) => total > 0 && hit === total);
  return isCovered && tests.every(hasPassed) ? 'passed' : 'partial';
}

export function statusOf(plan: Testplan, evidence: Evidence): Section<RequirementStatus>[] {
  const [runs, bins] = [tallyRuns(evidence), tallyBins(evidence)];
  return plan.map(({ title, requirements }) => ({
    title,
    requirements: requirements.map(({ id, text, ...names }) => {
      const tests = expand(names.tests ?? [], runs, (name) => withoutRuns(name, false));
      const covergroups = withoutRepeats(
        expand(names.covergroups ?? [], bins, (name) => ({ name, hit: 0, total: 0 })),
      );
      return { id, text, status: verdictOf(tests, covergroups), tests, covergroups };
    }),
  }));
}

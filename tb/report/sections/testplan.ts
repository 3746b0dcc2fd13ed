import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { Plan } from '../../project/plan.js';
import type { Section, Standing } from '../../project/report-section.js';
import type {
  BinTally,
  Section as PlanSection,
  RequirementStatus,
  TestTally,
  Verdict,
} from '../../project/testplan/index.js';
import {
  badge,
  type Column,
  capitalised,
  count,
  counted,
  folded,
  link,
  linkList,
  phrases,
  table,
} from '../elements.js';
import { INDEX, slug } from '../page.js';
import { propertyAddress } from './cover-properties.js';
import { covergroupAddress } from './functional.js';
import { testAnchor, testNounOf } from './runs.js';

export type PlanStatus = readonly PlanSection<RequirementStatus>[];

/** A plan that is no longer than this shows all its evidence without a click. */
const REQUIREMENTS_UNFOLDED = 20;

const VERDICTS: Record<Verdict, readonly [Standing, string]> = {
  passed: ['met', 'met'],
  failed: ['failed', 'failed'],
  partial: ['short', 'in part'],
  'not-run': ['not-run', 'not run'],
};

/** A plain id gives an anchor that a specification can link to. */
function anchorOf(id: string): string {
  return /^[\w.-]+$/.test(id) ? `requirement-${id}` : slug('requirement', id);
}

const requirementLink = (id: string): Part => link(`${INDEX}#${anchorOf(id)}`, id);

/** Gives the links from a test, a covergroup or a `group/point` to the requirements that name it. */
export function backLinks(
  status: PlanStatus,
  kind: 'tests' | 'covergroups',
): (name: string) => Part {
  const pairs = status
    .flatMap(({ requirements }) => requirements)
    .flatMap(({ id, [kind]: evidence }) => evidence.map(({ name }) => ({ id, name })));
  const byName = groupBy(pairs, ({ name }) => name);
  return (name) => {
    const links = byName.get(name)?.map(({ id }) => requirementLink(id));
    return links && markup`<small>${linkList(['Evidence for', ...links])}</small>`;
  };
}

function standingOfTest({ passed, failed }: TestTally): Standing {
  return failed > 0 ? 'failed' : passed > 0 ? 'met' : 'not-run';
}

function standingOfBins({ hit, total }: BinTally): Standing {
  return total === 0 ? 'not-run' : hit < total ? 'short' : 'met';
}

/** The standing of a whole, from those of its parts. */
function overall(standings: readonly Standing[]): Standing {
  if (standings.includes('failed')) return 'failed';
  return new Set(standings).size === 1 ? standings[0] : 'short';
}

interface Entry {
  readonly standing: Standing;
  readonly text: Part;
}

function evidenceCell(entries: readonly Entry[], figure: string, isOpen: boolean): Part {
  if (entries.length === 0) return undefined;
  const whole = overall(entries.map(({ standing }) => standing));
  const lines = entries.map(
    ({ standing, text }) => markup`<div><small>${badge(standing, text)}</small></div>`,
  );
  return folded(badge(whole, whole === 'not-run' ? 'not run' : figure), lines, isOpen);
}

function testsCell(tests: readonly TestTally[], isOpen: boolean): Part {
  const entries = tests.map((test) => {
    const { name, isKnown } = test;
    const standing = standingOfTest(test);
    if (!isKnown) return { standing, text: `${name} (there is none of this name)` };
    return { standing, text: standing === 'not-run' ? name : link(`#${testAnchor(name)}`, name) };
  });
  const passed = entries.filter(({ standing }) => standing === 'met').length;
  return evidenceCell(entries, `${passed} of ${tests.length}`, isOpen);
}

function binsCell(groups: readonly BinTally[], isOpen: boolean): Part {
  const entries = groups.map((bins) => {
    const { name, found } = bins;
    const address =
      found?.group === undefined
        ? propertyAddress(name)
        : covergroupAddress(found.group, found.point);
    const text = found ? link(address, name) : `${name} (no run measured it)`;
    return { standing: standingOfBins(bins), text };
  });
  const sum = (key: 'hit' | 'total') => count(groups.reduce((all, group) => all + group[key], 0));
  return evidenceCell(entries, `${sum('hit')} of ${sum('total')}`, isOpen);
}

function describeRequirements(requirements: readonly RequirementStatus[]) {
  const number = (verdict: Verdict) => requirements.filter((r) => r.status === verdict).length;
  const some = (verdict: Verdict) =>
    number(verdict) > 0 && `${number(verdict)} ${VERDICTS[verdict][1]}`;
  const met = `${number('passed')} of ${requirements.length} met`;
  return {
    standing: overall(requirements.map(({ status }) => VERDICTS[status][0])),
    text: phrases(some('failed'), met, some('partial'), some('not-run')),
  };
}

function columnsOf(plan: Plan, isOpen: boolean): Column<RequirementStatus>[] {
  const { otherTests } = plan.extension ?? {};
  const others = new Set(otherTests?.names);
  const tests = (title: string, isOther: boolean): Column<RequirementStatus> => {
    const belongs = ({ name }: TestTally): boolean => others.has(name) === isOther;
    return { title, cell: (row) => testsCell(row.tests.filter(belongs), isOpen) };
  };
  const note = ({ tests, covergroups }: RequirementStatus): Part =>
    tests.length + covergroups.length === 0 && markup` ${badge('short', 'It names no evidence.')}`;
  return [
    { title: 'Status', cell: ({ status }) => badge(...VERDICTS[status]) },
    {
      title: 'Requirement',
      cell: (row) => markup`<b>${requirementLink(row.id)}</b>: ${row.text}${note(row)}`,
    },
    tests(capitalised(`${testNounOf(plan)}s`), false),
    ...(otherTests ? [tests(otherTests.title, true)] : []),
    { title: 'Bins', cell: ({ covergroups }) => binsCell(covergroups, isOpen) },
  ];
}

function unplannedTests(requirements: readonly RequirementStatus[], plan: Plan): Part {
  const named = new Set(requirements.flatMap(({ tests }) => tests.map(({ name }) => name)));
  const names = plan.tests.map(({ name }) => name).filter((name) => !named.has(name));
  const summary = markup`<span class="soft">${counted(names.length, testNounOf(plan))} without a requirement</span>`;
  const lines = names.map((name) => markup`<div><small>${name}</small></div>`);
  return names.length > 0 && folded(summary, lines);
}

export function testplanSection(status: PlanStatus, plan: Plan): Section {
  const heading = { id: 'testplan', title: 'Testplan' };
  const gate = { goal: 'Every requirement has all its evidence', command: plan.commands.testplan };
  const requirements = status.flatMap((section) => section.requirements);
  if (requirements.length === 0) {
    const outcome = { standing: 'absent', text: 'the project has no testplan' } as const;
    return { ...heading, gate: { ...gate, outcome } };
  }
  const isOpen = requirements.length <= REQUIREMENTS_UNFOLDED;
  const columns = columnsOf(plan, isOpen);
  const sections = status.map(({ title, requirements: rows }) => {
    const { standing, text } = describeRequirements(rows);
    const summary = markup`<span class="topic">${title}</span> ${badge(standing, text)}`;
    const content = table(rows, columns, ({ id }) => anchorOf(id));
    return folded(summary, content, isOpen);
  });
  const { standing, text } = describeRequirements(requirements);
  return {
    ...heading,
    gate: { ...gate, outcome: standing === 'not-run' ? undefined : { standing, text } },
    body: markup`<p class="soft">A requirement is met once all that it names has passed and its bins are hit.
${!isOpen && 'Click a figure for the names.'}</p>
<div class="plan">${sections}</div>${unplannedTests(requirements, plan)}`,
  };
}

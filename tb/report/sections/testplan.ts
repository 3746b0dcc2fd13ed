import { markup, type Part } from '../../base/markup.js';
import type { Plan } from '../../project/plan.js';
import type { Section, Standing } from '../../project/report-section.js';
import type {
  BinTally,
  Section as PlanSection,
  RequirementStatus,
  TestTally,
  Verdict,
} from '../../project/testplan/types.js';
import { badge, count, folded, link, linkList, phrases, table } from '../elements.js';
import { covergroupAddress } from './functional.js';
import { testAnchor } from './runs.js';

const VERDICTS: Record<Verdict, readonly [Standing, string]> = {
  passed: ['met', 'met'],
  failed: ['failed', 'failed'],
  partial: ['short', 'in part'],
  'not-run': ['not-run', 'not run'],
};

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

function evidenceCell(standings: readonly Standing[], figure: string, entries: Part[]): Part {
  if (standings.length === 0) return undefined;
  const standing = overall(standings);
  return folded(badge(standing, standing === 'not-run' ? 'not run' : figure), linkList(entries));
}

function entry(standing: Standing, name: string, address: string): Part {
  return markup`<small>${badge(standing, standing === 'not-run' ? name : link(address, name))}</small>`;
}

function testsCell(tests: readonly TestTally[]): Part {
  const standings = tests.map(standingOfTest);
  const passed = standings.filter((standing) => standing === 'met').length;
  const entries = tests.map(({ name }, at) => entry(standings[at], name, `#${testAnchor(name)}`));
  return evidenceCell(standings, `${passed} of ${tests.length}`, entries);
}

function binsCell(groups: readonly BinTally[]): Part {
  const standings = groups.map(standingOfBins);
  const sum = (key: 'hit' | 'total') => count(groups.reduce((all, group) => all + group[key], 0));
  const entries = groups.map(({ name, found }, at) =>
    entry(standings[at], name, found ? covergroupAddress(found.group, found.point) : ''),
  );
  return evidenceCell(standings, `${sum('hit')} of ${sum('total')}`, entries);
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

function planSection({ title, requirements }: PlanSection<RequirementStatus>, plan: Plan): Part {
  const others = new Set(plan.extension?.otherTests?.names);
  const { standing, text } = describeRequirements(requirements);
  const rows = table(requirements, [
    { title: 'Status', cell: ({ status }) => badge(...VERDICTS[status]) },
    {
      title: 'Requirement',
      cell: ({ id, text }) => markup`${text} <small class="name">${id}</small>`,
    },
    {
      title: 'Scenarios',
      cell: ({ tests }) => testsCell(tests.filter(({ name }) => !others.has(name))),
    },
    {
      title: 'Cases',
      cell: ({ tests }) => testsCell(tests.filter(({ name }) => others.has(name))),
    },
    { title: 'Bins', cell: ({ covergroups }) => binsCell(covergroups) },
  ]);
  return folded(markup`<span class="topic">${title}</span> ${badge(standing, text)}`, rows);
}

export function testplanSection(
  status: readonly PlanSection<RequirementStatus>[],
  plan: Plan,
): Section {
  const gate = { goal: 'Every requirement has all its evidence', command: plan.commands.testplan };
  const heading = { id: 'testplan', title: 'Testplan' };
  const requirements = status.flatMap((section) => section.requirements);
  const { standing, text } = describeRequirements(requirements);
  if (standing === 'not-run' || requirements.length === 0) return { ...heading, gate };
  return {
    ...heading,
    gate: { ...gate, outcome: { standing, text } },
    body: markup`<p class="soft">A requirement is met once its scenarios and conformance cases have passed and its bins are hit.
Click a figure for their names.</p>
<div class="plan">${status.map((section) => planSection(section, plan))}</div>`,
  };
}

import { markup, type Part } from '../../base/markup.js';
import type {
  BinTally,
  Section as PlanSection,
  RequirementStatus,
  Tally,
  Verdict,
} from '../../canfd/testplan/types.js';
import { badge, count, folded, link, linkList, phrases, table } from '../elements.js';
import type { Section, Standing } from '../section.js';
import { covergroupAddress } from './functional.js';
import { testAnchor } from './runs.js';

const GATE = {
  goal: 'Every requirement has all its evidence',
  command: 'make coverage conformance',
};

const VERDICTS: Record<Verdict, readonly [Standing, string]> = {
  passed: ['met', 'met'],
  failed: ['failed', 'failed'],
  partial: ['short', 'in part'],
  'not-run': ['not-run', 'not run'],
};

function standingOfTest({ passed, failed }: Tally): Standing {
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

function testsCell(tests: readonly Tally[]): Part {
  const standings = tests.map(standingOfTest);
  const passed = standings.filter((standing) => standing === 'met').length;
  const entries = tests.map(({ name }, at) => entry(standings[at], name, `#${testAnchor(name)}`));
  return evidenceCell(standings, `${passed} of ${tests.length}`, entries);
}

function binsCell(groups: readonly BinTally[]): Part {
  const standings = groups.map(standingOfBins);
  const sum = (key: 'hit' | 'total') => count(groups.reduce((all, group) => all + group[key], 0));
  const entries = groups.map(({ name }, at) => {
    const [group, ...point] = name.split('/');
    return entry(standings[at], name, covergroupAddress(group, point.join('/') || undefined));
  });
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

function planSection({ title, requirements }: PlanSection<RequirementStatus>): Part {
  const { standing, text } = describeRequirements(requirements);
  const rows = table(requirements, [
    { title: 'Status', cell: ({ status }) => badge(...VERDICTS[status]) },
    {
      title: 'Requirement',
      cell: ({ id, text }) => markup`${text} <small class="name">${id}</small>`,
    },
    { title: 'Scenarios', cell: ({ scenarios }) => testsCell(scenarios) },
    { title: 'Cases', cell: ({ cases }) => testsCell(cases) },
    { title: 'Bins', cell: ({ covergroups }) => binsCell(covergroups) },
  ]);
  return folded(markup`<span class="topic">${title}</span> ${badge(standing, text)}`, rows);
}

export function testplanSection(plan: readonly PlanSection<RequirementStatus>[]): Section {
  const heading = { id: 'testplan', title: 'Testplan' };
  const requirements = plan.flatMap((section) => section.requirements);
  const { standing, text } = describeRequirements(requirements);
  if (standing === 'not-run' || requirements.length === 0) return { ...heading, gate: GATE };
  return {
    ...heading,
    gate: { ...GATE, outcome: { standing, text } },
    body: markup`<p class="soft">A requirement is met once its scenarios and conformance cases have passed and its bins are hit.
Click a figure for their names.</p>
<div class="plan">${plan.map(planSection)}</div>`,
  };
}

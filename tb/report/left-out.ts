import { groupBy } from '../base/group-by.js';
import { markup, type Part } from '../base/markup.js';
import type { Plan } from '../project/plan.js';
import { isOwnTest, type ReportData } from '../project/report-data.js';
import { changedFiles } from '../results/project-record.js';
import { count, counted } from './elements.js';
import { hasRun, testNounOf } from './sections/runs.js';
import { absentSets } from './sections/tests.js';

const NAMES_SHOWN = 5;

function firstFew(label: string, names: readonly string[]): Part {
  const more = names.length - NAMES_SHOWN;
  const shown = names
    .slice(0, NAMES_SHOWN)
    .map((name) => markup`<span class="chip">${name}</span> `);
  return names.length > 0 && markup`${label}: ${shown}${more > 0 && `and ${count(more)} more`}`;
}

/** What the figures of the summary do not include. */
export function leftOut({ results, coverage }: ReportData, plan: Plan): Part {
  const tests = results.tests.filter(isOwnTest);
  if (tests.length === 0) return undefined;
  const failed = tests.filter(({ status }) => status === 'failed').length;
  const skipped = tests.filter((test) => !hasRun(test));
  const reasons = [...groupBy(skipped, ({ skipReason }) => skipReason ?? 'no reason given')].map(
    ([reason, { length }]) => `${reason} (${count(length)})`,
  );
  const selected = new Set(tests.map(({ name }) => name));
  const others = plan.tests.map(({ name }) => name).filter((name) => !selected.has(name));
  const sets = absentSets(tests, plan);
  const edited = changedFiles(plan.rtlDir ?? '.', plan);
  const lines = [
    coverage &&
      failed > 0 &&
      `The coverage of ${counted(failed, 'failed run')}: only a run that passes counts.`,
    firstFew(counted(skipped.length, 'skipped run'), reasons),
    firstFew(`${counted(others.length, testNounOf(plan))} without a run`, others),
    firstFew(`${counted(sets.length, 'parameter set')} without a run`, sets),
    firstFew(`Later changes to ${counted(edited.length, 'file')}`, edited),
  ].filter((line) => line);
  return (
    lines.length > 0 &&
    markup`<div id="left-out"><b>Left out of these figures</b><ul>${lines.map((line) => markup`<li>${line}</li>`)}</ul></div>`
  );
}

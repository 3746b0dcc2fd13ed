import { type Markup, markup, type Part } from '../base/markup.js';
import type { Gate, Section, Standing } from '../project/report-section.js';
import { type Results, shardTitle } from '../results/results.js';
import { badge, count, counted, link, table } from './elements.js';

/** A condition of sign-off, judged. */
export interface Condition extends Pick<Gate, 'goal' | 'command' | 'isSeparate'> {
  readonly section: Section;
  readonly standing: Standing;
  readonly text: string;
}

export interface Verdict {
  readonly standing: Standing;
  readonly headline: string;
  readonly conditions: readonly Condition[];
}

function conditionOf(section: Section, gate: Gate, rtl: string | undefined): Condition {
  const { outcome, rtlHash, ...rest } = gate;
  const condition = { section, ...rest };
  if (!outcome) return { ...condition, standing: 'not-run', text: 'not run' };
  if (rtlHash === undefined || rtlHash === rtl) return { ...condition, ...outcome };
  const standing = outcome.standing === 'failed' ? 'failed' : 'short';
  const text = `of ${rtl === undefined ? 'unknown' : 'other'} RTL: ${outcome.text}`;
  return { ...condition, standing, text };
}

function titlesOf(conditions: readonly Condition[], standing: Standing): string {
  return conditions
    .filter((condition) => condition.standing === standing)
    .map(({ section }) => section.title.toLowerCase())
    .join(', ');
}

export function judge(results: Results, sections: readonly Section[]): Verdict {
  const { passed, failed, rtl, incomplete, shards: [shard] = [] } = results;
  const conditions = sections.flatMap((section) =>
    section.gate ? [conditionOf(section, section.gate, rtl)] : [],
  );
  const verdict = (standing: Standing, headline: string) => ({ standing, headline, conditions });
  const faults = titlesOf(conditions, 'failed');
  if (incomplete) {
    const standing = failed > 0 || faults ? 'failed' : 'short';
    return verdict(
      standing,
      `Incomplete: ${count(passed)} passed and ${count(failed)} failed so far`,
    );
  }
  if (failed > 0)
    return verdict('failed', `Failed: ${count(failed)} of ${counted(passed + failed, 'run')}`);
  if (faults) return verdict('failed', `Failed: ${faults}`);
  if (shard) return verdict('short', `${shardTitle(shard)}: ${counted(passed, 'run')} passed`);
  // One part alone is no sign-off.
  if (conditions.length === 1) return verdict(conditions[0].standing, conditions[0].text);
  if (passed > 0 && conditions.every(({ standing }) => standing === 'met' || standing === 'absent'))
    return verdict('met', 'Ready for sign-off');
  if (passed === 0) return verdict('short', 'Not ready for sign-off');
  return verdict('short', `${counted(passed, 'run')} passed; not ready for sign-off`);
}

function explanation(
  { standing, conditions }: Verdict,
  { failed, incomplete = [] }: Results,
): Part {
  const sentence = (label: string, wanted: Standing) => {
    const titles = titlesOf(conditions, wanted);
    return titles && markup`<b>${label}:</b> ${titles}. `;
  };
  const absent = sentence('Not part of this sign-off', 'absent');
  if (standing === 'met')
    return absent ? ['Every goal is met. ', absent] : 'Every part was run and meets its goal.';
  return [
    incomplete.map((gap) => markup`<b>${gap}.</b> `),
    failed > 0 && markup`${link('#failures', 'See the failures.')} `,
    sentence('Short of the goal', 'short'),
    sentence('Not run', 'not-run'),
  ];
}

const unbroken = (text: string): string => text.replace(/ (?=%|[\d.]+ %(,|$))/g, '\u00a0');

/** A line breaks only before an option. */
function commandCell(command: string): Markup {
  const pieces = command
    .split(/ (?=--)/)
    .map((piece) => markup`<span class="name">${piece}</span> `);
  return markup`<code>${pieces}</code>`;
}

export function verdictMarkup(verdict: Verdict, results: Results): Markup {
  const title = ({ section }: Condition) =>
    section.body ? link(`#${section.id}`, section.title) : section.title;
  const conditions = table(
    verdict.conditions,
    [
      { title: 'Part', kind: 'name', cell: (condition) => markup`<b>${title(condition)}</b>` },
      { title: 'Result', cell: ({ standing, text }) => badge(standing, unbroken(text)) },
      { title: 'Goal', cell: ({ goal, standing }) => standing !== 'absent' && unbroken(goal) },
      {
        title: 'Command',
        cell: ({ command, standing }) => standing !== 'absent' && commandCell(command),
      },
    ],
    ({ section }) => `part-${section.id}`,
  );
  const asked = verdict.conditions.filter(({ standing }) => standing !== 'absent');
  const isPartial =
    asked.some(({ standing }) => standing === 'not-run') &&
    asked.some(({ isSeparate }) => isSeparate);
  return markup`<header class="verdict ${verdict.standing}"><h1>${verdict.headline}</h1>
<p>${explanation(verdict, results)}</p></header>
<div class="parts">${conditions}</div>
${isPartial && markup`<p><small>To join the parts: <code>npx canbench report DIR... --out DIR</code></small></p>`}`;
}

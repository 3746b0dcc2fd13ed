// An index of the signals by name. The pages have no scripts, so the browser's own search finds one.
import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import type { Section } from '../../project/report-section.js';
import { count, counted, link, linkList, naturalOrder, table } from '../elements.js';
import { pagePath, slug } from '../page.js';
import { joinBits, signalOf } from './item-words.js';
import { isMissed, missedIn, tallyText } from './items.js';
import { sourceAddress } from './rtl.js';

const PATH = pagePath('signals');
/** A module may have thousands of instances. Those with the most holes are listed. */
const INSTANCES_SHOWN = 8;

/** One declaration, with the bits of all its instances. */
interface Signal {
  readonly name: string;
  readonly file: string;
  readonly line?: number;
  readonly bits: readonly MergedItem[];
}

function signalsOf(items: readonly MergedItem[]): Signal[] {
  const toggles = items.filter(({ kind }) => kind === 'toggle');
  return [...groupBy(toggles, (bit) => [signalOf(bit), bit.file, bit.line].join('\0')).values()]
    .map((bits) => ({
      name: signalOf(bits[0]),
      file: bits[0].file ?? '',
      line: bits[0].line,
      bits,
    }))
    .sort((a, b) => naturalOrder(a.name.toLowerCase(), b.name.toLowerCase()));
}

function instancesCell({ name, bits }: Signal): Part {
  const instances = [...groupBy(bits, ({ scope }) => scope)]
    .map(([scope, own]) => ({ scope, own, tally: tallyOf(own) }))
    .sort((a, b) => missedIn(b.tally) - missedIn(a.tally));
  const lines = instances.slice(0, INSTANCES_SHOWN).map(({ scope, own, tally }) => {
    const holes = joinBits(own.filter(isMissed).map((bit) => bit.name.slice(name.length)));
    const notes = [
      tally.hit > 0 && holes.length > 0 && `, not ${holes.join(' ')}`,
      tally.waived > 0 && `, ${count(tally.waived)} waived`,
    ];
    return markup`<div><code>${scope}.${name}</code> ${tallyText(tally)}<small>${notes}</small></div>`;
  });
  const more = instances.length - INSTANCES_SHOWN;
  return [
    lines,
    more > 0 && markup`<small>and ${counted(more, 'instance')} with no more holes</small>`,
  ];
}

function signalTable(signals: readonly Signal[]): Part {
  return table(signals, [
    {
      title: 'Signal',
      kind: 'text',
      cell: ({ name, file, line }) => link(sourceAddress(file, line), name),
    },
    {
      title: 'Declared at',
      kind: 'text',
      cell: ({ file, line }) => markup`<small>${file}:${line}</small>`,
    },
    { title: 'Bits that toggled, in each instance', kind: 'text', cell: instancesCell },
  ]);
}

export function signalSection(items: readonly MergedItem[]): Section {
  const heading = { id: 'signals', title: 'Signals' };
  const signals = signalsOf(items);
  if (signals.length === 0) return heading;
  const byLetter = [...groupBy(signals, ({ name }) => [...name.toUpperCase()][0] ?? '')];
  const letters = linkList(byLetter.map(([letter]) => link(`${PATH}#${slug(letter)}`, letter)));
  const open = signals.filter(({ bits }) => bits.some(isMissed)).length;
  const figures = `${counted(signals.length, 'signal')}, ${count(open)} with a bit that did not toggle.`;
  const tables = byLetter.map(
    ([letter, some]) => markup`<h3 id="${slug(letter)}">${letter}</h3>${signalTable(some)}`,
  );
  const body = markup`<h1>Signals</h1>
<p class="soft">${figures} Choose a letter, or search this page for a name or a path.</p>
${letters}<div class="signals">${tables}</div>`;
  return {
    ...heading,
    address: PATH,
    body: [markup`<p class="soft">${figures} ${link(PATH, 'Look one up by name')}:</p>`, letters],
    pages: [{ path: PATH, title: 'Signals', body }],
  };
}

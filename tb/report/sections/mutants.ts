import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import {
  describeScore,
  type MutantResult,
  type MutationSummary,
  REQUIRED_PERCENT,
} from '../../results/mutants.js';
import {
  badge,
  command,
  count,
  counted,
  folded,
  link,
  narrow,
  naturalOrder,
  phrases,
  table,
} from '../elements.js';
import { INDEX } from '../page.js';
import type { Section } from '../section.js';
import { bar } from './items.js';
import { sourceAddress } from './rtl.js';
import type { Remark } from './source-listing.js';

/** With fewer, the score says too little about the faults that were not drawn. */
const MIN_MUTANTS = 300;

const GATE = {
  goal: `${REQUIRED_PERCENT} % of ${MIN_MUTANTS} or more are found`,
  command: 'make mutate',
};

const survives = ({ status }: MutantResult): boolean => status === 'survived';

/** What the pages of the RTL say at the lines of the survivors. */
export function survivorRemarks(summary: MutationSummary | undefined): Remark[] {
  return (summary?.mutants ?? []).filter(survives).map(({ id, file, line, source, mutation }) => ({
    file,
    line,
    source,
    text: markup`${badge('short', link(`${INDEX}#m${id}`, `Mutant ${id} survived`))} ${mutation}`,
  }));
}

function survivorTable(survivors: readonly MutantResult[]): Part {
  return table(
    survivors,
    [
      { title: 'Mutant', kind: 'number', cell: ({ id }) => id },
      {
        title: 'Line',
        kind: 'name',
        cell: ({ file, line }) => link(sourceAddress(file, line), `${file}:${line}`),
      },
      {
        title: 'The fault that no scenario found',
        cell: ({ source, mutation, replay }) =>
          folded(markup`${mutation}<br><code class="soft">${source}</code>`, command(replay)),
      },
    ],
    ({ id }) => `m${id}`,
  );
}

function fileTable(mutants: readonly MutantResult[]): Part {
  const files = [...groupBy(mutants, ({ file }) => file)].map(([file, some]) => {
    return { file, total: some.length, hit: some.filter((one) => !survives(one)).length };
  });
  return table(
    files.sort((a, b) => naturalOrder(a.file, b.file)),
    [
      { title: 'File', kind: 'name', cell: ({ file }) => file },
      { title: '', cell: (tally) => bar({ ...tally, waived: 0 }) },
      { title: 'Found', kind: 'number', cell: ({ hit, total }) => `${hit} of ${total}` },
    ],
  );
}

export function mutantSection(summary: MutationSummary | undefined): Section {
  const heading = { id: 'mutants', title: 'Mutants' };
  if (!summary) return { ...heading, gate: GATE };
  const { mutants, total, seed, yosys, timeouts, passed, rtlHash } = summary;
  const survivors = mutants.filter(survives);
  const text = phrases(
    describeScore(summary),
    mutants.length < total && `${count(total - mutants.length)} not run`,
    total < MIN_MUTANTS && 'too few to judge',
  );
  const standing = passed && total >= MIN_MUTANTS ? 'met' : 'short';
  return {
    ...heading,
    gate: { ...GATE, rtlHash, outcome: { standing, text } },
    body: [
      markup`<p class="soft">${text}; ${count(timeouts)} by a timeout. Drawn with seed ${seed} and ${yosys}.</p>`,
      survivors.length > 0 &&
        folded(counted(survivors.length, 'survivor'), survivorTable(survivors), true),
      folded('By file', narrow(fileTable(mutants))),
    ],
  };
}

import { resolve } from 'node:path';
import { groupBy } from '../base/group-by.js';
import { lineCounts } from './line-counts.js';
import { tallyOf } from './totals.js';
import type { MergedItem } from './types.js';

/** lcov cuts a name at a comma, and genhtml copies it into its pages as it is. */
const plain = (name: string) =>
  name.replace(/[^\w.:#[\]]/g, (letter) => `%${letter.charCodeAt(0).toString(16)}`);

/** lcov knows no instances, so each line item is a function, named after its instance. */
function functionRecords(blocks: readonly MergedItem[]): string[] {
  const nameOf = ({ scope, line, name }: MergedItem) => plain(`${scope}:${line}:${name}`);
  const { hit, total } = tallyOf(blocks);
  return [
    ...blocks.map((block) => `FN:${block.line},${nameOf(block)}`),
    ...blocks.map((block) => `FNDA:${block.hits},${nameOf(block)}`),
    `FNF:${total}`,
    `FNH:${hit}`,
  ];
}

function branchRecords(branches: readonly MergedItem[]): string[] {
  const records = [...groupBy(branches, (branch) => branch.line)].flatMap(([line, onLine]) =>
    [...groupBy(onLine, (branch) => branch.scope).values()].flatMap((arms, instance) =>
      arms.map((arm, index) => `BRDA:${line},${instance},${index},${arm.hits}`),
    ),
  );
  const { hit, total } = tallyOf(branches);
  return [...records, `BRF:${total}`, `BRH:${hit}`];
}

function lineRecords(items: readonly MergedItem[]): string[] {
  const sorted = [...lineCounts(items)].sort(([a], [b]) => a - b);
  return [
    ...sorted.map(([line, { hits }]) => `DA:${line},${hits}`),
    `LF:${sorted.length}`,
    `LH:${sorted.filter(([, { hits }]) => hits > 0).length}`,
  ];
}

/** The line and branch items as an lcov tracefile. Waived items show as not hit. */
export function lcovInfo(items: readonly MergedItem[], rtlDir: string): string {
  const statements = items.filter(({ kind }) => kind === 'line' || kind === 'branch');
  return [...groupBy(statements, (item) => item.file ?? '')]
    .flatMap(([file, inFile]) => [
      'TN:',
      `SF:${resolve(rtlDir, file)}`,
      ...functionRecords(inFile.filter(({ kind }) => kind === 'line')),
      ...branchRecords(inFile.filter(({ kind }) => kind === 'branch')),
      ...lineRecords(inFile),
      'end_of_record',
    ])
    .map((record) => `${record}\n`)
    .join('');
}

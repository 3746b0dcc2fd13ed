import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { type Field, fieldsOf, presentMask } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import { covergroup, range } from '../../coverage/covergroup/index.js';

const SEEN = ['set, line low', 'alone drives the line', 'cleared by ICR'] as const;

export interface FlagNews {
  readonly flag: string;
  readonly seen: (typeof SEEN)[number];
}

/** The flags of ISR that such a core has. */
export function flagsOf(parameters: CoreParameters): Field[] {
  const isFlag = (field: Field) => field.width === 1 && presentMask(field, parameters) !== 0;
  return fieldsOf(REG.ISR).filter(isFlag);
}

export function interruptGroup(parameters: CoreParameters) {
  return covergroup<FlagNews>('interrupt', (group) => {
    const flags = flagsOf(parameters);
    const names = flags.map(({ name }) => name);
    const flag = group.point('flag', (news) => news.flag, names);
    for (const { name, unreachable } of flags) if (unreachable) flag.ignore(name, unreachable);
    const seen = group.point('seen', (news) => news.seen, SEEN);
    group.cross('flag by what was seen', { seen, flag });
  });
}

const ACKNOWLEDGEMENTS = ['ICR', 'IER', 'CEN = 0'] as const;

/** The line has risen again after a write lowered it. */
export interface LineGap {
  readonly write: (typeof ACKNOWLEDGEMENTS)[number];
  /** Host clocks at 0. */
  readonly clocks: number;
}

export const lineGroup = covergroup<LineGap>('interrupt line', (group) => {
  const write = group.point('lowered by', (gap) => gap.write, ACKNOWLEDGEMENTS);
  const low = group.point('low for', (gap) => gap.clocks, {
    'one clock': 1,
    longer: range(2, Infinity),
  });
  group.cross('write by time low', { write, low });
});

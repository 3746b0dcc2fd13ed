import { groupBy } from '../base/group-by.js';
import type { MergedItem } from './types.js';

export interface LineCount {
  readonly hits: number;
  /** The item that stands for the line. */
  readonly item: MergedItem;
}

/** Both arms of an `if` give the line of its condition as theirs. */
const isArm = ({ name }: MergedItem) => /^(?:if|else)(?:#\d+)?$/.test(name);

/** A condition has run as often as its arms together. */
function conditionOf(arms: readonly MergedItem[]): LineCount {
  const hits = arms.reduce((sum, arm) => sum + arm.hits, 0);
  return { hits, item: arms.find((arm) => arm.hits > 0) ?? arms[0] };
}

/**
 * The count of each source line, from the line and branch items of one file. It is that of the
 * line's least hit item, so that no instance hides another's hole.
 */
export function lineCounts(items: readonly MergedItem[]): Map<number, LineCount> {
  const counts = new Map<number, LineCount>();
  const lower = (line: number, count: LineCount) => {
    if (count.hits < (counts.get(line)?.hits ?? Infinity)) counts.set(line, count);
  };
  for (const item of items) {
    const { line = 0, lines = [], hits } = item;
    const own = isArm(item) ? lines.filter((each) => each !== line) : [line, ...lines];
    for (const each of own) lower(each, { hits, item });
  }
  for (const [line = 0, arms] of groupBy(items.filter(isArm), (arm) => arm.line)) {
    const branches = arms.filter(({ kind }) => kind === 'branch');
    // lcov wants a line to be hit just if one of its branches is. They show each instance's holes.
    if (branches.length > 0) counts.set(line, conditionOf(branches));
    else
      for (const own of groupBy(arms, (arm) => arm.scope).values()) lower(line, conditionOf(own));
  }
  return counts;
}

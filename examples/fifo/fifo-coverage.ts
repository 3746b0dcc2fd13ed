import { covergroup, range, transition } from 'canbench';

/** What the FIFO did at one clock edge. */
export interface FifoCycle {
  readonly level: number;
  readonly push: boolean;
  readonly pop: boolean;
}

function actionOf({ push, pop }: FifoCycle) {
  if (push) return pop ? 'both' : 'push';
  return pop ? 'pop' : 'idle';
}

export const fifoCoverage = covergroup<FifoCycle>('fifo', (group) => {
  const level = group.point('level', (cycle) => cycle.level, {
    empty: 0,
    partly: range(1, 7),
    full: 8,
  });
  const action = group.point('action', actionOf, ['idle', 'push', 'pop', 'both']);

  group
    .cross('action by level', { level, action })
    .illegal({ level: 'empty', action: ['pop', 'both'] }, 'an empty FIFO has nothing to give')
    .illegal({ level: 'full', action: ['push', 'both'] }, 'a full FIFO takes nothing');

  group.point('turns', (cycle) => cycle.level, {
    'full for one cycle': transition(7, 8, 7),
    'empty for one cycle': transition(1, 0, 1),
  });
});

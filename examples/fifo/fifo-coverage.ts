import { covergroup, transition } from 'canbench';

/** What the FIFO did at one clock edge. */
export interface FifoCycle {
  readonly level: number;
  readonly depth: number;
  readonly push: boolean;
  readonly pop: boolean;
}

function fillOf({ level, depth }: FifoCycle) {
  if (level === 0) return 'empty';
  return level < depth ? 'partly' : 'full';
}

function actionOf({ push, pop }: FifoCycle) {
  if (push) return pop ? 'both' : 'push';
  return pop ? 'pop' : 'idle';
}

export const fifoCoverage = covergroup<FifoCycle>('fifo', (group) => {
  const fill = group.point('fill', fillOf, ['empty', 'partly', 'full']);
  const action = group.point('action', actionOf, ['idle', 'push', 'pop', 'both']);

  group
    .cross('action by fill', { fill, action })
    .illegal({ fill: 'empty', action: ['pop', 'both'] }, 'an empty FIFO has nothing to give')
    .illegal({ fill: 'full', action: ['push', 'both'] }, 'a full FIFO takes nothing');

  group.point('turns', fillOf, {
    'full for one cycle': transition('partly', 'full', 'partly'),
    'empty for one cycle': transition('partly', 'empty', 'partly'),
  });
});

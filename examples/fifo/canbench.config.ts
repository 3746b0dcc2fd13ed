import { defineProject } from 'canbench';

export default defineProject({
  parameterSets: [{}, { DEPTH: 2, WIDTH: 3 }],
  goals: { seeds: 3, coverage: { functional: 100, toggle: 100 }, mutants: { percent: 100 } },
  testplan: [
    {
      title: 'Data',
      requirements: [
        {
          id: 'order',
          text: 'Every word comes out once, unchanged and in order, at any load',
          tests: ['words come out in order*'],
          covergroups: ['fifo/action by fill', 'fifo/turns'],
        },
      ],
    },
    {
      title: 'Flow control',
      requirements: [
        {
          id: 'full',
          text: 'It holds DEPTH words, and then holds the writer back',
          tests: ['it fills to its depth*'],
          covergroups: ['fifo/fill', '*.c_write_is_held_back'],
        },
        {
          id: 'empty',
          text: 'It offers no word while it is empty',
          tests: ['words come out in order with a slow writer'],
          covergroups: ['fifo/action', '*.c_read_finds_nothing'],
        },
        { id: 'reset', text: 'A reset empties it', tests: ['*a reset empties it'] },
      ],
    },
  ],
});

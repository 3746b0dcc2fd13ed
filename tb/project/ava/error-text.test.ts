import test from 'ava';
import fc from 'fast-check';
import { ErrorWriter } from './error-text.js';

const writerIn = (root: string) =>
  new ErrorWriter({ folder: `${root}/bench`, observer: '/lib/dist/tb/project/ava/observer.js' }, [
    `${root}/ip`,
  ]);

test('a message is the same wherever the project is', (t) => {
  const name = fc.string({ unit: fc.constantFrom(...'ab ø$(.+['), maxLength: 4 });
  for (const parts of fc.sample(fc.array(name, { maxLength: 3 }), { seed: 1, numRuns: 300 })) {
    const root = parts.map((part) => `/x${part}`).join('');
    const message = `${root}/ip/a.sv:4: bad, see file://${root}/bench/b.ts and /else/bench/c`;
    t.is(
      writerIn(root).describe({ name: 'DesignFailure', message }).message,
      'DesignFailure: ../ip/a.sv:4: bad, see b.ts and /else/bench/c',
    );
  }
});

test("an error is placed in the user's innermost file", (t) => {
  const frames = [
    '/lib/dist/tb/a.js',
    '/p/node_modules/b/b.js',
    'file:///p/bench/%C3%B8.ts',
    '/p/c.ts',
  ];
  const stack = ['Error: wrong', ...frames.map((file) => `    at f (${file}:3:9)`)].join('\n');
  const { message } = writerIn('/p').describe({ name: 'Error', message: 'wrong', stack });
  t.is(message, 'wrong\nø.ts:3:');
});

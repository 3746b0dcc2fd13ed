import test from 'ava';
import fc from 'fast-check';
import { InOrderScoreboard, KeyedScoreboard, ns, ScoreboardError } from '../../index.js';
import { withProbe } from '../../sim/testing/probe.js';
import { Comparison } from './differences.js';

const differences = (a: unknown, b: unknown) => new Comparison(a, b).differences;

/** The message with which a run fails that feeds these items to a scoreboard. */
function verdict(expected: unknown[], observed: unknown[], options = {}): Promise<string> {
  return withProbe(async ({ sim, clock }) => {
    const board = new InOrderScoreboard(sim, options);
    for (const item of expected) board.expect(item);
    await clock.cycles(1);
    for (const item of observed) board.observe(item);
    return 'passed';
  }).catch((error) => (error instanceof ScoreboardError ? error.message : Promise.reject(error)));
}

test("a design's outputs are paired with a model's, whichever comes first", (t) =>
  withProbe(async ({ dut, sim, clock }) => {
    const board = new InOrderScoreboard<number>(sim);
    dut.count.onChange((count) => board.observe(count));
    await clock.cycles(3);
    for (const count of [1, 2, 3, 4, 5]) board.expect(count);
    t.deepEqual([board.checked, board.pending], [2, 3]);
    await board.drained();
    t.deepEqual([board.checked, board.pending, sim.now], [5, 0, ns(90)]);
  }));

test('a mismatch shows both items, their times and the parts that differ', async (t) => {
  const item = { id: 1, data: [7, 16] };
  const message = await verdict([item, item], [item, { id: 1, data: [7, 17] }], { name: 'rx' });
  t.deepEqual(message.split('\n  '), [
    'at 50 ns, item 2 of scoreboard "rx" differs',
    'expected at 40 ns: { id: 1, data: [ 7, 16 ] }',
    'observed at 50 ns: { id: 1, data: [ 7, 17 ] }',
    'data[1]: expected 16 (0x10), observed 17 (0x11)',
  ]);
});

test('a missing item, an extra item and an idle scoreboard fail the run', async (t) => {
  t.regex(
    await verdict([1, 2], [1]),
    /1 matched, 1 expected and never .*\n {2}expected at 40 ns: 2$/,
  );
  t.regex(await verdict([], [5]), /1 observed and never expected\n {2}observed at 50 ns: 5$/);
  t.regex(await verdict(Array(25).fill(0), []), /\n {2}and 15 more$/);
  t.is(await verdict([], []), 'the scoreboard checked nothing');
  t.is(await verdict([], [], { allowEmpty: true }), 'passed');
});

test('equals and format are the options that they say', async (t) => {
  const equals = (expected: number, observed: number) => observed === expected + 1;
  t.is(await verdict([1], [2], { equals }), 'passed');
  t.regex(await verdict([2], [1], { equals, format: (item: number) => `<${item}>` }), /: <1>$/);
});

test('a timeout says how many items a scoreboard still lacks', async (t) => {
  const run = withProbe(async ({ sim }) => {
    const board = new InOrderScoreboard(sim, { name: 'rx' });
    board.expect(1);
    await board.drained();
  });
  await t.throwsAsync(run, { message: /waits for scoreboard "rx" to observe 1 more$/ });
});

test('a keyed scoreboard passes an order exactly if each key keeps its own', async (t) => {
  const verdicts = new Set<boolean>();
  const keys = fc.array(fc.nat(3), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(keys, fc.nat(), async (ids, seed) => {
    const items = ids.map((id, serial) => ({ id, serial }));
    let isInOrder = false;
    const run = withProbe(
      async ({ sim }) => {
        const board = new KeyedScoreboard<(typeof items)[0]>(sim, { key: ({ id }) => id });
        const mixed = sim.random.shuffle(items);
        isInOrder = mixed.every((item, place) =>
          mixed.slice(0, place).every(({ id, serial }) => id !== item.id || serial < item.serial),
        );
        for (const item of items) board.expect(item);
        for (const item of mixed) board.observe({ ...item });
      },
      { seed },
    );
    const error = await run.catch((thrown) => thrown);
    if (error) t.regex(error.message, /item \d, with key \d, of the scoreboard differs/);
    t.is(error === undefined, isInOrder);
    verdicts.add(isInOrder);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  t.is(verdicts.size, 2);
});

test('a key that is an object, and an item after the end, are refused', async (t) => {
  const board = await withProbe(async ({ sim }) => {
    t.throws(() => new KeyedScoreboard(sim, {} as never), { message: /needs a key/ });
    const keyed = new KeyedScoreboard<never>(sim, { key: (item) => item, allowEmpty: true });
    t.throws(() => keyed.expect({} as never), { message: /a key is a number or a string/ });
    for (const key of [Number.NaN, String]) t.throws(() => keyed.expect(key as never));
    return keyed;
  });
  t.throws(() => board.observe(1 as never), { message: /after its simulation had ended/ });
});

test('values count, and not the types that hold them', (t) => {
  t.deepEqual(differences({ a: 5, b: [1, 2] }, { a: 5n, b: Uint8Array.of(1, 2) }), []);
  t.deepEqual(differences([1], [1, 2]), ['length: expected 1, observed 2']);
  t.deepEqual(differences({}, { a: '5' }), ["a: expected undefined, observed '5'"]);
  t.is(differences(new Map([[1, 2]]), new Map([[1, 3]])).length, 1);
  t.is(differences(5, '5').length, 1);
});

test('any two JSON values differ exactly if their text does', (t) => {
  const leaf = fc.constantFrom(0, 1, 'a', null, true);
  const nest = (inner: fc.Arbitrary<unknown>) =>
    fc.oneof(leaf, fc.array(inner, { maxLength: 2 }), fc.record({ a: inner }));
  const value = nest(nest(leaf));
  const property = fc.property(
    value,
    value,
    (a, b) => (differences(a, b).length === 0) === (JSON.stringify(a) === JSON.stringify(b)),
  );
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});

test('what cannot be compared fails the run, and the message says why', async (t) => {
  class Hidden {
    #data = 1;
    read = 0;
    get data() {
      return this.#data;
    }
  }
  t.deepEqual((await verdict([{ rx: new Hidden() }], [{ rx: new Hidden() }])).split('\n  '), [
    'at 50 ns, item 1 of the scoreboard cannot be compared',
    'expected at 40 ns: { rx: Hidden { read: 0 } }',
    'observed at 50 ns: { rx: Hidden { read: 0 } }',
    'rx: cannot compare the private field #data of Hidden',
    'pass plain data, or the option "equals"',
  ]);
  const equals = (a: Hidden, b: Hidden) => a.data === b.data;
  t.is(await verdict([new Hidden()], [new Hidden()], { equals }), 'passed');
  const promises = [[Promise.resolve(1)], [Promise.resolve(2)]] as const;
  t.regex(await verdict(...promises, { equals }), /a promise \(is an await missing/);
  t.regex(await verdict([1], [1], { equals: async () => true }), /equals gave a promise, not true/);
  t.regex(await verdict([1], [2], { equals: (a, b) => b - a }), /equals gave 1, not true or false/);
});

test('an item that arrives in a later onEnd is checked too', async (t) => {
  const run = (late) =>
    withProbe(async ({ sim }) => {
      const board = new InOrderScoreboard(sim, { allowEmpty: true });
      sim.onEnd(() => sim.onEnd(() => late(board)));
    });
  await t.throwsAsync(
    run((board) => board.observe(7)),
    { message: /1 observed and never/ },
  );
  await t.throwsAsync(
    run((board) => board.expect(7)),
    { message: /1 expected and never/ },
  );
  await t.throwsAsync(
    run((board) => [board.expect(7), board.observe(8)]),
    { message: /differs/ },
  );
  await t.notThrowsAsync(run((board) => [board.expect(7), board.observe(7)]));
});

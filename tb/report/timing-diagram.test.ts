import test from 'ava';
import fc from 'fast-check';
import { textOf } from './testing/sample-report.js';
import { timingDiagram } from './timing-diagram.js';

const clock = (period, end) => ({
  name: 'clk',
  width: 1,
  changes: Array.from({ length: (2 * end) / period + 1 }, (_, at) => [
    (at * period) / 2,
    at % 2 ? '0' : '1',
  ]),
});
const port = (name, width, changes) => ({
  name,
  width,
  changes: Object.entries(changes).map(([time, value]) => [+time, value]),
});
const draw = (signals, start = 0, end = 100_000) => timingDiagram({ start, end, signals }).source;
const rowsOf = (source) => source.match(/<g class="port".*/g) ?? [];
const numbersIn = (source, kind) =>
  new RegExp(`class="${kind}" d="([^"]*)`)
    .exec(source)[1]
    .match(/[\d.]+/g)
    .map(Number);

test('a bit and a bus change at the clock edge of their time, and the last values stand beside them', (t) => {
  const source = draw([
    clock(10_000, 100_000),
    port('valid', 1, { 0: '0', 30000: '1', 100000: '0' }),
    port('data', 8, { 0: '00', 30000: 'a5' }),
  ]);
  const edges = numbersIn(source, 'grid').filter((_, at) => at % 3 === 0);
  t.is(edges.length, 10);
  const [, valid, data] = rowsOf(source);
  const [from, , to] = numbersIn(valid, 'high');
  t.deepEqual([from, to], [edges[2], numbersIn(source, 'instant')[0]]);
  t.true(data.includes(`<title>A5 from 30 ns</title><path class="bus" d="M${edges[2]} `));
  t.regex(valid, /class="last"[^>]*>0</);
  t.regex(data, /data, 8 bits.*class="last"[^>]*>A5</);
});

test('of many ports, those that did not change are listed', (t) => {
  const ports = Array.from({ length: 100 }, (_, at) =>
    port(`p${at}`, 4, at < 30 ? { 0: '1', 500: '2' } : { 0: 'c' }),
  );
  const source = draw(ports);
  t.is(rowsOf(source).length, 30);
  t.regex(textOf(source), /70 ports did not change p30 = C/);
});

test('a wide value is shortened in the wave, and whole in a table', (t) => {
  const value = '0123456789ABCDEF'.repeat(8).slice(1);
  const source = draw([port('key', 512, { 0: '0', 90000: value })]);
  t.regex(source, /<text[^>]*>1234[^<]*…[^<]*CDEF</);
  t.true(source.includes(`<code>${value}</code>`));
});

test('changes that are too fast to draw become one block', (t) => {
  const source = draw([clock(10, 100_000)]);
  t.is(source.match(/class="dense"/g).length, 1);
  t.true(source.length < 4000);
});

test('any history is drawn within the picture, with every port named', (t) => {
  const time = fc.nat(3000);
  const changes = fc
    .array(fc.tuple(time, fc.constantFrom('0', '1', 'ffff')))
    .map((all) => all.sort(([a], [b]) => a - b));
  const ports = fc.array(fc.record({ width: fc.constantFrom(1, 16), changes }), {
    minLength: 1,
    maxLength: 30,
    size: 'max',
  });
  for (const [start, length, some] of fc.sample(fc.tuple(time, time, ports), {
    seed: 1,
    numRuns: 60,
  })) {
    const signals = some.map((one, at) => ({ ...one, name: `<p${at}>` }));
    const source = draw(signals, start, start + length);
    t.notRegex(source, /NaN|Infinity|undefined|<p\d/);
    const numbers = [...source.matchAll(/ [dx]="([^"]*)"/g)].flatMap(
      ([, path]) => path.match(/-?[\d.]+/g) ?? [],
    );
    t.true(numbers.every((number) => number >= 0 && number <= 1152));
    t.true(signals.every(({ name }) => textOf(source).includes(name)));
  }
  t.notRegex(draw([port('a', 8, { 0: '1' })], 0, 0), /NaN/);
});

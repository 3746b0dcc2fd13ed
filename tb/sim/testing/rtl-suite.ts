// The claims that must hold on every Verilator and back end.
import { writeFileSync } from 'node:fs';
import test from 'ava';
import { project } from '../../compile/testing/project.js';
import { Clock, type Design, DesignFailure, ns, type SimulateOptions, simulate } from '../index.js';
import { placeOf } from './troubles.js';

const LOOP = 'a combinational loop does not settle';

/** The trouble starts at 20 ns, just after an edge of the clock. */
const FAILURES: [name: string, trouble: number, time: number, label: string, text: RegExp][] = [
  ['$error', 1, 30, 'error', /^Assertion failed in \S*troubles: count is 2$/],
  ['$fatal', 2, 30, 'fatal', /^Assertion failed in \S*troubles: beyond repair$/],
  ['$stop', 3, 30, 'stop', /^\$stop$/],
  ['an immediate assertion', 4, 30, 'immediate', /^Assertion failed in .*'assert' failed/],
  ['a concurrent assertion', 6, 40, 'concurrent', /^Assertion failed in .*: twice$/],
  ['a loop in an instance', 7, 20, 'ring', new RegExp(`^${LOOP}, through \\S*u_loop\\.ring$`)],
  ['the second of two loops', 8, 20, 'other ring', new RegExp(`^${LOOP}, through \\S*other_ring$`)],
  ['a block that wakes itself', 9, 20, 'top', new RegExp(`^${LOOP}`)],
  ['$fatal after a delay', 10, 33, 'late fatal', /: late$/],
  ['$error in a final block', 12, 60, 'final', /: last$/],
];

/** What seed 1 gave on Verilator 5.006 and the native back end. */
const DRAWS_OF_SEED_1 =
  '3910d83b bd8f4c0fc04094aa279473ef2 348cbef5 2bcc4992 0 438f9909 c312ee10 e'.split(' ');

export function testRtl(title: string, design: Design): void {
  const run = (trouble: number, options: SimulateOptions = {}) =>
    simulate(design, options, async ({ dut }) => {
      const clock = Clock.start(dut.clk, ns(10));
      await clock.cycles(2);
      dut.trouble.value = trouble;
      await clock.cycles(4);
      return dut.count.value;
    });

  for (const [name, trouble, time, label, text] of FAILURES) {
    test(`${title}: ${name} fails its simulation alone, with file, line and time`, async (t) => {
      const [failure, beside] = await Promise.all([
        t.throwsAsync(run(trouble), { instanceOf: DesignFailure }),
        run(0),
      ]);
      const start = `at ${time} ns, ${placeOf(label)}: `;
      t.is(failure.message.slice(0, start.length), start);
      t.regex(failure.message.slice(start.length), text);
      t.deepEqual([beside, await run(0)], [5, 5]);
    });
  }

  test(`${title}: $fatal in an initial block fails its simulation alone`, async (t) => {
    const early = run(0, { plusargs: ['+early'] });
    const { message } = await t.throwsAsync(early, { instanceOf: DesignFailure });
    t.regex(message.replace(placeOf('early'), 'HERE'), /^at 0 \w+, HERE: .*: early$/);
    t.is(await run(0), 5);
  });

  for (const [trouble, time, label] of [
    [5, 30, 'finish'],
    [11, 33, 'late finish'],
  ] as const) {
    test(`${title}: $finish at ${time} ns ends its simulation alone`, async (t) => {
      const logged: unknown[] = [];
      const onLog: SimulateOptions['onLog'] = (entry) => logged.push(entry.level, entry.time);
      const results = await Promise.all([run(trouble, { onLog }), run(0)]);
      t.deepEqual([...results, ...logged], [undefined, 5, 'warn', ns(time)]);
      const { message } = await t.throwsAsync(run(trouble, { failOnFinish: true }));
      t.true(message.includes(`${placeOf(label)}: $finish at ${time} ns`), message);
    });
  }

  test(`${title}: a seed gives the same start values and $urandom as everywhere`, async (t) => {
    const [first, second] = await Promise.all([draws(design, 1), draws(design, 2)]);
    t.deepEqual(first, DRAWS_OF_SEED_1);
    t.notDeepEqual(second, first);
  });

  test(`${title}: an internal signal takes a deposit, a force and a release`, (t) =>
    simulate(design, {}, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      const doubledAfterCycles = async () => {
        await clock.cycles(2);
        await sim.settled();
        return dut.doubled.value;
      };
      dut.total.value = 10;
      t.is(await doubledAfterCycles(), 24);
      dut.total.force(50);
      t.is(await doubledAfterCycles(), 100);
      dut.total.release();
      t.is(await doubledAfterCycles(), 104);
    }));

  test(`${title}: $readmemh reads the last word of a file, and fails without one`, async (t) => {
    const hex = project(t, {}).path('rom.hex');
    const read = () => loadedWords(design, { hex });
    await t.throwsAsync(read(), { message: /\$readmemh cannot read ".*rom\.hex": No such file/ });
    writeFileSync(hex, '1 2 3 f000000000000000000000004');
    t.deepEqual(await read(), [1n, 2n, 3n, (15n << 96n) + 4n]);
  });
}

/** The start values, and then what the RTL draws. */
export function draws(design: Design, seed: number, options: SimulateOptions = {}) {
  return simulate(design, { seed, ...options }, async ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    const starts = ['unreset', 'wide_unreset', 'drawn', 'staged', 'zeros'];
    const values = starts.map((name) => dut[name].value);
    dut.draw.value = 1;
    await clock.cycles(3);
    dut.draw.value = 0;
    await sim.settled();
    values.push(dut.unreset.value, dut.drawn.value, dut.ranged.value);
    return values.map((value) => value.toString(16));
  });
}

/** The four words of the memory that the file goes to. */
export function loadedWords(design: Design, plusargs: { hex: string } | { binary: string }) {
  return simulate(design, { plusargs, initialState: 'zero' }, async ({ dut, sim }) => {
    const words = [];
    dut.load.value = 1;
    for (let address = 0; address < 4; address++) {
      dut.address.value = address;
      await sim.timer(ns(1));
      words.push(dut['hex' in plusargs ? 'word' : 'narrow_word'].value);
    }
    return words;
  });
}

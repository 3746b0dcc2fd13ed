// Coverage counts from the first reset. It reads Verilator's C++, so it runs on both Verilators.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { type Bench, Clock, type CodeItem, type Design, ns, simulate } from '../../sim/index.js';
import { compile } from '../index.js';

const SOURCE = join(import.meta.dirname, 'two_domains.sv');
const LINES = readFileSync(SOURCE, 'utf8').split('\n');
const isNever = ({ kind, name, line }: CodeItem) =>
  kind !== 'toggle' && name !== 'else' && LINES[line - 1].endsWith('// never');

async function cover(design: Design, seed: number, body: (bench: Bench) => Promise<void>) {
  let hit: (CodeItem & { hits: number })[] = [];
  const onCoverage = ({ items, counts }) => {
    hit = items.map((item, index) => ({ ...item, hits: counts[index] }));
  };
  await simulate(design, { seed, onCoverage }, body);
  return hit;
}

/** The lines, branches and covers that are hit and must not be, or the other way round. */
function mistakes(items: readonly (CodeItem & { hits: number })[]): string[] {
  return items
    .filter((item) => item.kind !== 'toggle' && isNever(item) !== (item.hits === 0))
    .map(({ scope, line, name, hits }) => `${scope}:${line} ${name} has ${hits} hits`);
}

export async function testFirstReset(): Promise<void> {
  const [One, Two] = await Promise.all(
    ['one_domain', 'two_domains'].map((top) => compile({ sources: [SOURCE], top, coverage: true })),
  );
  const seed = fc.integer({ min: 1, max: 1e6 });
  const pulse = async ({ dut }: Bench, clock: Clock) => {
    dut.go.value = 1;
    await clock.cycles(1);
    dut.go.value = 0;
    await clock.cycles(3);
  };

  test('a reset of any length counts its arms and what follows at once, and nothing before', async (t) => {
    const [cycles, idle] = [fc.integer({ min: 1, max: 6 }), fc.nat(3)];
    const property = fc.asyncProperty(seed, cycles, idle, async (seed, cycles, idle) => {
      const items = await cover(One, seed, async (bench) => {
        const clock = Clock.start(bench.dut.clk, ns(10));
        bench.dut.rst_n.value = idle > 0 ? 1 : 0;
        await clock.cycles(idle);
        await clock.reset(bench.dut.rst_n, { activeLow: true, cycles });
        await pulse(bench, clock);
      });
      t.deepEqual(mistakes(items.filter(({ scope }) => !scope.includes('[1]'))), []);
      const toggled = items.filter(({ kind, hits }) => kind === 'toggle' && hits > 0);
      t.false(toggled.some(({ name }) => name === 'state[1]' || name === 'flag'));
      t.true(toggled.some(({ name }) => name === 'state[0]'));
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('the same holds in slower domains whose resets are synchronised', async (t) => {
    const [slowNs, slowCycles] = [fc.integer({ min: 7, max: 90 }), fc.integer({ min: 1, max: 6 })];
    const property = fc.asyncProperty(seed, slowNs, slowCycles, async (seed, period, count) => {
      const items = await cover(Two, seed, async (bench) => {
        const clock = Clock.start(bench.dut.clk, ns(10));
        const slow = Clock.start(bench.dut.slow_clk, ns(period));
        const cycles = Math.ceil((count * period) / 10);
        await clock.reset(bench.dut.rst_n, { activeLow: true, cycles });
        await slow.cycles(4);
        await pulse(bench, slow);
        await pulse(bench, clock);
      });
      t.deepEqual(mistakes(items), []);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("a cover's action runs with coverage and without", async (t) => {
    for (const onCoverage of [() => {}, undefined]) {
      await simulate(One, { onCoverage }, async (bench) => {
        const clock = Clock.start(bench.dut.clk, ns(10));
        await clock.reset(bench.dut.rst_n, { activeLow: true });
        await pulse(bench, clock);
        t.is(bench.dut.seen.value, 1);
      });
    }
  });

  test('without any reset, coverage counts from power-up', async (t) => {
    const runs = [1, 2, 3, 4, 5, 6].map((seed) =>
      cover(One, seed, async (bench) => {
        bench.dut.rst_n.value = 1;
        await pulse(bench, Clock.start(bench.dut.clk, ns(10)));
      }),
    );
    const hit = (await Promise.all(runs)).flat().filter(({ hits }) => hits > 0);
    t.true(hit.some(isNever));
    t.true(hit.some(({ name }) => name === 'go'));
  });

  test('a cover statement is a functional item of its instance, and a later reset keeps its hits', async (t) => {
    const items = await cover(One, 1, async (bench) => {
      const clock = Clock.start(bench.dut.clk, ns(10));
      for (let round = 0; round < 2; round++) {
        await clock.reset(bench.dut.rst_n, { activeLow: true });
        await pulse(bench, clock);
      }
    });
    const covers = items.filter(({ kind }) => kind === 'functional');
    t.deepEqual(Object.fromEntries(covers.map((c) => [`${c.scope} ${c.name}`, c.hits])), {
      'one_domain c_seen': 2,
      'one_domain c_vacuous': 0,
      'one_domain.g_lane[0] c_lane': 2,
      'one_domain.g_lane[0].u_worker c_busy': 2,
      'one_domain.g_lane[0].u_worker cover': 0,
      'one_domain.g_lane[1] c_lane': 0,
      'one_domain.g_lane[1].u_worker c_busy': 0,
      'one_domain.g_lane[1].u_worker cover': 0,
    });
    const line = LINES.findIndex((text) => text.includes('c_busy:')) + 1;
    t.like(covers[0], { point: 'cover', name: 'c_busy', file: 'two_domains.sv', line });
  });
}

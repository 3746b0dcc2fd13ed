import { writeFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { compile } from '../../compile/index.js';
import { project } from '../../compile/testing/project.js';
import { onEachBackend } from '../../testing/backends.js';
import { type Bench, Clock, ns, type SimulateOptions, simulate } from '../index.js';

const DESIGN = { baseDir: import.meta.dirname, sources: ['../testing/kinds.sv'], top: 'kinds' };
const SIGNALS = ['count', 'doubled', 'wide', 'unused', 'state', 'rom', 'table2d', 'Step'];

const designs = await onEachBackend((backend) =>
  compile({
    ...DESIGN,
    backend,
    signals: [...SIGNALS.map((name) => `u.${name}`), 'kinds.g[0].u.count', 'link.beats', 'clk'],
    pullUps: ['sda'],
  }),
);

for (const [backend, Kinds] of designs) {
  const run = <T>(body: (bench: Bench) => Promise<T>, options: SimulateOptions = {}) =>
    simulate(Kinds, { initialState: 'zero', ...options }, body);

  test(`${backend}: signed ports go in and out with their sign`, async (t) => {
    const [a, b] = [8, 12].map((bits) =>
      fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 }),
    );
    const property = fc.asyncProperty(
      a,
      b,
      fc.bigInt(-(1n << 69n), (1n << 69n) - 1n),
      (a, b, big) =>
        run(async ({ dut, sim }) => {
          dut.a.value = a;
          dut.b.value = b;
          dut.big_i.value = big;
          await sim.settled();
          t.deepEqual([dut.a.value, dut.product.value, dut.big_o.value], [a, a * b || 0, -big]);
        }),
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test(`${backend}: a signed port takes a bit pattern, but nothing wider`, (t) =>
    run(async ({ dut }) => {
      dut.a.value = 0xfe;
      t.is(await dut.a.valueChange(), -2);
      await dut.a.until(0xfe);
      for (const value of [256, -129, 0.5]) {
        t.throws(() => Object.assign(dut.a, { value }), { message: /a signed integer of 8 bits/ });
      }
      t.throws(() => Object.assign(dut.big_i, { value: -(1n << 69n) - 1n }), { message: /big_i/ });
    }));

  test(`${backend}: the elements of an array port have the indices of the RTL`, (t) =>
    run(async ({ dut, sim }) => {
      Clock.start(dut.clk, ns(10));
      for (const [index, lane] of [...dut.lanes_i].entries()) lane.value = 10 + index;
      dut.grid_i[3][0].value = 1n << 39n;
      dut.grid_i[2][1].value = 5n;
      t.is(await dut.lanes_o[4].valueChange(), 13);
      t.deepEqual(
        [...dut.lanes_o].map(({ value }) => value),
        [10, 11, 12, 13],
      );
      t.deepEqual([dut.corner.value, dut.lanes_o.length, sim.now], [1n << 39n, 4, ns(10)]);
      t.throws(() => dut.lanes_o[0], { message: 'lanes_o has the indices 1 to 4, not 0' });
      t.throws(() => dut.grid_i[3].value, { message: /grid_i\[3] is an array/ });
      t.throws(() => Object.assign(dut.lanes_i, { value: [1] }), { message: /is an array/ });
      t.throws(() => Object.assign(dut.lanes_o[1], { value: 1 }), { message: /\[1] is an output/ });
    }));

  test(`${backend}: reals, structs and odd names are ports like any other`, (t) =>
    run(async ({ dut, sim }) => {
      dut.volts_i.value = -1.65;
      dut['odd.name'].value = dut.switch.value = 1;
      dut.tag.value = 0b1000;
      await sim.settled();
      t.deepEqual([dut.volts_o.value, dut.both.value, dut.tag.width], [-3.3, 1, 4]);
    }));

  test(`${backend}: either side drives an inout port, and a pull-up holds it in between`, (t) =>
    run(async ({ dut, sim }) => {
      const pins = async () => {
        await sim.settled();
        return [dut.sda.value, dut.bus.value, dut.seen.value];
      };
      t.deepEqual(await pins(), [1, 0, 0x10]);
      dut.bus.value = 0xa;
      dut.sda.value = 0;
      t.deepEqual(await pins(), [0, 0xa, 0x0a]);
      dut.bus.release();
      dut.sda.release();
      await dut.sda.risingEdge();
      dut.drives.value = 1;
      t.deepEqual(await pins(), [0, 5, 0x05]);
    }));

  test(`${backend}: internal signals read and wake as outputs do`, (t) =>
    run(async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      dut.enable.value = 1;
      await clock.cycles(3);
      t.deepEqual([dut['u.count'].value, dut['kinds.g[0].u.count'].value], [2, 6]);
      await dut['u.count'].until(-128);
      t.deepEqual([sim.now, dut['u.wide'].value, dut['u.state'].value], [ns(1280), 1n, 2]);
      t.deepEqual([dut['link.beats'].value, dut['u.Step'].value], [0, 1]);
      t.throws(() => Object.assign(dut['u.Step'], { value: 2 }), { message: /cannot be written/ });
    }));

  test(`${backend}: a deposit lasts until the RTL assigns, also the second time`, (t) =>
    run(async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      dut.enable.value = 1;
      for (let round = 0; round < 2; round++) {
        await clock.cycles(1);
        dut['u.count'].value = 20;
        dut['u.wide'].value = 1n << 92n;
        await sim.settled();
        t.is(dut.total.value, 41);
        t.is(await dut['u.count'].valueChange(), 21);
      }
    }));

  test(`${backend}: a force holds, and a release leaves a register as it is`, (t) =>
    run(async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      const after = async (cycles: number) => {
        await clock.cycles(cycles);
        await sim.settled();
        return [dut['u.count'].value, dut['u.doubled'].value, dut.total.value];
      };
      dut.enable.value = 1;
      dut['u.count'].force(7);
      t.deepEqual(await after(3), [7, 14, 14]);
      dut['u.count'].force(9);
      t.deepEqual(await after(1), [9, 18, 18]);
      dut['u.count'].release();
      t.deepEqual(await after(0), [9, 18, 18]);
      dut['u.doubled'].force(100);
      dut['u.state'].force(1);
      t.deepEqual(await after(1), [10, 100, 101]);
      dut['u.doubled'].release();
      t.deepEqual(await after(0), [10, 20, 21]);
      t.is(dut['kinds.g[0].u.count'].value, 15);
    }));

  test(`${backend}: a memory is read and written by its own indices`, (t) =>
    run(async ({ dut, sim }) => {
      const rom = dut['u.rom'];
      dut.address.value = 2;
      for (let index = 4; index <= 7; index++) rom[index].value = 0xff00 + index;
      dut['u.table2d'][1][2].value = 3n << 62n;
      t.is(rom[6].value, 0);
      await sim.settled();
      t.deepEqual([dut.word.value, dut.total.value], [0xff06, 3]);
      t.deepEqual(
        [...rom].map(({ value }) => value & 0xff),
        [4, 5, 6, 7],
      );
      t.deepEqual(
        [...dut['u.table2d'][1]].map(({ value }) => value),
        [0n, 0n, 3n << 62n],
      );
      t.throws(() => rom[8], { message: 'u.rom has the indices 4 to 7, not 8' });
      t.throws(() => Object.assign(rom[4], { value: 0x10000 }), { message: /fit u.rom\[4]/ });
    }));

  test(`${backend}: plusargs reach one simulation, and $readmemh reads a file`, async (t) => {
    const image = project(t, {}).path('größe 1.hex');
    writeFileSync(image, '1111 2222 3333 4444\n');
    const read = (plusargs: SimulateOptions['plusargs']) =>
      run(async ({ dut }) => [dut.verbose.value, dut.limit.value, dut.word.value], { plusargs });
    t.deepEqual(
      await Promise.all([
        read({ verbose: true, limit: 12, image }),
        read(['+limit=3']),
        read({ verbose: false }),
      ]),
      [
        [1, 12, 0x1111],
        [0, 3, 0],
        [0, -1, 0],
      ],
    );
    await t.throwsAsync(read(['+verilator+help']), { message: /cannot be a plusarg/ });
  });
}

for (const [options, message] of [
  [{ signals: ['u.cuont'] }, /no signal "u.cuont"; u holds Step, address, clk, count, doubled/],
  [{ signals: ['u'] }, /no signal "u"; u holds/],
  [{ signals: ['tag.flag'] }, /tag can only be named whole/],
  [{ signals: ['u.image'] }, /no vector and no memory/],
  [{ pullUps: ['clk'] }, /no inout port "clk"/],
] as const) {
  test(`${JSON.stringify(options)} is refused with its cause`, async (t) => {
    await t.throwsAsync(compile({ ...DESIGN, ...options }), { name: 'CompileError', message });
  });
}

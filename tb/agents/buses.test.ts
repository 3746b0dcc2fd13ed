// Masters, memory and monitors together, through the package's exports.
import { deepStrictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import {
  ApbMaster,
  ApbMonitor,
  AxiLiteMaster,
  AxiLiteMemory,
  AxiLiteMonitor,
  type Bench,
  BusError,
  type BusTransfer,
  Clock,
  type CompileOptions,
  compile,
  first,
  ns,
  simulate,
  us,
} from '../index.js';
import { onEachBackend } from '../testing/backends.js';

type Body<T> = (bench: Bench & { clock: Clock; reset(): Promise<void> }) => Promise<T>;

async function wiresOn(backend: CompileOptions['backend']) {
  const baseDir = import.meta.dirname;
  const sources = ['testing/bus_wires.sv'];
  const Wires = await compile({ baseDir, sources, top: 'bus_wires', backend });
  return <T>(body: Body<T>, seed = 1) =>
    simulate(Wires, { seed, timeout: us(500) }, ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      return body({ dut, sim, clock, reset: () => clock.reset(dut.rst, { activeLow: false }) });
    });
}

const backends = await onEachBackend(wiresOn);
const [[, withWires]] = backends;

const HIGH = 2 ** 39;

/** Random writes of either width, then reads, checked against a plain array. */
function exercise(stall: number, outstanding: number): Body<BusTransfer<bigint>[]> {
  return async ({ dut, sim: { random }, clock, reset }) => {
    const host = new AxiLiteMaster(dut, 'S', clock, { stall, outstanding });
    const memory = new AxiLiteMemory(dut, 'm_', clock, { stall, fill: 'random' });
    const seen: BusTransfer<bigint>[] = [];
    new AxiLiteMonitor<bigint>(dut, 'm', clock, { onTransfer: (item) => seen.push(item) });
    const model = Buffer.from(memory.read(HIGH, 64));
    await reset();
    const writes = Array.from({ length: 20 }, () => {
      const size = random.pick([4, 8]);
      const offset = size * random.int(0, 64 / size - 1);
      const bytes = Buffer.from(random.bytes(8));
      const strobe = random.int(0, 2 ** size - 1);
      for (let lane = 0; lane < size; lane++) {
        if ((strobe >> lane) & 1) model[offset + lane] = bytes[lane];
      }
      return size === 4
        ? host.write32(HIGH + offset, bytes.readUInt32LE(), { strobe })
        : host.write64(HIGH + offset, bytes.readBigUInt64LE(), { strobe });
    });
    await Promise.all(writes);
    deepStrictEqual(Buffer.from(memory.read(HIGH, 64)), model);
    const offsets = [0, 8, 16, 24, 32, 40, 48, 56];
    deepStrictEqual(
      await Promise.all(
        offsets.flatMap((at) => [host.read64(HIGH + at), host.read32(HIGH + at + 4)]),
      ),
      offsets.flatMap((at) => [model.readBigUInt64LE(at), model.readUInt32LE(at + 4)]),
    );
    deepStrictEqual(
      seen.slice(20).map(({ data }) => data),
      offsets.flatMap((at) => [model.readBigUInt64LE(at), model.readBigUInt64LE(at)]),
    );
    return seen;
  };
}

test('a wide bus keeps every byte, with the same history on both back ends', async (t) => {
  const stalls = fc.constantFrom(0, 0.3, 0.7);
  const depths = fc.constantFrom(1, 3, Infinity);
  const property = fc.asyncProperty(fc.nat(), stalls, depths, async (seed, stall, outstanding) => {
    const [native, wasm] = backends.map(([, run]) => run(exercise(stall, outstanding), seed));
    deepStrictEqual(...(await Promise.all([native, wasm])));
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 25 }));
});

for (const [backend, withWires] of backends) {
  test(`${backend}: a memory serves a master in RTL that has no optional signal`, async (t) => {
    for (const stall of [0, 0.6]) {
      await withWires(async ({ dut, clock, reset }) => {
        const memory = new AxiLiteMemory(dut, 'DMA', clock, { stall });
        const seen: string[] = [];
        new AxiLiteMonitor(dut, 'dma', clock, {
          maxLatency: 50,
          onTransfer: ({ kind, address, data }) => seen.push(`${kind} ${address} ${data}`),
        });
        for (let word = 0; word < 9; word++) memory.write32(4 * word, 10 * word);
        await reset();
        dut.words.value = 8;
        await dut.copied.until(8);
        const copies = Array.from({ length: 9 }, (_, word) => memory.read32(0x100 + 4 * word));
        t.deepEqual(copies, [1, 11, 21, 31, 41, 51, 61, 71, 0]);
        t.deepEqual(seen.slice(-2), ['read 28 70', 'write 284 71']);
        t.throws(() => memory.addErrorRegion({ address: 0, size: 4 }), { message: /no port/ });
      });
    }
  });

  test(`${backend}: a transfer at any time around a reset's release arrives once`, async (t) => {
    for (const isByHand of [false, true]) {
      for (const time of [0, 1, 20_000, 39_999, 40_000, 40_001, 45_000, 50_000, 60_000]) {
        await withWires(async ({ dut, sim, clock, reset }) => {
          const hosts = [new AxiLiteMaster(dut, 's', clock), new ApbMaster(dut, '', clock)];
          new AxiLiteMemory(dut, 'm', clock);
          const seen: string[] = [];
          const onTransfer = ({ kind }: BusTransfer) => seen.push(kind);
          new AxiLiteMonitor(dut, 's', clock, { onTransfer });
          new ApbMonitor(dut, '', clock, { onTransfer });
          sim.spawn('reset', async () => {
            if (!isByHand) return reset();
            dut.rst.value = 1;
            await clock.cycles(4);
            dut.rst.value = 0;
          });
          if (time > 0) await sim.timer(time);
          await Promise.all(hosts.map((host) => host.write32(0, 0xc0de)));
          const words = await Promise.all(hosts.map((host) => host.read32(0)));
          await clock.cycles(2);
          t.deepEqual([...words, ...seen], [0xc0de, 0xc0de, 'write', 'write', 'read', 'read']);
        });
      }
    }
  });
}

test('a reset in mid-traffic rejects what is under way, and all else arrives', async (t) => {
  let cuts = 0;
  const property = fc.asyncProperty(fc.nat(), (seed) =>
    withWires(async ({ dut, sim, clock, reset }) => {
      const host = new AxiLiteMaster(dut, 's', clock, { stall: 0.4, outstanding: 3 });
      const memory = new AxiLiteMemory(dut, 'm', clock, { stall: 0.4 });
      new AxiLiteMonitor(dut, 's', clock);
      await reset();
      const writes = Array.from({ length: 12 }, (_, at) => host.write64(8 * at, at + 1));
      const outcomes = Promise.allSettled(writes);
      await sim.timer(ns(5) * sim.random.int(0, 30));
      await reset();
      const cut = (await outcomes).filter((outcome, at) => {
        if (outcome.status === 'rejected') return outcome.reason instanceof BusError || t.fail();
        return t.is(memory.read64(8 * at), BigInt(at + 1)) && false;
      });
      t.true(cut.length <= 3);
      cuts += cut.length;
    }, seed),
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
  t.true(cuts > 30);
});

test('a pin called rst that turns out to be active low holds no master back', (t) =>
  withWires(async ({ dut: ports, clock }) => {
    const dut = { ...ports, rst: ports.dma_arready_i };
    const host = new ApbMaster(dut, '', clock);
    await clock.cycles(4);
    dut.rst.value = 1;
    await clock.cycles(1);
    await host.write32(0, 5);
    t.is(await host.read32(0), 5);
  }));

test('a reset that is never released is named in the timeout', async (t) => {
  const run = withWires(async ({ dut, clock }) => {
    dut.rst.value = 1;
    await new AxiLiteMaster(dut, 's', clock).read32(8);
  });
  await t.throwsAsync(run, {
    message: /the read of 0x8 on s, which needs the end of reset on rst \(chosen by its name/,
  });
});

test('with more transfers outstanding, one passes in each cycle', async (t) => {
  const cyclesFor = (outstanding: number) =>
    withWires(async ({ dut, sim, clock, reset }) => {
      const host = new AxiLiteMaster(dut, 's', clock, { outstanding });
      new AxiLiteMemory(dut, 'm', clock);
      await reset();
      await host.read32(0);
      const start = sim.now;
      await Promise.all(Array.from({ length: 100 }, () => host.read32(0)));
      return (sim.now - start) / ns(10);
    });
  t.deepEqual([await cyclesFor(1), await cyclesFor(2)], [200, 101]);
});

test('an error region answers with its response, changes nothing, and can be removed', (t) =>
  withWires(async ({ dut, clock, reset }) => {
    const host = new AxiLiteMaster(dut, 's', clock);
    const errors = [{ address: 16, size: 8, only: 'write' }] as const;
    const memory = new AxiLiteMemory(dut, 'm', clock, { fill: 0xee, errors });
    const hole = memory.addErrorRegion({ address: 32, size: 8, response: 'DECERR' });
    await reset();
    async function writeToRom() {
      await host.write32(20, 1);
    }
    const error = await t.throwsAsync(writeToRom(), { instanceOf: BusError });
    t.like(error, { response: 2, message: 'the write of 0x1 to 0x14 on s got SLVERR' });
    t.regex(error.stack ?? '', /at async writeToRom .*buses\.test\.ts:\d+/);
    t.like(await t.throwsAsync(host.read32(32)), { response: 3 });
    hole.cancel();
    for (const address of [12, 20, 24, 32]) t.is(await host.read32(address), 0xeeeeeeee);
  }));

test('a transfer goes on when it loses a race or its task is cancelled', (t) =>
  withWires(async ({ dut, sim, clock, reset }) => {
    const host = new AxiLiteMaster(dut, 's', clock);
    new AxiLiteMemory(dut, 'm', clock);
    await reset();
    const task = sim.spawn('writer', async () => {
      await host.write32(0, 1);
      await host.write32(0, 9);
    });
    t.is((await first(host.write32(8, 2), sim.timer(1))).index, 1);
    task.cancel();
    await host.write32(16, 3);
    t.deepEqual([await host.read32(0), await host.read32(8)], [1, 2]);
  }));

test('a bus may lack a whole direction, but not a part of one', (t) =>
  withWires(async ({ dut, clock, reset }) => {
    const without = (pattern: RegExp) =>
      Object.fromEntries(Object.entries(dut).filter(([name]) => !pattern.test(name)));
    const readOnly = without(/^[sm]_(aw|w|b)/i);
    const host = new AxiLiteMaster(readOnly, 's', clock);
    new AxiLiteMemory(readOnly, 'm', clock).write32(4, 7);
    new AxiLiteMonitor(readOnly, 'm', clock);
    await reset();
    t.is(await host.read32(4), 7);
    await t.throwsAsync(host.write32(0, 0), { message: 'this bus has no ports for a write' });
    t.throws(() => new AxiLiteMaster(without(/^s_(bready|rdata)/), 's', clock), {
      message: /^the design has no port s_bready, s_rdata; it has M_BREADY/,
    });
  }));

test('APB4 carries strobes and protection, and needs no PREADY', (t) =>
  withWires(async ({ dut, clock, reset }) => {
    const host = new ApbMaster(dut, '', clock, { stall: 0.3 });
    const seen: number[][] = [];
    new ApbMonitor(dut, '', clock, {
      onTransfer: ({ strobe, response }) => seen.push([strobe, response]),
    });
    await reset();
    await host.write32(0, 0x11223344, { strobe: 0b0110 });
    await t.throwsAsync(host.write32(0, 0, { prot: 1 }), { instanceOf: BusError });
    t.is(await host.read32(0), 0x00223300);
    await t.throwsAsync(host.read64(0), { message: 'PRDATA has 32 bits, not 64' });
    await clock.cycles(1);
    t.deepEqual(seen.flat(), [6, 0, 15, 1, 15, 0]);
  }));

test("a memory's back door crosses pages, and refuses what is no range or no byte", (t) =>
  withWires(async ({ dut, clock }) => {
    const [memory, twin] = [0, 1].map(() => new AxiLiteMemory(dut, 'm', clock, { fill: 'random' }));
    const blank = twin.read(0, 1024);
    memory.write(250, new Uint8Array(300));
    t.deepEqual(memory.read(0, 1024), blank.fill(0, 250, 550));
    memory.write(2 ** 53 - 4, [1, 2, 3, 4]);
    t.is(memory.read32(2 ** 53 - 4), 0x04030201);
    t.throws(() => memory.read(-1, 4), { message: /not a range/ });
    t.throws(() => memory.write(0, [256]), { message: '256 is not a byte' });
    t.throws(() => memory.write32(0, 2 ** 32), { message: '0x100000000 does not fit 32 bits' });
  }));

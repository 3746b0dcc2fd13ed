import test from 'ava';
import fc from 'fast-check';
import { ns } from '../sim/index.js';
import { ApbMaster, ApbMonitor } from './apb/index.js';
import { AxiLiteMaster, AxiLiteMonitor } from './axi-lite/index.js';
import { BusError } from './bus-errors.js';
import type { HostTransfer } from './host-port.js';
import { Fault, withRam } from './testing/bus-ram.js';

const BUSES = [
  { prefix: 's_axi', Master: AxiLiteMaster, Monitor: AxiLiteMonitor },
  { prefix: 'apb', Master: ApbMaster, Monitor: ApbMonitor },
];

for (const { prefix, Master, Monitor } of BUSES) {
  test(`${prefix}: queued transfers read back, and the monitor sees exactly those`, async (t) => {
    const words = fc.array(fc.nat(0xffffffff), { minLength: 1, maxLength: 40 });
    const stalls = fc.constantFrom(0, 0.3, 0.8);
    const property = fc.asyncProperty(
      fc.nat(),
      words,
      stalls,
      fc.nat(1),
      (seed, data, stall, slow) =>
        withRam(async ({ dut, clock, reset }) => {
          const seen: Omit<HostTransfer, 'time' | 'response'>[] = [];
          const host = new Master(dut, prefix, clock, { stall });
          new Monitor(dut, prefix, clock, {
            maxLatency: 40,
            onTransfer: ({ kind, address, data }) => seen.push({ kind, address, data }),
          });
          dut.slow.value = slow;
          await reset();
          await Promise.all(data.map((word, index) => host.write32(4 * index, word)));
          t.deepEqual(await Promise.all(data.map((_, index) => host.read32(4 * index))), data);
          await clock.cycles(3);
          const expected = (['write', 'read'] as const).flatMap((kind) =>
            data.map((word, index) => ({ kind, address: 4 * index, data: word })),
          );
          t.deepEqual(seen, expected);
        }, seed),
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test(`${prefix}: a transfer issued before, during or at the end of reset is served`, async (t) => {
    for (const delay of [-1, 0, 1, 3, 4, 5]) {
      await withRam(async ({ dut, clock, reset }) => {
        const host = new Master(dut, prefix, clock);
        new Monitor(dut, prefix, clock);
        const early = delay < 0 ? host.write32(8, 0xc0de) : undefined;
        void reset();
        await (early ?? clock.cycles(delay).then(() => host.write32(8, 0xc0de)));
        t.is(await host.read32(8), 0xc0de);
      });
    }
  });

  test(`${prefix}: a reset rejects the transfer under way and keeps those queued`, (t) =>
    withRam(async ({ dut, clock, reset }) => {
      const pin = { signal: dut.rst_n, activeLow: true };
      const host = new Master(dut, prefix, clock, { reset: pin });
      new Monitor(dut, prefix, clock, { reset: pin });
      await reset();
      dut.fault.value = Fault.Mute;
      const cut = t.throwsAsync(host.write32(0, 1), {
        instanceOf: BusError,
        message: `the write of 0x1 to 0x0 on ${prefix} was cut short by a reset`,
      });
      const queued = host.write32(4, 2);
      await clock.cycles(5);
      dut.fault.value = 0;
      await Promise.all([reset(), cut, queued]);
      t.is(await host.read32(4), 2);
    }));

  test(`${prefix}: a reset may cut short a transfer that was given up`, (t) =>
    withRam(async ({ dut, sim, clock, reset }) => {
      const host = new Master(dut, prefix, clock);
      await reset();
      dut.fault.value = Fault.Mute;
      await t.throwsAsync(sim.withTimeout(host.write32(0, 1), 50_000));
      await reset();
    }));

  test(`${prefix}: an error response or a bad argument rejects that transfer alone`, (t) =>
    withRam(async ({ dut, clock, reset }) => {
      const host = new Master(dut, prefix, clock);
      const responses: number[] = [];
      new Monitor(dut, prefix, clock, { onTransfer: ({ response }) => responses.push(response) });
      await reset();
      await t.throwsAsync(host.write32(0x800, 1), {
        instanceOf: BusError,
        message: /0x800 .* got/,
      });
      await t.throwsAsync(host.read32(0x800), { instanceOf: BusError });
      await t.throwsAsync(host.read32(0x1000), { message: /0x1000 does not fit .* 12 bits/ });
      await t.throwsAsync(host.write32(0, -1), { message: /-1 does not fit/ });
      await t.throwsAsync(host.read32(0, { prot: 1 }), { message: /no port for a prot/ });
      t.is(await host.write32(0, 7), undefined);
      t.is(await host.read32(0), 7);
      await clock.cycles(1);
      t.deepEqual(responses, prefix === 'apb' ? [1, 1, 0, 0] : [2, 3, 0, 0]);
    }));

  test(`${prefix}: a timeout names the transfer and the pin that it lacks`, async (t) => {
    const run = withRam(async ({ dut, clock, reset }) => {
      dut.fault.value = Fault.Mute;
      await reset();
      await new Master(dut, prefix, clock).read32(0x10);
    });
    await t.throwsAsync(run, {
      message:
        /task "main" waits for the read of 0x10 on \w+, which needs (S_AXI_ARREADY|apb_pready)/,
    });
  });

  test(`${prefix}: a wrong prefix or stall is refused`, (t) =>
    withRam(async ({ dut, clock }) => {
      t.throws(() => new Master(dut, 'm', clock), {
        message: /no port m_\w+(, m_\w+){5,}; it has (S_AXI|apb)_/,
      });
      t.throws(() => new Master(dut, prefix, clock, { stall: 1 }), { message: /probability/ });
    }));
}

for (const { prefix, Master } of BUSES) {
  test(`${prefix}: a transfer issued by a callback at a clock edge waits for the next edge`, async (t) => {
    for (const time of [ns(50), ns(60), ns(70), ns(80)]) {
      await withRam(async ({ dut, sim, clock, reset }) => {
        const host = new Master(dut, prefix, clock);
        const written = sim.wait('the write', (resolve) => {
          sim.alarm(() => void host.write32(8, time).then(resolve)).set(time);
        });
        await reset();
        if (prefix !== 'apb') await host.read32(0);
        await written;
        t.is(await host.read32(8), time);
      });
    }
  });
}

test('a bigint and options may come between plain words', (t) =>
  withRam(async ({ dut, clock, reset }) => {
    const host = new AxiLiteMaster(dut, 's_axi', clock);
    await reset();
    await host.write32(0, 0x1111);
    await host.write32(4, 0xffff2222n);
    await host.write32(0, 0x3333, { strobe: 1 });
    await host.write32(8, 0xffff4444);
    const words = [await host.read32(0), await host.read32(4n), await host.read32(8)];
    t.deepEqual(words, [0x1133, 0xffff2222, 0xffff4444]);
  }));

import test from 'ava';
import {
  AxiLiteMaster,
  AxiLiteMonitor,
  type Bench,
  BusError,
  type BusTransfer,
  Clock,
  ns,
  us,
} from 'canbench';
import { simulation } from 'canbench/ava';
import { Timer, type TimerPorts } from './timer.js';

const [PERIOD, START, STATUS, UNMAPPED] = [0x0, 0x4, 0x8, 0xc];
const options = { timeout: us(50) };

async function setUp({ dut }: Bench<TimerPorts>) {
  const clock = Clock.start(dut.clk, ns(10));
  const host = new AxiLiteMaster(dut, 's_axil', clock, { stall: 0.3 });
  const seen: BusTransfer[] = [];
  new AxiLiteMonitor(dut, 's_axil', clock, { onTransfer: (transfer) => seen.push(transfer) });
  await clock.reset(dut.rst_n, { activeLow: true });
  return { host, seen };
}

test(
  'the interrupt comes PERIOD cycles after the start, and stays until it is cleared',
  simulation(Timer, options, async (t, bench) => {
    const { dut, sim } = bench;
    const { host, seen } = await setUp(bench);

    await host.write32(PERIOD, 100);
    await host.write32(START, 1);
    await sim.withTimeout(dut.irq.risingEdge(), us(2), 'the interrupt');
    t.is(sim.now - seen[1].time, 100 * ns(10));

    t.is(await host.read32(STATUS), 1);
    await host.write32(STATUS, 1);
    t.is(dut.irq.value, 0);
  }),
);

test(
  'PERIOD reads back what was written',
  simulation(Timer, options, async (t, bench) => {
    const { host } = await setUp(bench);
    for (let round = 0; round < 50; round++) {
      const word = bench.sim.random.uint32();
      await host.write32(PERIOD, word);
      t.is(await host.read32(PERIOD), word);
    }
  }),
);

test(
  'an address without a register answers with an error',
  simulation(Timer, options, async (t, bench) => {
    const { host } = await setUp(bench);
    await t.throwsAsync(host.read32(UNMAPPED), { instanceOf: BusError, message: /SLVERR/ });
    await t.throwsAsync(host.write32(UNMAPPED, 0), { instanceOf: BusError, message: /SLVERR/ });
  }),
);

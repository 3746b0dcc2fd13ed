// The directed workloads for canbench, through its public API.
// The arguments are DESIGN (the options of `compile`, as JSON) WORKLOAD WARM_UP COUNT, then pairs of
// address and value.
import { AREA, addressOf } from '../../model/canfd/memory-map.js';
import { REG } from '../../model/canfd/registers.js';
import { compileFirmware, FirmwareTask } from '../../tb/firmware/index.js';
import {
  AxiLiteMaster,
  type Bench,
  Clock,
  compile,
  ns,
  Queue,
  simulate,
  us,
} from '../../tb/index.js';
import { fold, pattern } from '../checksum.js';
import { LOOPBACK_FIRMWARE, MAILBOX } from '../loopback-firmware.js';
import type { Measurement } from '../workload.js';
import { measure } from './measure.js';

const [design, workload, ...numbers] = process.argv.slice(2);
const [warmUp, count, ...setUp] = numbers.map(Number);
const sizes = { warmUp, count };

const CAN_PERIOD = ns(25);
const FD_64_BYTES = 0xfc000000;

async function startCore({ dut, sim }: Bench): Promise<AxiLiteMaster> {
  dut.can_phy_rx.value = 1;
  Clock.start(dut.can_clk, CAN_PERIOD);
  Clock.start(dut.can_clk_x2, CAN_PERIOD / 2);
  const clock = Clock.start(dut.s_axi_aclk, ns(20));
  const host = new AxiLiteMaster(dut, 's_axi', clock);
  await clock.reset(dut.s_axi_aresetn, { activeLow: true, cycles: 10 });
  await clock.cycles(10);
  for (let at = 0; at < setUp.length; at += 2) await host.write32(setUp[at], setUp[at + 1]);
  await sim.timer(us(20));
  return host;
}

const WORKLOADS: Record<string, (bench: Bench) => Promise<Measurement>> = {
  async clocks(bench) {
    const host = await startCore(bench);
    const timestamp = async () => (await host.read32(REG.TSR.offset)) >>> 16;
    const before = await timestamp();
    const result = await measure(bench.sim, sizes, async (first, end) => {
      await bench.sim.timer((end - first) * CAN_PERIOD);
      return 0;
    });
    return { ...result, checksum: ((await timestamp()) - before) & 0xffff };
  },

  edges(bench) {
    const { clk, sum, addend } = bench.dut;
    Clock.start(clk, ns(10));
    return measure(bench.sim, sizes, async (first, end, checksum) => {
      for (let index = first; index < end; index++) {
        await clk.risingEdge();
        const value = sum.value as number;
        checksum = fold(checksum, value);
        addend.value = (value ^ index) >>> 0;
      }
      return checksum;
    });
  },

  async axi(bench) {
    const { dut } = bench;
    const clock = Clock.start(dut.clk, ns(10));
    const host = new AxiLiteMaster(dut, 's_axi', clock);
    await clock.reset(dut.rst, { activeLow: false });
    return measure(bench.sim, sizes, async (first, end, checksum) => {
      for (let index = first; index < end; index++) {
        const address = 4 * (index % 1024);
        await host.write32(address, pattern(index));
        checksum = fold(checksum, await host.read32(address));
      }
      return checksum;
    });
  },

  async loopback(bench) {
    const host = await startCore(bench);
    return measure(bench.sim, sizes, async (first, end, checksum) => {
      for (let index = first; index < end; index++) {
        const buffer = addressOf(AREA.TX_BUFFER, index % 2);
        await host.write32(buffer, (index % 2048) * 2 ** 21);
        await host.write32(buffer + 4, FD_64_BYTES);
        for (let word = 0; word < 16; word++) {
          await host.write32(buffer + 8 + 4 * word, pattern(16 * index + word));
        }
        await host.write32(REG.TRR.offset, 1 << (index % 2));
        await bench.dut.ip2bus_intrevent.risingEdge();
        await host.write32(REG.ICR.offset, REG.ISR.fields.RXOK.mask);
        const status = await host.read32(REG.FSR.offset);
        const slot = addressOf(AREA.RX_FIFO_0, status & REG.FSR.fields.RI.mask);
        for (let word = 0; word < 18; word++) {
          const value = await host.read32(slot + 4 * word);
          checksum = fold(checksum, word === 1 ? value >>> 16 : value);
        }
        await host.write32(REG.FSR.offset, REG.FSR.fields.IRI.mask);
      }
      return checksum;
    });
  },

  async firmware(bench) {
    const { dut, sim } = bench;
    const host = await startCore(bench);
    const [orders, answers] = [new Queue<number>(), new Queue<number>()];
    const task = new FirmwareTask(sim, await sim.pause(compileFirmware(LOOPBACK_FIRMWARE)), {
      host: {
        read32: (at) => (at === MAILBOX ? orders.get() : host.read32(at)),
        write32: (at, data) => (at === MAILBOX ? answers.put(data) : host.write32(at, data)),
      },
      interrupt: dut.ip2bus_intrevent,
      size: MAILBOX + 4,
      // TypeScript waits for neither.
      accessLatency: 0,
      interruptLatency: 0,
    });
    const ownSeconds: number[] = [];
    const result = await measure(bench.sim, sizes, async (_, end) => {
      await orders.put(end);
      ownSeconds.push((await answers.get()) / 1e6);
      return answers.get();
    });
    task.stop();
    // The firmware is a process of its own. Its first answer is that of the warm-up.
    const cpuSeconds = ownSeconds
      .slice(1)
      .reduce((sum, each) => sum + each, result.cpuSeconds ?? 0);
    return { ...result, cpuSeconds };
  },
};

const options = { initialState: 'zero', timeout: Infinity } as const;
const result = await simulate(await compile(JSON.parse(design)), options, WORKLOADS[workload]);
console.log(JSON.stringify(result));

import { AREA } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import type { InputSignal, OutputSignal } from '../../../sim/index.js';
import { AXI_LITE } from '../../needs.js';
import type { CorePorts } from '../../ports.js';
import type { Scenario } from '../../scenario.js';
import { Rig, times } from '../rig/rig.js';
import { expectImage, fillRegisters } from './address-space.js';

/** It fits the narrowest of the words that are counted in. */
const LAST_COUNT = 255;

function concurrent(name: string, stall: number, how: string): Scenario {
  return {
    name,
    claim: `Reads and writes that are issued side by side, ${how}, all complete and never mix`,
    async run(context) {
      const { host, random, expect } = await Rig.create(context, { stall });
      const counters = [REG.IETRS.offset, REG.BRPR.offset, AREA.TX_BUFFER.base, AREA.MAILBOX.base];
      const seen = counters.map(() => [0]);
      let isWriting = true;
      const writer = async (): Promise<void> => {
        for (let count = 1; count <= LAST_COUNT; count++) {
          for (const address of counters) await host.write(address, count);
        }
        isWriting = false;
      };
      const reader = async (): Promise<void> => {
        while (isWriting) {
          const index = random.int(0, counters.length - 1);
          seen[index].push(await host.read(counters[index]));
        }
      };
      await Promise.all([writer(), reader()]);

      for (const counts of seen) {
        const rising = counts.toSorted((a, b) => a - b);
        expect('the counts read', counts, rising);
        expect('reads came between the writes', new Set(counts).size > LAST_COUNT / 4, true);
      }
      for (const address of counters) await host.expect(address, LAST_COUNT);
    },
  };
}

const pipelined: Scenario = {
  name: 'register-concurrent-pipelined',
  claim:
    'A read or write that is offered while the last answer of its kind waits gets its own answer',
  needs: AXI_LITE,
  async run(context) {
    // Answers often wait for longer than the core takes to serve the next request.
    const { host, random } = await Rig.create(context, { outstanding: 4, stall: 0.8 });
    const addressOf = (round: number, word: number) =>
      AREA.TX_BUFFER.base + 4 * (8 * (round % 2) + word);
    let written = times(8, () => 0);
    for (let round = 0; round < 40; round++) {
      const words = times(8, () => random.uint32());
      await Promise.all([
        ...words.map((data, word) => host.write(addressOf(round, word), data)),
        ...written.map((data, word) => host.expect(addressOf(round + 1, word), data)),
      ]);
      written = words;
    }
  },
};

function apbPins(dut: CorePorts): { inputs: InputSignal[]; outputs: OutputSignal[] } {
  const control = [dut.apb_clk, dut.apb_resetn, dut.apb_psel, dut.apb_penable, dut.apb_pwrite];
  return {
    inputs: [...control, dut.apb_paddr, dut.apb_pwdata],
    outputs: [dut.apb_prdata, dut.apb_pready, dut.apb_perror],
  };
}

function axiPins(dut: CorePorts): { inputs: InputSignal[]; outputs: OutputSignal[] } {
  const inputs = [
    'aclk',
    'aresetn',
    'awaddr',
    'awvalid',
    'wdata',
    'wvalid',
    'bready',
    'araddr',
    'arvalid',
    'rready',
  ] as const;
  const outputs = [
    'awready',
    'wready',
    'bvalid',
    'bresp',
    'arready',
    'rvalid',
    'rdata',
    'rresp',
  ] as const;
  return {
    inputs: inputs.map((name) => dut[`s_axi_${name}`]),
    outputs: outputs.map((name) => dut[`s_axi_${name}`]),
  };
}

const unusedInterface: Scenario = {
  name: 'register-unused-interface',
  claim:
    'The interface that C_EN_APB leaves out drives 0 and ignores all its inputs, reset included',
  async run(context) {
    const rig = await Rig.create(context);
    const { bench, driver, random, parameters, expect } = rig;
    const { inputs, outputs } = (parameters.C_EN_APB ? axiPins : apbPins)(bench.dut);
    for (const output of outputs) {
      expect(output.name, output.value, 0);
      output.onChange((value) => expect(output.name, value, 0));
    }
    const noise = random.fork('noise');
    const scramble = bench.hostClock.onRising(() => {
      for (const input of inputs) {
        // Half of the addresses are those of registers.
        const width = input.width > 8 && noise.chance(0.5) ? 8 : input.width;
        input.value = noise.uint32() >>> (32 - width);
      }
    });

    scramble.enable();
    await expectImage(rig, await fillRegisters(rig));
    await bench.start();
    const frame = rig.shortFrame();
    await driver.send(frame);
    await rig.deliver(frame);
    await rig.expectStored([frame]);
  },
};

export const HOST_BUS_SCENARIOS = [
  concurrent('register-concurrent-access', 0, 'back to back'),
  concurrent('register-concurrent-stalls', 0.5, 'with stalls on every channel'),
  pipelined,
  unusedInterface,
];

// The bus agents on ordinary designs. Each side is written out in canbench/, cpp/ and cocotb/.
import { AXI_RAM, axisFifo, picorv32 } from '../bus-designs.js';
import { pattern } from '../checksum.js';
import { IMAGE, tableWord } from '../picorv32-program.js';
import { type Entry, type Workload, withoutCpp } from '../workload.js';
import { type Directed, prepareDirected, reads, WARM_UP_SHARE } from './directed.js';

export const PICORV32: Directed = {
  id: 'picorv32',
  title: 'PicoRV32 running from an AXI4-Lite memory',
  unit: 'loops',
  design: picorv32,
  program: 'buses',
  count: 100_000,
  cocotbCount: 400,
  targets: { tuned: 0.6, cocotb: 100 },
  setUp: IMAGE,
  checkFor: reads(function* (loops) {
    for (let index = 0; index < loops; index++) yield tableWord(index);
  }),
};

function payloadsOf(bytes: number): Directed['checkFor'] {
  return reads(function* (payloads) {
    for (let index = 0; index < payloads; index++) {
      for (let word = 0; word < bytes / 4; word++) yield pattern((index % 1021) + word);
    }
  });
}

export const STREAM: Directed = {
  id: 'stream',
  title: '1,500-byte frames through an AXI4-Stream FIFO',
  unit: 'frames',
  design: axisFifo,
  program: 'buses',
  count: 40_000,
  cocotbCount: 60,
  targets: { tuned: 0.5, cocotb: 150 },
  checkFor: payloadsOf(1500),
};

export const BURSTS: Directed = {
  id: 'bursts',
  title: '4 KiB AXI4 bursts, written and read back',
  unit: 'pairs',
  design: async () => AXI_RAM,
  program: 'buses',
  count: 15_000,
  cocotbCount: 20,
  targets: { tuned: 0.5, cocotb: 150 },
  checkFor: payloadsOf(4096),
};

const ONLY_NATIVE = 'it compares two runs of canbench';
export const NATIVE_ONLY = { wasm: ONLY_NATIVE, ...withoutCpp(ONLY_NATIVE), cocotb: ONLY_NATIVE };

export const BURST_MEMORY: Workload = {
  id: 'memory',
  title: 'Peak memory of many AXI4 bursts',
  comparesMemory: true,
  mostRounds: 1,
  comparisons: [{ of: 'many', to: 'few', target: 1.2 }],
  leftOut: NATIVE_ONLY,
  entries(context) {
    const entry = (name: string, bursts: number): Entry => ({
      name,
      label: `${bursts.toLocaleString('en')} bursts`,
      side: 'native',
      // The warm-up is part of these bursts.
      prepare: () =>
        prepareDirected({ ...BURSTS, count: bursts / 2 / (1 + WARM_UP_SHARE) }, 'native', context),
    });
    return [entry('many', 100_000), entry('few', 10_000)];
  },
};

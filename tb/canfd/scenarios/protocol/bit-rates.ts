import { type BitTiming, parseFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { phase } from '../../../conformance/timings.js';
import type { Scenario } from '../../scenario.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';

type Row = readonly [rate: number, samplePoint: number, prescalerWord: number, timingWord: number];

/** Recommended settings, as register values. */
const ROWS: Record<number, { nominal: Row[]; data: Row[] }> = {
  80: {
    nominal: [
      [125e3, 0.8, 0x00000001, 0x003f3ffe],
      [500e3, 0.8, 0x00000000, 0x001f1f7e],
      [1e6, 0.8, 0x00000000, 0x000f0f3e],
    ],
    data: [
      [2e6, 0.8, 0x00012000, 0x0007071e],
      [4e6, 0.8, 0x00011000, 0x0003030e],
      [5e6, 0.75, 0x00010c00, 0x0003030a],
      [8e6, 0.8, 0x00010800, 0x00010106],
    ],
  },
  40: {
    nominal: [
      [125e3, 0.8, 0x00000000, 0x003f3ffe],
      [500e3, 0.8, 0x00000000, 0x000f0f3e],
      [1e6, 0.8, 0x00000000, 0x0007071e],
    ],
    data: [
      [2e6, 0.8, 0x00011000, 0x0003030e],
      [4e6, 0.8, 0x00010800, 0x00010106],
      [5e6, 0.75, 0x00010600, 0x00010104],
      [8e6, 0.8, 0x00010400, 0x00000002],
    ],
  },
};

/** Its SOF and the first bit of its data are dominant pulses of one bit. */
const RULER = parseFrame('555##155');

/** Sends a frame and measures a nominal and a data bit on the pin, in picoseconds. */
async function measureBits(rig: Rig): Promise<number[]> {
  const { sim, dut } = rig.bench;
  const edges: number[] = [];
  const watch = dut.can_phy_tx.onChange(() => edges.push(sim.now));
  await rig.exchange('frames at this rate', RULER, rig.frame({ brs: true, maxLength: 2 }));
  watch.cancel();
  const before = rig.wire(RULER, { field: 'data' });
  const edgesBefore = before.filter(({ level }, at) => level !== before[at - 1]?.level).length;
  return [0, edgesBefore].map((edge) => edges[edge + 1] - edges[edge]);
}

function recommendedRates(megahertz: number): Scenario {
  return {
    name: `bit-rates-${megahertz}mhz`,
    claim: `Each recommended setting for a can_clk of ${megahertz} MHz gives its rate exactly`,
    async run(context) {
      const rig = await Rig.start(context, { canClockHz: megahertz * 1e6, hostClockHz: 80e6 });
      const { bench, driver } = rig;
      const { nominal, data } = ROWS[megahertz];
      for (const [index, [dataBitrate, dataSamplePoint, dpBrpr, dpBtr]] of data.entries()) {
        const [bitrate, samplePoint, brpr, btr] = nominal[Math.min(index, nominal.length - 1)];
        await driver.stop();
        // The partner's timing comes from the rates alone.
        await rig.configure({
          timing: bench.solve({ bitrate, samplePoint, dataBitrate, dataSamplePoint }),
        });
        await driver.writeWord(REG.BRPR, brpr);
        await driver.writeWord(REG.BTR, btr);
        await driver.writeWord(REG.DP_BRPR, dpBrpr);
        await driver.writeWord(REG.DP_BTR, dpBtr);
        await rig.enable();
        const rates = (await measureBits(rig)).map((time) => 1e12 / time);
        context.expect('the rates on the pin', rates, [bitrate, dataBitrate]);
      }
    },
  };
}

/** With the cycles of a nominal and of a data bit. */
const EXTREMES: readonly (readonly [string, BitTiming, number, number])[] = [
  ['the shortest bits', { nominal: phase(1, 6, 1, 1), data: phase(1, 3, 1, 1) }, 8, 5],
  ['the fewest quanta', { nominal: phase(4, 3, 1, 1), data: phase(4, 1, 1, 1) }, 20, 12],
  ['SJW above TS2', { nominal: phase(2, 16, 3, 128), data: phase(2, 6, 2, 16) }, 40, 18],
  ['unlike prescalers', { nominal: phase(7, 7, 2, 2), data: phase(3, 7, 2, 2) }, 70, 30],
  ['a slower data rate', { ...SHORT_BITS, data: phase(2, 15, 4, 4) }, 10, 40],
  [
    'the longest segments',
    { nominal: phase(1, 256, 128, 128), data: phase(1, 32, 16, 16) },
    385,
    49,
  ],
  [
    'the largest prescalers',
    { nominal: phase(256, 3, 1, 1), data: phase(256, 2, 1, 1) },
    1280,
    1024,
  ],
];

const extremes: Scenario = {
  name: 'bit-timing-extremes',
  claim: 'Frames pass both ways with each timing field at its limits, and with SJW above TS2',
  async run(context) {
    const rig = await Rig.start(context);
    for (const [what, timing, ...cycles] of EXTREMES) {
      await rig.restart({ timing });
      const measured = (await measureBits(rig)).map(
        (time) => time / rig.bench.canClock.grid.period,
      );
      context.expect(`the cycles of a nominal and a data bit with ${what}`, measured, cycles);
    }
    await rig.restart({ timing: SHORT_BITS });
  },
};

export const BIT_RATE_SCENARIOS = [recommendedRates(80), recommendedRates(40), extremes];

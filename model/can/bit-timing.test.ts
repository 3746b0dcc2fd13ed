import test from 'ava';
import fc from 'fast-check';
import {
  type BitRates,
  CanNode,
  CanUsageError,
  cyclesPerBit,
  oscillatorTolerance,
  type PhaseTiming,
  parseBitrate,
  parseSamplePoint,
  samplePointOf,
  solveBitTiming,
} from './index.js';
import { LIMITS } from './testing/limits.js';

const solve = (rates: Partial<BitRates>) =>
  solveBitTiming({ clockHz: 80e6, bitrate: 500e3, samplePoint: 0.8, ...rates }, LIMITS);
const btr = ({ sjw, tseg1, tseg2 }: PhaseTiming) =>
  ((sjw - 1) << 16) | ((tseg2 - 1) << 8) | (tseg1 - 1);
const phase = (prescaler: number, tseg1: number, tseg2: number, sjw: number): PhaseTiming => ({
  prescaler,
  tseg1,
  tseg2,
  sjw,
});

test('the usual rates give the usual register values, in any combination', (t) => {
  const nominals = [
    [80e6, 125e3, 1, 0x3f3ffe],
    [80e6, 500e3, 0, 0x1f1f7e],
    [80e6, 1e6, 0, 0x0f0f3e],
    [40e6, 125e3, 0, 0x3f3ffe],
    [40e6, 500e3, 0, 0x0f0f3e],
    [40e6, 1e6, 0, 0x07071e],
  ];
  const datas = [
    [80e6, 2e6, 0.8, 0x12000, 0x7071e],
    [80e6, 4e6, 0.8, 0x11000, 0x3030e],
    [80e6, 5e6, 0.75, 0x10c00, 0x3030a],
    [80e6, 8e6, 0.8, 0x10800, 0x10106],
    [40e6, 2e6, 0.8, 0x11000, 0x3030e],
    [40e6, 4e6, 0.8, 0x10800, 0x10106],
    [40e6, 5e6, 0.75, 0x10600, 0x10104],
    [40e6, 8e6, 0.8, 0x10400, 0x00002],
  ];
  for (const [clockHz, bitrate, ...registers] of nominals) {
    const alone = solve({ clockHz, bitrate }).nominal;
    t.deepEqual([alone.prescaler - 1, btr(alone)], registers);
    for (const [dataClockHz, dataBitrate, dataSamplePoint, ...dataRegisters] of datas) {
      if (dataClockHz !== clockHz) continue;
      const timing = solve({ clockHz, bitrate, dataBitrate, dataSamplePoint });
      const { nominal, data, tdcOffset = Number.NaN } = timing;
      t.deepEqual(nominal, alone);
      t.deepEqual([0x10000 | (tdcOffset << 8) | (data.prescaler - 1), btr(data)], dataRegisters);
    }
  }
});

test('the prescalers are equal where the nominal phase can follow the data phase', (t) => {
  t.deepEqual(solve({ dataBitrate: 1e6 }), {
    nominal: phase(2, 63, 16, 16),
    data: phase(2, 31, 8, 8),
    tdcOffset: 63,
  });
});

test('without a data rate the data phase runs at the nominal one, without TDC if slow', (t) => {
  t.deepEqual(solve({}), { nominal: phase(1, 127, 32, 32), data: phase(4, 31, 8, 8) });
  t.is(cyclesPerBit(solve({ bitrate: 5e3 }).data), 256 * 49);
});

test('a rate out of reach is a usage error that names the nearest', (t) => {
  const refuses = (rates: Partial<BitRates>, message: RegExp) =>
    t.throws(() => solve(rates), { instanceOf: CanUsageError, message });
  refuses({ bitrate: 300e3 }, /^A bit rate of 300000 bit\/s .* 80 MHz; the nearest is 299625 bit/);
  refuses({ dataBitrate: 3e6 }, /data bit rate of 3000000 .* nearest is 2962963 /);
  refuses({ dataBitrate: 20e6 }, /nearest is 16000000 /);
  refuses({ bitrate: 100 }, /nearest is 812 /);
  refuses({ bitrate: 0 }, /bit rate is 0/);
  refuses({ samplePoint: 80 }, /sample point is 80/);
  refuses({ clockHz: Number.NaN }, /clock frequency is NaN/);
  t.is(cyclesPerBit(solve({ dataBitrate: 2962963 }).data), 27);
});

test('every rate within the limits is found, with a sample point that none beats', (t) => {
  const upTo = (max: number) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(upTo(20), upTo(32), upTo(16), upTo(99), (prescaler, tseg1, tseg2, percent) => {
      const known = phase(prescaler, tseg1, tseg2, 1);
      fc.pre(cyclesPerBit(known) >= LIMITS.data.minCycles);
      const dataSamplePoint = percent / 100;
      const { data } = solve({ dataBitrate: 80e6 / cyclesPerBit(known), dataSamplePoint });
      const miss = (timing: PhaseTiming) => Math.abs(samplePointOf(timing) - dataSamplePoint);
      t.is(cyclesPerBit(data), cyclesPerBit(known));
      t.true(miss(data) <= miss(known) + 1e-9);
      t.true(data.tseg1 >= 1 && data.tseg1 <= 32 && data.tseg2 >= 1 && data.tseg2 <= 16);
    }),
    { seed: 3, numRuns: 300 },
  );
});

test('each of the five conditions can be the one that limits the oscillator tolerance', (t) => {
  const tolerance = (nominal: PhaseTiming, data: PhaseTiming, propagation?: number) =>
    oscillatorTolerance({ nominal, data }, propagation);
  const wide = phase(1, 15, 4, 4);
  t.is(tolerance(phase(1, 15, 4, 1), wide), 1 / 400);
  t.is(tolerance(wide, wide), 4 / 512);
  t.is(tolerance(wide, wide, 13), 2 / 512);
  t.is(tolerance(wide, phase(1, 15, 4, 1)), 1 / 400);
  t.is(tolerance(wide, phase(2, 15, 4, 4)), 4 / 744);
  t.is(tolerance(phase(2, 15, 4, 4), phase(1, 7, 2, 2)), 1 / 228);
  t.is(tolerance(phase(8, 15, 4, 4), phase(1, 7, 2, 2)), 0);
});

test('a node refuses a timing that cannot work', (t) => {
  const timing = { nominal: phase(1, 7, 2, 2), data: phase(1, 3, 0, 1) };
  t.throws(() => new CanNode({ timing }, () => {}), { message: /data tseg2 is 0/ });
});

test('rates and sample points are read in their usual spellings', (t) => {
  t.deepEqual(
    ['500k', '500K', '2M', '500000', '33.3k', '0.5M', ' 125 kbit/s'].map(parseBitrate),
    [500e3, 500e3, 2e6, 500e3, 33300, 500e3, 125e3],
  );
  t.deepEqual(['80%', '0.8', '.75', '87.5 %'].map(parseSamplePoint), [0.8, 0.8, 0.75, 0.875]);
  for (const text of ['', '0', '-5k', 'fast', '5G', '0x10']) {
    t.throws(() => parseBitrate(text), { instanceOf: CanUsageError, message: /such as 500k/ });
  }
  for (const text of ['', '80', '0', '100%', '1']) {
    t.throws(() => parseSamplePoint(text), { instanceOf: CanUsageError, message: /such as 80%/ });
  }
});

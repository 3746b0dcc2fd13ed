import test from 'ava';
import { cyclesPerBit, samplePointOf } from '../../model/can/index.js';
import { clockForMeasured, clockForRates } from './fixed-rates.js';

const usual = { bitrate: 500e3, dataBitrate: 2e6, samplePoint: 0.8, dataSamplePoint: 0.8 };

test('the usual rates and sample points are met exactly', (t) => {
  for (const bitrate of [10e3, 125e3, 250e3, 500e3, 800e3, 1e6]) {
    for (const dataBitrate of [1e6, 2e6, 4e6, 8e6]) {
      const { canClockHz, timing } = clockForRates({ ...usual, bitrate, dataBitrate });
      t.is(canClockHz / cyclesPerBit(timing.nominal), bitrate);
      t.is(canClockHz / cyclesPerBit(timing.data), dataBitrate);
      t.deepEqual([samplePointOf(timing.nominal), samplePointOf(timing.data)], [0.8, 0.8]);
    }
  }
});

test('a rate out of reach is refused with the nearest one', (t) => {
  const refusal = (rates) => t.throws(() => clockForRates({ ...usual, ...rates })).message;
  t.regex(refusal({ bitrate: 499e3 }), /499000 bit\/s.*nearest is 500000 bit\/s/);
  t.regex(refusal({ bitrate: 3e6 }), /nearest is 1000000 bit\/s/);
  t.regex(refusal({ dataBitrate: 10e6 }), /data bit rate.*nearest is 8000000 bit\/s/);
  t.regex(refusal({ dataBitrate: 250e3 }), /below the nominal one; the nearest is 500000/);
});

test('a measured rate that no usual clock gives gets a clock of its own', (t) => {
  const { canClockHz, timing } = clockForMeasured({ bitrate: 615e3, samplePoint: 0.8 });
  t.is(canClockHz / cyclesPerBit(timing.nominal), 615e3);
  t.is(clockForMeasured({ bitrate: 1.01e6, samplePoint: 0.8 }).canClockHz, 20e6);
  t.throws(() => clockForMeasured({ bitrate: 2e6, samplePoint: 0.8 }), {
    message: /more than the core/,
  });
});

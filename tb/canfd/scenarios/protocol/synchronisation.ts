import {
  type BitTiming,
  cyclesPerBit,
  type PhaseTiming,
  parseFrame,
  quantaPerBit,
} from '../../../../model/can/index.js';
import type { Random } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STATUS } from '../rig/observed.js';
import { Rig } from '../rig/rig.js';
import { findBit, type Stretch, wireOf } from '../rig/wire.js';

export const RATES = ['nominal', 'data'] as const;
type Rate = (typeof RATES)[number];

/** Both have a recessive stuff bit after five dominant bits in the data field. */
const PROBES = { nominal: parseFrame('555#8255'), data: parseFrame('555##18255') };

/** One prescaler for both rates keeps the quanta of a script in step with those of the core. */
function randomTiming(random: Random, prescaler: number): BitTiming {
  const phase = (tseg1: number, tseg2: number): PhaseTiming => {
    return { prescaler, tseg1, tseg2, sjw: random.int(1, tseg2 - 1) };
  };
  return {
    nominal: phase(random.int(8, 12), random.int(3, 5)),
    data: phase(random.int(4, 7), random.int(2, 4)),
  };
}

/**
 * A frame up to its recessive stuff bit, that bit with the quanta from `first` to `last` dominant,
 * and the rest. The last sample before it is dominant, so no edge in it moves the sample point.
 */
function disturbedProbe(timing: BitTiming, rate: Rate, first: number, last: number) {
  const { prescaler } = timing[rate];
  const bits = wireOf(PROBES[rate], timing);
  const at = findBit(bits, { field: 'data', stuff: 'dynamic' });
  const head: Stretch[] = [
    ...bits.slice(0, at),
    { level: 1, cycles: (first - 1) * prescaler },
    { level: 0, cycles: (last - first + 1) * prescaler },
    { level: 1, cycles: (quantaPerBit(timing[rate]) - last) * prescaler },
  ];
  return { head, tail: bits.slice(at + 1) };
}

async function pinSamplePoint(rig: Rig, rate: Rate): Promise<void> {
  const { bench, expect } = rig;
  const { timing } = bench;
  const [sample, all] = [1 + timing[rate].tseg1, quantaPerBit(timing[rate])];
  const point = `the ${rate} sample point, due in quantum ${sample} of ${all},`;
  const dominantIn = (first: number, last: number) => disturbedProbe(timing, rate, first, last);

  // These come first: a flag that is missing shows here before the scoreboard gives up on it.
  // At the data rate a flag moves with the sample point, so only a miss can be named in time.
  const hits = [
    [1, sample, 'late'],
    [sample, all, 'early'],
    [sample, sample, 'in another quantum'],
  ] as const;
  for (const [first, last, otherwise] of rate === 'data' ? hits.toReversed() : hits) {
    await rig.play(dominantIn(first, last).head);
    await bench.bits(0.7);
    expect(
      `${point} by the error flag for a stuff bit that is wrong in quanta ${first} to ${last}`,
      bench.dut.can_phy_tx.value === 0 ? 'in place' : otherwise,
      'in place',
    );
    await rig.checkAtEnd(`${point} hit`, { errors: [rate === 'data' ? 'F_STER' : 'STER'] });
  }
  for (const [first, last] of [
    [1, sample - 1],
    [sample + 1, all],
  ]) {
    const { head, tail } = dominantIn(first, last);
    await rig.play(head, tail);
    await rig.checkAtEnd(`${point} missed by quanta ${first} to ${last}`, {
      errors: [],
      stored: [PROBES[rate]],
    });
  }
}

function samplePoint(rate: Rate): Scenario {
  return {
    name: `bit-sample-point-${rate}`,
    claim: `The ${rate} sample point is the last quantum of Phase1, not one before or after it`,
    async run(context) {
      const rig = await Rig.start(context);
      for (const prescaler of [1, 2, 3]) {
        await rig.restart({ timing: randomTiming(context.random, prescaler) });
        rig.partner.stop();
        await pinSamplePoint(rig, rate);
      }
    },
  };
}

/**
 * Plays `head`, with its last bit longer by `error` quanta, then an edge and dominant bits. The
 * flag for that stuff error shows where the edge has put the core's bits, in quanta.
 */
async function flagPosition(rig: Rig, head: Stretch[], phase: PhaseTiming, error: number) {
  const { bench } = rig;
  const moved = head.with(-1, {
    level: 1,
    cycles: head[head.length - 1].cycles + error * phase.prescaler,
  });
  const [start, flag] = await Promise.all([
    rig.play(moved, [{ level: 0, cycles: 7 * cyclesPerBit(phase) }]),
    rig.dominantEdge().then(() => bench.sim.now),
  ]);
  await rig.quiet();
  return (flag - start) / (phase.prescaler * bench.canClock.grid.period);
}

/** A frame at this rate, through the first bit of its data, which is recessive. */
export function intoData(rig: Rig, rate: Rate): Stretch[] {
  return rig.wire(PROBES[rate], { field: 'data', index: 1 });
}

export async function sweepPhaseErrors(
  rig: Rig,
  what: string,
  head: Stretch[],
  phase: PhaseTiming,
  follows: (error: number) => number,
): Promise<void> {
  rig.partner.stop();
  const reference = await flagPosition(rig, head, phase, 0);
  for (const error of sweep(rig.random, -phase.tseg2, phase.tseg1)) {
    const shift = Math.round((await flagPosition(rig, head, phase, error)) - reference);
    rig.expect(`the jump in quanta, ${what}, phase error ${error}`, shift, follows(error));
  }
}

const resynchronisation: Scenario = {
  name: 'bit-resynchronisation',
  claim: 'At both rates, an edge with any phase error moves the bit by that error, up to SJW',
  async run(context) {
    const { random } = context;
    const rig = await Rig.start(context);
    for (const prescaler of [1, random.int(2, 3)]) {
      const { nominal, data } = randomTiming(random, prescaler);
      for (const sjw of [1, data.tseg2, nominal.tseg2 + 2]) {
        const timing = { nominal: { ...nominal, sjw: sjw + 1 }, data: { ...data, sjw } };
        for (const rate of RATES) {
          await rig.restart({ timing });
          const phase = timing[rate];
          const head = intoData(rig, rate);
          const limit = (error: number) => Math.max(-phase.sjw, Math.min(phase.sjw, error));
          await sweepPhaseErrors(rig, `${rate} rate, SJW ${phase.sjw}`, head, phase, limit);
        }
      }
    }
  },
};

const hardSynchronisation: Scenario = {
  name: 'bit-hard-synchronisation',
  claim:
    'The edge from FDF to res moves the bit by any phase error, and a pulse on the idle bus ' +
    'is an SOF only if it lasts to the sample point',
  async run(context) {
    const drawn = randomTiming(context.random, context.random.int(1, 2));
    const nominal = { ...drawn.nominal, sjw: 1 };
    const rig = await Rig.start(context, { timing: { ...drawn, nominal } });
    const head = rig.wire(PROBES.data, { field: 'res' });
    await sweepPhaseErrors(rig, 'at res', head, nominal, (error) => error);
    await rig.check('the flags that showed the jumps', { errors: ['STER'] });

    for (let quanta = 1; quanta <= nominal.tseg1 + 1; quanta++) {
      await rig.play([{ level: 0, cycles: quanta * nominal.prescaler }]);
      await rig.checkAtEnd(`a pulse of ${quanta} quanta on the idle bus`, {
        errors: quanta > nominal.tseg1 ? ['STER'] : [],
        SR: STATUS.normal,
      });
    }
  },
};

const firstIntermissionBit: Scenario = {
  name: 'bit-intermission-edge',
  claim: 'An edge in the first bit of intermission only resynchronises the overload flag after it',
  async run(context) {
    const drawn = randomTiming(context.random, 1);
    const timing = { ...drawn, nominal: { ...drawn.nominal, sjw: 1 } };
    const rig = await Rig.start(context, { timing });
    rig.partner.stop();
    for (let late = 0; late < timing.nominal.tseg1; late++) {
      await rig.play(PROBES.nominal, [{ level: 1, cycles: late }], '0');
      const overloaded = { pulses: [1, 6], stored: [PROBES.nominal], errors: [] };
      await rig.checkAtEnd(`an edge ${late} quanta late`, overloaded);
    }
  },
};

export const SAMPLE_POINT_SCENARIOS = RATES.map(samplePoint);
export const SYNCHRONISATION_SCENARIOS = [
  resynchronisation,
  hardSynchronisation,
  firstIntermissionBit,
];

// Buses at the limits of what their bit timing allows, on which no error may occur.
import {
  type BitTiming,
  encodeFrame,
  type Frame,
  type NodeEvent,
  oscillatorTolerance,
} from '../../../../model/can/index.js';
import { ns, type Random } from '../../../sim/index.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { CORES, Network, type NodeSpec } from './network.js';

const CLOCK_HZ = 20e6;
const CYCLE = 1e12 / CLOCK_HZ;
/** Out and back, the pins of two nodes take this many cycles of the propagation segment. */
const PIN_CYCLES = 4;
/** Once a run of five has begun, one of these bytes keeps the edges ten bits apart. */
const SPARSE_EDGE_BYTES = [0x0f, 0x1e, 0x3c, 0x78, 0xf0, 0xe1, 0xc3, 0x87];

/** The same header, with data that have as many stuff bits, and so as few edges, as can be. */
function withFewestEdges(frame: Frame): Frame {
  const stuffed = (candidate: Frame): number => encodeFrame(candidate).length;
  return SPARSE_EDGE_BYTES.flatMap((byte) =>
    [byte & 0x0f, byte | 0xf0, byte & 0x07, byte | 0xf8].map((first) => ({
      ...frame,
      data: frame.data.map((_, n) => (n === 0 ? first : byte)),
    })),
  ).reduce((best, candidate) => (stuffed(candidate) > stuffed(best) ? candidate : best));
}

/** Eight values, half of each sign, and opposite ones for the two cores. */
function bothSigns(random: Random): number[] {
  return [...random.shuffle([1, -1]), ...random.shuffle([1, 1, 1, -1, -1, -1])];
}

async function runWithoutErrors(
  context: ScenarioContext,
  timing: BitTiming,
  nodes: readonly NodeSpec[],
): Promise<void> {
  const { expect } = context;
  const network = await Network.start(context, { clockHz: CLOCK_HZ, timing, nodes });
  network.submitEverywhere(1, { maxLength: 16 });
  network.submitEverywhere(1, { format: 'classic', remote: false, dlc: 8 }, withFewestEdges);
  network.submitEverywhere(1, { brs: true, dlc: 10 }, withFewestEdges);
  for (let core = 0; core < CORES; core++) {
    network.submit(core, { brs: true, dlc: 15 }, withFewestEdges);
  }
  expect('the exceptions in the ledger', await network.audit(), { duplicates: 0, omissions: 0 });
  const total = (kind: NodeEvent['kind']) => network.counts(kind).reduce((a, b) => a + b);
  expect('errors and overloads', [total('error'), total('overload')], [0, 0]);
  expect('the nodes contended', total('arbitration-lost') >= nodes.length, true);
}

export const oscillatorError: Scenario = {
  name: 'network-oscillator-error',
  claim:
    'Eight nodes, half as fast and half as slow as the bit timing allows, ' +
    'exchange frames with the fewest possible edges and no error',
  cores: CORES,
  async run(context) {
    const timing: BitTiming = {
      nominal: { prescaler: 1, tseg1: 13, tseg2: 7, sjw: 7 },
      data: { prescaler: 1, tseg1: 5, tseg2: 4, sjw: 4 },
    };
    const limit = oscillatorTolerance(timing, PIN_CYCLES);
    context.expect('the tolerance in 0.01 %', Math.floor(limit * 1e4), 131);
    const nodes = bothSigns(context.random).map((sign) => ({ clockError: sign * limit }));
    await runWithoutErrors(context, timing, nodes);
  },
};

export const propagationDelay: Scenario = {
  name: 'network-propagation-delay',
  claim:
    'Eight nodes arbitrate and acknowledge across a bus that fills the propagation segment, ' +
    'with a loop delay of two data bits and the oscillator error that remains allowed',
  cores: CORES,
  async run(context) {
    const { random } = context;
    const [propagation, phase] = [20, 3];
    const timing: BitTiming = {
      nominal: { prescaler: 1, tseg1: propagation + phase, tseg2: phase, sjw: phase },
      data: { prescaler: 1, tseg1: 2, tseg2: 2, sjw: 2 },
      tdcOffset: 2,
    };
    const limit = oscillatorTolerance(timing, propagation);
    // A star. The cores and two models are at its far ends; a signal passes two arms each way.
    const longestArm = ((propagation - PIN_CYCLES) * CYCLE) / 4;
    const nodes = bothSigns(random).map((sign, node) => {
      const arm = node < 4 ? longestArm : random.pick([0, random.int(0, longestArm)]);
      return { txDelay: arm, rxDelay: arm, clockError: sign * limit };
    });
    await runWithoutErrors(context, timing, nodes);
  },
};

export const transceiverAsymmetry: Scenario = {
  name: 'network-transceiver-asymmetry',
  claim: 'Eight nodes whose dominant data bits are 40 % too long or 20 % too short see no error',
  cores: CORES,
  async run(context) {
    const { random } = context;
    const timing: BitTiming = {
      nominal: { prescaler: 1, tseg1: 15, tseg2: 4, sjw: 4 },
      data: { prescaler: 1, tseg1: 6, tseg2: 3, sjw: 3 },
      tdcOffset: 6,
    };
    const nodes = bothSigns(random).map((sign) => ({
      txDelay: ns(100),
      asymmetry: sign > 0 ? ns(200) : ns(-100),
      clockError: (2 * random.float() - 1) * 0.001,
    }));
    await runWithoutErrors(context, timing, nodes);
  },
};

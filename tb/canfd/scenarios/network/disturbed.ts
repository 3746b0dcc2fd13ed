// Buses with faults, on which every departure from "exactly once" must have its cause.
import type { BitTiming } from '../../../../model/can/index.js';
import type { Fault } from '../../../agents/can/index.js';
import { ns } from '../../../sim/index.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { CORES, Network } from './network.js';

/** At 10 MHz, 833 kbit/s and 2 Mbit/s. */
const TIMING: BitTiming = {
  nominal: { prescaler: 1, tseg1: 8, tseg2: 3, sjw: 3 },
  data: { prescaler: 1, tseg1: 2, tseg2: 2, sjw: 2 },
  tdcOffset: 2,
};
const SHORT = { maxLength: 8 };
/** The first core, which has the parameters under test, and a model. */
const ONE_OF_EACH = [0, CORES];
const EOF_BIT_6 = { field: 'eof', index: 5 } as const;
const EOF_BIT_7 = { field: 'eof', index: 6 } as const;

function ordinaryNetwork(context: ScenarioContext, size: number): Promise<Network> {
  const { random } = context;
  const nodes = Array.from({ length: size }, () => ({
    clockError: (2 * random.float() - 1) * 0.002,
    txDelay: random.int(0, ns(25)),
    rxDelay: random.int(0, ns(25)),
  }));
  return Network.start(context, { clockHz: 10e6, timing: TIMING, nodes });
}

export const lastBitsOfFrame: Scenario = {
  name: 'network-last-bits',
  claim:
    'A fault that one node alone sees at the end of a frame duplicates or omits it ' +
    'just where the standard says',
  cores: CORES,
  async run(context) {
    const network = await ordinaryNetwork(context, 4);
    const taps = network.nodes.map(({ tap }) => tap);
    const injector = network.injector();
    const lastBitAt = (node: number, force: 0 | 1): Fault => ({
      at: EOF_BIT_7,
      force,
      tap: taps[node],
    });
    for (const [sender, victim] of [ONE_OF_EACH, ONE_OF_EACH.toReversed()]) {
      const sixthBit: Fault = { at: EOF_BIT_6, force: 0, tap: taps[victim] };
      for (const [what, faults, atVictim, elsewhere] of [
        ['a dominant last bit at a receiver', [lastBitAt(victim, 0)], 1, 1],
        ['a dominant last bit at the sender', [lastBitAt(sender, 0)], 2, 2],
        ['a dominant sixth bit at a receiver', [sixthBit], 1, 2],
        [
          "the same, with the receiver's flag hidden from the sender",
          [sixthBit, lastBitAt(sender, 1)],
          0,
          1,
        ],
      ] as const) {
        const before = network.nodes.map(({ account }) => account.delivered.length);
        for (const fault of faults) injector.arm(fault);
        network.submit(sender, SHORT);
        await network.drain();
        await network.bits(30);
        context.expect(
          `the copies at each node after ${what}`,
          network.nodes.map(({ account }, node) => account.delivered.length - before[node]),
          taps.map((_, node) => (node === sender ? 0 : node === victim ? atVictim : elsewhere)),
        );
      }
    }
    context.expect('the exceptions', await network.audit(), { duplicates: 10, omissions: 2 });
  },
};

export const noiseBursts: Scenario = {
  name: 'network-noise-bursts',
  claim: 'Eight nodes deliver their frames through bursts of noise, on the bus and at single nodes',
  cores: CORES,
  async run(context) {
    const { random, sim, expect } = context;
    const network = await ordinaryNetwork(context, 8);
    const burst = async (): Promise<void> => {
      const place = random.chance(0.4) ? network.bus : random.pick(network.nodes).tap;
      for (let pulses = random.int(1, 6); pulses > 0; pulses--) {
        const width = random.int(ns(10), Math.round(0.8 * network.bitTime));
        place.force(random.pick([0, 1, 'invert'] as const), width);
        await sim.timer(width + random.int(0, width));
      }
    };

    network.submitEverywhere(8, { maxLength: 16 });
    const traffic = sim.spawn('the traffic', () => network.drain());
    while (!traffic.done) {
      // Storms, in which few frames get through, alternate with calm.
      for (let bursts = random.pick([1, 1, 2, 12]); bursts > 0; bursts--) {
        await burst();
        await network.bits(random.int(1, 40));
      }
      await network.bits(random.int(0, 400));
    }
    await network.audit();
    const errors = network.counts('error').map((count) => count >= 10);
    expect('each node met at least ten errors', errors, Array(8).fill(true));
  },
};

export const stuckDominant: Scenario = {
  name: 'network-stuck-dominant',
  claim:
    'A bus stuck dominant puts the sender bus-off and the rest error passive; ' +
    'once it is released, all recover and every frame is sent',
  cores: CORES,
  async run(context) {
    const { random, expect } = context;
    const network = await ordinaryNetwork(context, 5);
    const injector = network.injector();
    for (const sender of ONE_OF_EACH) {
      // The sender counts 8 for every 8 dominant bits, and is bus-off at 256.
      const stuck = injector.arm({ at: { field: 'dlc' }, force: 0, bits: random.int(280, 400) });
      network.submit(sender, { ...SHORT, brs: false });
      await network.bits(100);
      network.submitEverywhere(2, SHORT);
      await stuck.done();
      await network.drain();
      // The last round finds every node back on the bus.
      network.submitEverywhere(1, SHORT);
      await network.drain();
    }

    expect('bus-off at each node', network.counts('bus-off'), [1, 0, 1, 0, 0]);
    expect('recoveries', network.counts('recovered'), [1, 0, 1, 0, 0]);
    // Each of the two senders misses two frames of four nodes while it is bus-off.
    expect('the exceptions', await network.audit(), { duplicates: 0, omissions: 16 });
  },
};

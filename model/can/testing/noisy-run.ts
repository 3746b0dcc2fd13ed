import fc from 'fast-check';
import type { Frame, Level, NodeConfig, PhaseTiming } from '../index.js';
import { anyFrame } from './frames.js';
import { ReferenceNode } from './reference-node.js';

const CYCLES = 6000;

const upTo = (max: number) => fc.noBias(fc.integer({ min: 1, max }));
const anyCycle = upTo(CYCLES);
const anyPhase: fc.Arbitrary<PhaseTiming> = fc.record({
  prescaler: fc.constantFrom(1, 1, 2, 3),
  tseg1: upTo(8),
  tseg2: upTo(4),
  sjw: upTo(5),
});
const anyOffers = fc
  .array(fc.record({ cycle: anyCycle, frame: fc.option(anyFrame(3), { nil: undefined }) }), {
    minLength: 1,
    maxLength: 6,
  })
  .map((offers) => offers.toSorted((a, b) => a.cycle - b.cycle));
const anyPulses = (maxLength: number) =>
  fc.array(fc.tuple(anyCycle, fc.oneof(upTo(3), upTo(30))), { maxLength, size: 'max' });

/** Two nodes of any timing, even one that cannot work, on a bus with delay and noise. */
export const anyRun = fc.record({
  config: fc.record<NodeConfig>({
    timing: fc.record({
      nominal: anyPhase,
      data: anyPhase,
      tdcOffset: fc.option(fc.oneof(upTo(4), fc.nat(130)), { nil: undefined, freq: 3 }),
    }),
    mode: fc.constantFrom('normal', 'normal', 'normal', 'normal', 'loopback', 'monitor'),
    protocolException: fc.boolean(),
    autoRecovery: fc.boolean(),
  }),
  offers: anyOffers,
  peerOffers: anyOffers,
  delay: fc.oneof(fc.nat(2), fc.nat(8)),
  /** The peer's clock loses one cycle in so many. */
  slip: fc.constantFrom(53, 211, CYCLES),
  inversions: fc.oneof(anyPulses(4), anyPulses(30), anyPulses(300)),
});

export type Run = typeof anyRun extends fc.Arbitrary<infer T> ? T : never;

function offeredAt(offers: Run['offers'], edge: number): Frame | undefined {
  return offers.findLast((offer) => offer.cycle <= edge)?.frame;
}

/** Runs the reference cycle by cycle. `states` holds its status in each cycle. */
export function runReference({ config, offers, peerOffers, delay, slip, inversions }: Run) {
  const node = new ReferenceNode(config);
  const peer = new ReferenceNode({ ...config, mode: 'normal' });
  const noise = new Uint8Array(CYCLES);
  for (const [start, length] of inversions) noise.fill(1, start, start + length);
  const bus: number[] = [];
  const input: Level[] = [];
  const statuses: { cycle: number; status: object }[] = [];
  let last = 'integrating,0,0,0';
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const own = config.mode === 'normal' ? node.tx[cycle] : 1;
    bus.push((own & peer.tx[peer.tx.length - 1]) ^ noise[cycle]);
    const level = (bus[cycle - delay] ?? 1) as Level;
    input.push(level);
    node.tick(level, offeredAt(offers, cycle + 1));
    if (cycle % slip !== slip - 1) peer.tick(level, offeredAt(peerOffers, cycle + 1));

    const { activity, counters } = node.protocol;
    const status = { activity, tec: counters.tec, rec: counters.rec, tdcv: node.tdcv[cycle + 1] };
    const key = `${activity},${status.tec},${status.rec},${status.tdcv}`;
    if (key !== last) statuses.push({ cycle: cycle + 1, status });
    last = key;
  }
  return { input, tx: node.tx, events: node.events, statuses };
}

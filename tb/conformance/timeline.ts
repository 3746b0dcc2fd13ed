import type { Level } from '../../model/can/index.js';
import type { Bit } from './bit.js';

/** From cycle `at` on, RX is held at `level`; without one, it follows the node's own TX. */
export interface RxStep {
  readonly at: number;
  readonly level: Level | undefined;
}

export interface TimedBit {
  readonly at: number;
  readonly bit: Bit;
}

/** Bits that follow each other without a pause. Times are clock cycles from the first. */
export interface Timeline {
  readonly bits: readonly TimedBit[];
  readonly rx: readonly RxStep[];
  /** The bits at whose start TX must change. */
  readonly txEdges: readonly TimedBit[];
  /** The ends of the bits that have host actions. */
  readonly actions: readonly TimedBit[];
  readonly length: number;
}

function paint(steps: RxStep[], from: number, to: number, level: Level): void {
  if (to <= from) return;
  const first = steps.findLastIndex(({ at }) => at < from) + 1;
  const last = steps.findLastIndex(({ at }) => at <= to);
  steps.splice(first, last - first + 1, { at: from, level }, { at: to, level: steps[last].level });
}

function timelineOf(script: readonly Bit[]): Timeline {
  const bits: TimedBit[] = [];
  const rx: RxStep[] = [];
  const txEdges: TimedBit[] = [];
  const actions: TimedBit[] = [];
  let at = 0;
  let previous: Bit | undefined;
  for (const bit of script) {
    const timed = { at, bit };
    bits.push(timed);
    if (bit.tester !== previous?.tester) rx.push({ at, level: bit.tester === 0 ? 0 : undefined });
    if (bit.node !== (previous?.node ?? 1)) txEdges.push(timed);
    at += bit.cyclesTo(bit.end);
    if (bit.actions.length > 0) actions.push({ at, bit });
    previous = bit;
  }
  for (const { at: start, bit } of bits) {
    for (const { level, from, to = bit.end } of bit.forces) {
      paint(rx, start + bit.cyclesTo(from), start + bit.cyclesTo(to), level);
    }
  }
  return { bits, rx, txEdges, actions, length: at };
}

/** Splits a script wherever the tester has to wait for the node or its host. */
export function timelinesOf(script: readonly Bit[]): Timeline[] {
  const starts = script.flatMap((bit, n) =>
    n === 0 || bit.request || bit.waitsForHost ? [n] : [],
  );
  return starts.map((start, n) => timelineOf(script.slice(start, starts[n + 1])));
}

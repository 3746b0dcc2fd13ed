// Bus traffic that a scenario spells out to the cycle, where a partner node would be too well behaved.
import {
  type BitLabel,
  type BitTiming,
  cyclesPerBit,
  encodeFrame,
  type Field,
  type Frame,
  type Level,
  parseFrame,
  type WireBit,
} from '../../../../model/can/index.js';
import type { CoreBench } from '../../bench.js';

export const SHORT_FRAME = parseFrame('555#');
export const SHORT_FRAME_BITS = encodeFrame(SHORT_FRAME).length;
export const INTERMISSION_BITS = 3;
export const IDLE_SEQUENCE_BITS = 11;

/** One level for some `can_clk` cycles. */
export interface Stretch {
  readonly level: Level;
  readonly cycles: number;
  /** Holds even against a node that drives the other level. */
  readonly forced?: boolean;
}

export type TimedBit = WireBit & Stretch;

/** A frame's bits from SOF through EOF, with the rate switching at the two sample points. */
export function wireOf(frame: Frame, { nominal, data }: BitTiming): TimedBit[] {
  let phase = nominal;
  return encodeFrame(frame).map((bit) => {
    const toSample = (1 + phase.tseg1) * phase.prescaler;
    if (frame.brs && bit.field === 'brs') phase = data;
    if (bit.field === 'crc-delimiter') phase = nominal;
    return { cycles: toSample + phase.tseg2 * phase.prescaler, ...bit };
  });
}

/** Nominal bits: 0 is dominant, 1 leaves the bus alone, and R forces it recessive. */
export function spell(text: string, { nominal }: BitTiming): Stretch[] {
  return [...text.replaceAll(' ', '')].map((symbol) => ({
    level: symbol === '0' ? 0 : 1,
    cycles: cyclesPerBit(nominal),
    forced: symbol === 'R',
  }));
}

/** The number on the wire of the first bit that fits. Without `stuff`, stuff bits never fit. */
export function findBit(bits: readonly BitLabel[], { field, index, stuff }: Partial<BitLabel>) {
  const found = bits.findIndex(
    (bit) =>
      bit.stuff === stuff &&
      bit.field === (field ?? bit.field) &&
      bit.index === (index ?? bit.index),
  );
  if (found < 0) throw new Error(`The frame has no bit ${JSON.stringify({ field, index, stuff })}`);
  return found;
}

export function repeat(level: Level, count: number): Level[] {
  return Array<Level>(count).fill(level);
}

/** The levels of a frame from SOF up to, but not including, a field. */
export function levelsBefore(frame: Frame, field: Field): Level[] {
  const bits = encodeFrame(frame);
  const end = bits.findIndex((bit) => bit.field === field);
  return bits.slice(0, end).map((bit) => bit.level);
}

export function inverted<T extends Stretch>(stretch: T): T {
  return { ...stretch, level: stretch.level ? 0 : 1 };
}

export function totalCycles(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { cycles }) => sum + cycles, 0);
}

/**
 * Drives the bus as one more node, and resolves at the end with the time of the start. Changes lie
 * between the edges of `can_clk`, and every script starts at the same point of a nominal quantum.
 */
export async function play(bench: CoreBench, stretches: readonly Stretch[]): Promise<number> {
  const { sim, bus } = bench;
  const { grid } = bench.canClock;
  const { prescaler } = bench.timing.nominal;
  const timeOf = (cycle: number): number => grid.riseTime(cycle) + Math.round(grid.period / 4);
  const first = Math.ceil(grid.riseAfter(sim.now) / prescaler) * prescaler;
  const tap = bus.attach();
  let cycle = first;
  await sim.timer(timeOf(first) - sim.now);
  for (const { level, cycles, forced } of stretches) {
    if (cycles === 0) continue;
    cycle += cycles;
    const duration = timeOf(cycle) - sim.now;
    if (forced) bus.force(level, duration);
    tap.drive(level);
    await sim.timer(duration);
  }
  tap.detach();
  return timeOf(first);
}

// Short ways to high error counts and rare states, and a measure of the pauses between frames.
import { type Frame, parseFrame } from '../../../../model/can/index.js';
import type { Override, SeenFrame } from '../../../agents/can/index.js';
import type { Rig } from './rig.js';
import { levelsBefore, repeat } from './wire.js';

/** Six dominant bits on the idle bus: an SOF, and a stuff error at the last of them. */
export const STUFF_ERROR = '000000';
export const JAMMED_FRAME: Frame = parseFrame('123#55');
const FLAG_BITS = 6;
/** From the sample point of EOF bit 6 to the end of intermission, rounded. */
const BITS_TO_IDLE = 4;
/** From a stray dominant bit through the stuff error and the error frame that it causes. */
const BITS_AFTER_STRAY_BIT = 26;
/** Enough for 32 counts of 8, one for each 8 dominant bits. */
const BITS_TO_BUS_OFF = 280;

/** A lone dominant bit on the idle bus: one stuff error for each receiver. */
export function strayBit(rig: Rig): Promise<void> {
  return rig.playLevels([0, ...repeat(1, BITS_AFTER_STRAY_BIT)]);
}

/**
 * Adds a multiple of 8 to TEC with one attempt: a form error, and then 8 for every eight dominant
 * bits after the flag. Resolves, with the attempt's buffer, when the bus is released.
 */
export async function raiseTec(rig: Rig, amount: number, buffer?: number): Promise<number> {
  const bits = 1 + FLAG_BITS + (amount - 8) + 3;
  const jam = rig.inject({ at: { field: 'crc-delimiter' }, force: 0, bits });
  const used = await rig.request(JAMMED_FRAME, { buffer });
  await jam.done();
  return used;
}

/** Adds 9 + 8·n to REC: a stuff error, a dominant bit after the flag, and n times eight of them. */
export async function raiseRec(rig: Rig, amount: number): Promise<void> {
  await rig.play(STUFF_ERROR, '0'.repeat(FLAG_BITS + (amount - 9) + 3));
  await rig.quiet();
}

/** From TEC = 0. Names the buffer of `JAMMED_FRAME`, which stays pending unless DAR is set. */
export async function enterBusOff(rig: Rig): Promise<number> {
  const buffer = await raiseTec(rig, 256);
  await rig.replacePartner();
  return buffer;
}

/** Holds the bus dominant against a frame of the core until it is bus-off, and from then on. */
export async function forceBusOff(rig: Rig, frame: Frame): Promise<Override> {
  await Promise.all([rig.nextSof(), rig.driver.queue(frame)]);
  await rig.bench.bits(levelsBefore(frame, 'dlc').length);
  const hold = rig.bench.bus.force(0);
  await rig.bench.bits(BITS_TO_BUS_OFF);
  return hold;
}

/** Plays an FD frame up to a recessive res bit. */
export async function playRecessiveRes(rig: Rig): Promise<void> {
  await rig.play(rig.wire(parseFrame('555##0'), { field: 'res' }), '1');
}

/** The protocol exception lasts until the dominant level that follows it is released. */
export async function enterException(rig: Rig): Promise<Override> {
  await playRecessiveRes(rig);
  const hold = rig.bench.bus.force(0);
  await rig.crossing();
  return hold;
}

/** Collects, for each valid frame from now on but the first, the idle bits after intermission. */
export function watchGaps({ bench }: Rig): number[] {
  const gaps: number[] = [];
  let previous: SeenFrame | undefined;
  bench.monitor().onFrame((seen) => {
    if (previous)
      gaps.push(Math.round((seen.start - previous.time) / bench.bitTime) - BITS_TO_IDLE);
    previous = seen;
  });
  return gaps;
}

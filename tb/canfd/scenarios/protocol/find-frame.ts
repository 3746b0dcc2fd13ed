import { encodeFrame, type Frame, type Role, type WireBit } from '../../../../model/can/index.js';
import type { Rig } from '../rig/rig.js';

/** The rarest bit that a scenario asks for comes once in some hundred frames. */
const MOST_DRAWS = 100_000;

export interface FrameWish {
  /** The core's role. As transmitter it sends r0 dominant, and ESI by its error state. */
  readonly role: Role;
  readonly passive?: boolean;
  /** Only an FD frame can have it. */
  readonly brs?: boolean;
  readonly fits: (bit: WireBit, frame: Frame) => boolean;
}

/** Draws short frames until one has a bit that fits, and gives that bit's number on the wire. */
export function findFrame(rig: Rig, wish: FrameWish): { frame: Frame; at: number } {
  const { role, passive = false, brs = false, fits } = wish;
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const drawn = rig.frame({ brs, reservedBits: true });
    const own = { r0: undefined, esi: passive && drawn.format === 'fd' };
    const frame = role === 'transmitter' ? { ...drawn, ...own } : drawn;
    const at = encodeFrame(frame).findIndex((bit) => fits(bit, frame));
    if (at >= 0) return { frame, at };
  }
  throw new Error(`None of ${MOST_DRAWS} frames has such a bit`);
}

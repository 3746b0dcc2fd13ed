import { FrameCoder } from './frame-coder.js';
import type { BitLabel, Field, Frame, Level } from './types.js';

export const EOF_BITS = 7;

export interface WireBit extends BitLabel {
  readonly level: Level;
}

/** The bits that a transmitter sends, from SOF through EOF. The ACK slot is therefore 1. */
export function encodeFrame(frame: Frame): WireBit[] {
  const bits: WireBit[] = [];
  const coder = new FrameCoder();
  coder.start();
  while (!coder.finished) {
    const level = coder.levelToSend(frame, false);
    bits.push({
      field: coder.labelField(frame),
      index: coder.labelIndex,
      stuff: coder.stuff,
      level,
    });
    coder.push(level);
  }
  const recessive = (field: Field, index = 0) =>
    bits.push({ field, index, stuff: undefined, level: 1 });
  recessive('crc-delimiter');
  recessive('ack');
  recessive('ack-delimiter');
  for (let index = 0; index < EOF_BITS; index++) recessive('eof', index);
  return bits;
}

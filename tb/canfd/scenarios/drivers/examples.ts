import type { Fault } from '../../../agents/can/index.js';

/** A frame as `cansend` text, and as the ID, DLC and data words of a TX buffer. */
export interface Example {
  readonly text: string;
  readonly words: readonly number[];
}

export const CLASSIC: Example = {
  text: '123#1122334455',
  words: [0x24600000, 0x50000000, 0x11223344, 0x55000000],
};

export const FD: Example = {
  text: '18DAF110##1000102030405060708090A0B',
  words: [0xc6dde220, 0x9c000000, 0x00010203, 0x04050607, 0x08090a0b],
};

/** Overwrites a recessive data bit of the classic frame, until its sender is bus-off. */
export const BUS_OFF_FAULT: Fault = { at: { field: 'data', index: 3 }, force: 0, frames: 32 };

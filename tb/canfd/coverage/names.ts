import { FRAME_FIELDS } from '../../../model/can/index.js';

/** 0 to `count` - 1. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export const BEFORE_CRC_DELIMITER = FRAME_FIELDS.slice(0, FRAME_FIELDS.indexOf('crc-delimiter'));
export const DIRECTIONS = ['sent', 'received'] as const;
export const ROLES = ['transmitter', 'receiver'] as const;
export const RATES = ['nominal', 'data'] as const;

export type Direction = (typeof DIRECTIONS)[number];

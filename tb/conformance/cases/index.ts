import type { Case } from '../case.js';
import { RECEIVER_COUNTER } from './receiver-counter.js';
import { RECEIVER_FRAMES } from './receiver-frames.js';
import { RECEIVER_SIGNALLING } from './receiver-signalling.js';
import { RECEIVER_TIMING } from './receiver-timing.js';
import { BOTH_ROLES, TRANSMITTER_COUNTER } from './transmitter-counter.js';
import { TRANSMITTER_FRAMES } from './transmitter-frames.js';
import { TRANSMITTER_SIGNALLING } from './transmitter-signalling.js';
import { TRANSMITTER_TIMING } from './transmitter-timing.js';

export const CASES: readonly Case[] = [
  ...RECEIVER_FRAMES,
  ...RECEIVER_SIGNALLING,
  ...RECEIVER_COUNTER,
  ...RECEIVER_TIMING,
  ...TRANSMITTER_FRAMES,
  ...TRANSMITTER_SIGNALLING,
  ...TRANSMITTER_COUNTER,
  ...TRANSMITTER_TIMING,
  ...BOTH_ROLES,
];

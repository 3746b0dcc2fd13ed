import type { CoreParameters } from './parameters.js';

/** Cores that between them use every value of every parameter, as changes to the defaults. */
export const PARAMETER_SETS: Readonly<Record<string, Partial<CoreParameters>>> = {
  largest: {},
  'smallest-fifo': { C_EN_APB: 1, NUM_OF_TX_BUF: 8, C_RX_FIFO_0_DEPTH: 32, EN_RX_FIFO_1: 0 },
  'uneven-fifos': { C_EN_APB: 1, NUM_OF_TX_BUF: 16, C_RX_FIFO_1_DEPTH: 32 },
  'smallest-mailbox': { NUM_OF_TX_BUF: 8, RX_MODE: 1, NUM_OF_RX_MB_BUF: 16 },
  'middle-mailbox': { NUM_OF_TX_BUF: 16, RX_MODE: 1, NUM_OF_RX_MB_BUF: 32 },
  'largest-mailbox': { C_EN_APB: 1, RX_MODE: 1 },
};

export {
  type BitRates,
  cyclesPerBit,
  oscillatorTolerance,
  type PhaseLimits,
  quantaPerBit,
  samplePointOf,
  solveBitTiming,
  type TimingLimits,
} from './bit-timing.js';
export { EOF_BITS, encodeFrame, type WireBit } from './encode.js';
export {
  dataLength,
  type FrameFields,
  MAX_BASE_ID,
  MAX_EXTENDED_ID,
  makeFrame,
  sameFrame,
} from './frame.js';
export { formatFrame, parseFrame } from './frame-text.js';
export { CanNode, INITIAL_STATUS, type Synchronisation, type UpcomingBit } from './node.js';
export { describePosition } from './position.js';
export { parseBitrate, parseSamplePoint } from './rate-text.js';
export * from './types.js';
export { CanUsageError } from './usage-error.js';

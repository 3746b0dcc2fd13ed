// `canbench/model`. What it exports keeps working in every later release.
export {
  type BitPosition,
  type BitRates,
  type BitTiming,
  CanNode,
  dataLength,
  describePosition,
  type ErrorKind,
  type ErrorState,
  encodeFrame,
  type Frame,
  type FrameFields,
  formatFrame,
  type Level,
  type LevelChange,
  makeFrame,
  type NodeConfig,
  type NodeEvent,
  type NodeStatus,
  oscillatorTolerance,
  type PhaseTiming,
  parseFrame,
  sameFrame,
  solveBitTiming,
  type TimingLimits,
  type WireBit,
} from './can/index.js';
export { AREA, addressOf } from './canfd/memory-map.js';
export { type CoreParameters, DEFAULT_PARAMETERS } from './canfd/parameters.js';
export { pack, type Register, unpack } from './canfd/register-access.js';
export { REG } from './canfd/registers.js';
export { WORD } from './canfd/words.js';

export {
  Clock,
  type ClockOptions,
  type EdgeCallback,
  type ResetOptions,
  type ResetPin,
} from './clock.js';
export { ClockGrid } from './clock-grid.js';
export type { Build, CodeCoverage, CodeItem, Design, Variant } from './design.js';
export { DesignFailure, SimulationTimeout } from './errors.js';
export { deriveSeed, Random } from './random.js';
export { type RecordedClock, type RecordedWrite, Recording } from './recording.js';
export { type SimulateOptions, simulate } from './simulate.js';
export * from './time.js';
export type * from './types.js';

export {
  Clock,
  type ClockOptions,
  type EdgeCallback,
  type ResetOptions,
  type ResetPin,
} from './clocks/clock.js';
export { ClockGrid } from './clocks/clock-grid.js';
export { Offload, type OffloadedAgent } from './clocks/offload.js';
export type { OffloadedChannel, OffloadedPins } from './clocks/offloaded-channel.js';
export { PAGE_BYTES, type PageCache } from './clocks/page-cache.js';
export type { CovergroupCounts } from './covergroups.js';
export type { Build, CodeCoverage, CodeItem, Design, Variant } from './design.js';
export { asCancellation, DesignFailure, SimulationTimeout } from './errors.js';
export {
  formatLogEntry,
  type Log,
  type LogEntry,
  type LogLevel,
  warnOfUnknownOptions,
} from './log.js';
export type { Plusargs } from './plusargs.js';
export { deriveSeed, Random } from './random.js';
export { type RecordedClock, type RecordedWrite, Recording } from './recording.js';
export { Fifo } from './scheduler/fifo.js';
export { type RunningTask, taskOf } from './scheduler/task.js';
export { Wait, type Work } from './scheduler/wait.js';
export { type Constant, WriteBatch } from './signals/write-batch.js';
export { type SimulateOptions, simulate } from './simulate.js';
export { Event } from './sync/event.js';
export { Lock } from './sync/lock.js';
export { Queue, type QueueOptions } from './sync/queue.js';
export { combine, first, type Winner } from './sync/race.js';
export * from './time.js';
export type * from './types.js';

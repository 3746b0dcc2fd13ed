export {
  Clock,
  type ClockOptions,
  type EdgeCallback,
  type ResetOptions,
  type ResetPin,
} from './clock.js';
export { ClockGrid } from './clock-grid.js';
export type { Channel, Principal } from './deputy.js';
export type { Build, CodeCoverage, CodeItem, Design, Variant } from './design.js';
export { delegate } from './edge-waiters.js';
export { DesignFailure, SimulationTimeout } from './errors.js';
export { Event } from './event.js';
export { Fifo } from './fifo.js';
export { Lock } from './lock.js';
export { formatLogEntry, type Log, type LogEntry, type LogLevel } from './log.js';
export type { Plusargs } from './plusargs.js';
export { Queue, type QueueOptions } from './queue.js';
export { combine, first, type Winner } from './race.js';
export { deriveSeed, Random } from './random.js';
export { type RecordedClock, type RecordedWrite, Recording } from './recording.js';
export { type SimulateOptions, simulate } from './simulate.js';
export { type RunningTask, taskOf } from './task.js';
export * from './time.js';
export type * from './types.js';
export { Wait, type Work } from './wait.js';
export { type Constant, WriteBatch } from './write-batch.js';

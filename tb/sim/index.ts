export { ClockGrid } from './clock-grid.js';
export { Random } from './random.js';
export * from './time.js';
export type * from './types.js';

export { type Known, problemsOf } from './check.js';
export { statusOf } from './status.js';
export type * from './types.js';

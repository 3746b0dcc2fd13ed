export { type Bin, range, transition } from './bins.js';
export { coverageSampleOf } from './collector.js';
export { covergroup } from './covergroup.js';
export { CovergroupError, IllegalBin } from './errors.js';
export type * from './types.js';

export { CoverageDatabase } from './database.js';
export { CoverageFileError } from './errors.js';
export { lcovInfo } from './lcov.js';
export type { StoredCoverage } from './stored-coverage.js';
export * from './totals.js';
export * from './types.js';
export { ucisXml } from './ucis.js';
export { readWaivers, type Waiver } from './waiver-file.js';
export { applyWaivers, type WaivedCoverage } from './waivers.js';

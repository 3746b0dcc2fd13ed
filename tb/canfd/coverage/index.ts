export { CoreCoverage } from './core-coverage.js';
export { coreCovergroups } from './groups.js';

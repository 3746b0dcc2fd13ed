export { AxiLiteMaster, type AxiLiteMasterOptions } from './master.js';
export { AxiLiteMemory, type AxiLiteMemoryOptions, type ErrorRegion } from './memory.js';
export { AxiLiteMonitor } from './monitor.js';

export { AxiLiteMaster } from './master.js';
export { AxiLiteMonitor } from './monitor.js';

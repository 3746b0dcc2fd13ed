export { ApbMaster } from './master.js';
export { ApbMonitor } from './monitor.js';

export { type LoggedError, type LoggedFrame, type LogOptions, readLog } from './logs/index.js';
export { TrafficError } from './traffic-error.js';

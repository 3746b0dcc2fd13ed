export { CAPTURE_FORMAT_NAMES, Capture, captureFormatOf, readCapture } from './capture.js';
export { type GivenRates, type MeasuredRates, measureRates } from './measure-rates.js';
export type { CaptureOptions } from './types.js';

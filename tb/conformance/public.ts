// `canbench/conformance`. What it exports keeps working in every later release.
export {
  type Adapter,
  type Capabilities,
  type Controller,
  type ControllerStatus,
  defineAdapter,
  type NamedTiming,
  type Settings,
} from './adapter.js';
export { TIMINGS } from './timings.js';

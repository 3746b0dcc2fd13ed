export { type BusTap, CanBus, type PinOptions, type TapDelays, type TapOptions } from './bus.js';
export { FaultInjector } from './fault-injector.js';
export type { FaultTarget, FieldTarget, RandomTarget, WireTarget } from './fault-target.js';
export type { Fault, FaultHit, Injection } from './injection.js';
export {
  CanMonitor,
  type ExpectedBit,
  type MonitorOptions,
  type SeenBit,
  type SeenError,
  type SeenFrame,
} from './monitor.js';
export type { Forcing, Override } from './overrides.js';
export { PartnerNode, type PartnerOptions, type SendOutcome } from './partner.js';
export { type PlayOptions, playWaveform } from './play-waveform.js';
export { type FrameConstraints, randomFrame } from './random-frame.js';

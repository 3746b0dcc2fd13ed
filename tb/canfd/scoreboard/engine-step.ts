import type {
  BitPosition,
  NodeConfig,
  NodeEvent,
  Synchronisation,
} from '../../../model/can/index.js';

/** Where the protocol engine is. */
export interface EnginePlace {
  readonly position: BitPosition;
  /** The TX buffer of the attempt on the bus. */
  readonly buffer: number | undefined;
}

/** A step of the protocol engine that has events or synchronises. */
export interface EngineStep extends EnginePlace {
  readonly time: number;
  /** One object from a write that sets CEN until the engine stops. */
  readonly config: NodeConfig;
  readonly events: readonly NodeEvent[];
  readonly synchronised: Synchronisation | undefined;
}

export type StepListener = (step: EngineStep) => void;

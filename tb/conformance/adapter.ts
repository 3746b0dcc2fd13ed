// All that the cases know of a controller.
import type { BitTiming, ErrorState, Frame, PhaseTiming } from '../../model/can/index.js';
import type { Bench, Design, InputSignal, OutputSignal, UntypedPorts } from '../sim/index.js';

export interface Capabilities {
  /** Whether it sends and receives ISO CAN FD frames. */
  readonly fd: boolean;
  /** Whether it sits out a frame of a later format: at res = 1, or without FD at FDF = 1. */
  readonly protocolException?: boolean;
  /** The ways in which it can place a secondary sample point; none by default. */
  readonly delayCompensation?: readonly ('measured' | 'fixed')[];
  /** How many frames may wait to be sent; 1 by default. */
  readonly txBuffers?: number;
}

/** A bit timing at which the cases run. */
export interface NamedTiming {
  readonly name: string;
  /** The clock that the prescalers divide. */
  readonly clockHz: number;
  readonly nominal: PhaseTiming;
  readonly data: PhaseTiming;
}

export interface Settings extends BitTiming {
  /** Turns delay compensation on, at this many clock cycles from the start of each bit. */
  readonly fixedSsp?: number;
}

export interface ControllerStatus {
  readonly tec: number;
  readonly rec: number;
  readonly errorState: ErrorState;
}

/** One controller in one simulation. The tester makes one call at a time. */
export interface Controller {
  readonly tx: OutputSignal;
  readonly rx: InputSignal;
  /** Resets it, and starts it: accepting every frame, and resending without limit. */
  configure(settings: Settings): Promise<void>;
  /** Resolves once the frame is requested, not once it is sent. */
  send(frame: Frame): Promise<void>;
  /** The frames that it has received since the last call, oldest first. */
  receive(): Promise<readonly Frame[]>;
  /** It must show all that happened on the bus before the call. */
  status(): Promise<ControllerStatus>;
  /** In bus-off: drops the frames that wait, and resolves once recovery has started. */
  recover(): Promise<void>;
  /** The adapter's own last checks, if it has any. */
  finish?(): Promise<void>;
}

export interface Adapter<Ports = UntypedPorts> {
  readonly design: Design<Ports>;
  readonly capabilities: Capabilities;
  /** Clock cycles from the RX pin to the bit timing logic, plus those from there to the TX pin. */
  readonly latency: number;
  /** The information processing time in quanta: 0, 1 or (the default) 2. */
  readonly ipt?: number;
  /** `TIMINGS` by default. */
  readonly timings?: readonly NamedTiming[];
  /** Starts the clocks and the host agent, at time 0 of a fresh simulation. */
  connect(bench: Bench<Ports>, clockHz: number): Controller;
}

/** Gives an adapter its types. */
export function defineAdapter<Ports = UntypedPorts>(adapter: Adapter<Ports>): Adapter<Ports> {
  return adapter;
}

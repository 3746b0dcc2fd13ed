// The package's entry point. What it exports keeps working in every later release.
export { ApbMaster, ApbMonitor } from './agents/apb/index.js';
export { AxiLiteMaster, AxiLiteMonitor } from './agents/axi-lite/index.js';
export { BusError, ProtocolViolation } from './agents/bus-errors.js';
export type { MasterOptions } from './agents/bus-master.js';
export type { BusTransfer, MonitorOptions } from './agents/bus-monitor.js';
export {
  type BusTap,
  CanBus,
  CanMonitor,
  type Fault,
  FaultInjector,
  type FrameConstraints,
  PartnerNode,
  type PartnerOptions,
  playWaveform,
  randomFrame,
  type SeenError,
  type SeenFrame,
  type SendOutcome,
} from './agents/can/index.js';
export type { HostPort } from './agents/host-port.js';
export {
  CompileError,
  type CompileOptions,
  type CoverageOptions,
  compile,
  type StateMachine,
} from './compile/index.js';
export {
  type Collector,
  type CoverageResult,
  type Covergroup,
  covergroup,
  IllegalBin,
  range,
  transition,
} from './coverage/covergroup/index.js';
export {
  applyWaivers,
  CoverageDatabase,
  lcovInfo,
  type MergedItem,
  readWaivers,
  totalsOf,
  ucisXml,
} from './coverage/index.js';
export {
  type Alarm,
  type Awaitable,
  type Bench,
  Clock,
  type ClockOptions,
  type CodeCoverage,
  combine,
  type Design,
  DesignFailure,
  Event,
  type Frequency,
  first,
  formatLogEntry,
  formatTime,
  Hz,
  type InputSignal,
  kHz,
  Lock,
  type Log,
  type LogEntry,
  type LogLevel,
  MHz,
  ms,
  ns,
  type OutputSignal,
  type Port,
  ps,
  Queue,
  type QueueOptions,
  Random,
  type ResetOptions,
  type SimulateOptions,
  type Simulation,
  SimulationTimeout,
  type Subscription,
  simulate,
  type Task,
  type UntypedPorts,
  us,
  type Winner,
} from './sim/index.js';

// The core's state machines, with the steps that the protocol and the design allow them.
import type { CoverageOptions, StateMachine } from '../compile/index.js';

const ERROR_FLAG = ['StDominantFlag', 'StPassiveFlag'];
/** With automatic recovery, the engine skips the wait for the host's request. */
const BUS_OFF = ['StBusOff', 'StRecover'];
/** Where any error may lead: a transmitter's can take TEC past 255. */
const ERROR = [...ERROR_FLAG, ...BUS_OFF];

const PROTOCOL: StateMachine = {
  module: 'canfd_protocol',
  register: 'state_q',
  reset: { signal: 'rst_ni', activeLow: true, state: 'StIntegrate' },
  arcs: {
    StIntegrate: ['StIdle'],
    StIdle: ['StSof', 'StBaseId'],
    StSof: ['StBaseId', ...ERROR],
    StBaseId: ['StSrr', ...ERROR],
    StSrr: ['StIde', ...ERROR],
    StIde: ['StExtId', 'StFdf', ...ERROR],
    StExtId: ['StRtr', ...ERROR],
    StRtr: ['StFdf', ...ERROR],
    StFdf: ['StReserved', 'StDlc', ...ERROR],
    StReserved: ['StBrs', 'StDlc', 'StIntegrate', ...ERROR],
    StBrs: ['StEsi', ...ERROR],
    StEsi: ['StDlc', ...ERROR],
    StDlc: ['StData', 'StStuffCount', 'StCrc', ...ERROR],
    StData: ['StStuffCount', 'StCrc', ...ERROR],
    StStuffCount: ['StCrc', ...ERROR],
    StCrc: ['StCrcDelimiter', ...ERROR],
    StCrcDelimiter: ['StAck', ...ERROR],
    // A missing ACK adds nothing to a passive node's TEC, so it never leads to bus-off.
    StAck: ['StAckDelimiter', 'StAckLate', 'StAckSecond', ...ERROR_FLAG],
    StAckLate: ['StAckSecond', ...ERROR_FLAG],
    StAckSecond: ['StEof', 'StAckDelimiter'],
    StAckDelimiter: ['StEof', ...ERROR],
    // An overload flag is dominant in either error state.
    StEof: ['StIntermission', ...ERROR],
    StIntermission: ['StIdle', 'StSuspend', 'StBaseId', 'StDominantFlag'],
    StSuspend: ['StIdle', 'StBaseId'],
    StDominantFlag: ['StFlagEnd', 'StPassiveFlag', ...BUS_OFF],
    StPassiveFlag: ['StFlagEnd', ...BUS_OFF],
    StFlagEnd: ['StDelimiter', ...BUS_OFF],
    StDelimiter: ['StIntermission', ...ERROR],
    StBusOff: ['StRecover'],
    StRecover: ['StIdle'],
  },
};

const BIT_TIMING: StateMachine = {
  module: 'canfd_bit_timing',
  register: 'state_q',
  reset: { signal: 'rst_ni', activeLow: true, state: 'StSync' },
  arcs: { StSync: ['StPhase1'], StPhase1: ['StPhase2'], StPhase2: ['StSync', 'StPhase1'] },
};

const TX_SCHEDULER: StateMachine = {
  module: 'canfd_tx_scheduler',
  register: 'state_q',
  reset: { signal: 'clear_i', activeLow: false, state: 'StIdle' },
  arcs: {
    StIdle: ['StScan'],
    StScan: ['StPost'],
    StPost: ['StAwaitReply'],
    StAwaitReply: ['StSettle'],
    StSettle: ['StWithdraw'],
    StWithdraw: ['StIdle'],
  },
};

const STORE: StateMachine = {
  module: 'canfd_store',
  register: 'state_q',
  reset: { signal: 'enable_i', activeLow: true, state: 'StIdle' },
  arcs: {
    StIdle: ['StCopy', 'StReadDlc'],
    StCopy: ['StIdle'],
    StReadDlc: ['StReadId'],
    StReadId: ['StWriteDlc'],
    StWriteDlc: ['StWriteId'],
    StWriteId: ['StIdle'],
  },
};

export const CORE_COVERAGE: CoverageOptions = {
  reset: { signal: 'u_core.clear', activeLow: false },
  stateMachines: [PROTOCOL, BIT_TIMING, TX_SCHEDULER, STORE],
};

/** Beside `canfd.f`, so that a copy of the RTL takes its waivers along. */
export const WAIVER_FILE = 'coverage-waivers.json';

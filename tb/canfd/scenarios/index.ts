import { exampleScenario } from '../example.js';
import type { Scenario } from '../scenario.js';
import { BARE_METAL_SCENARIOS } from './drivers/bare-metal.js';
import { LINUX_SCENARIOS } from './drivers/linux.js';
import { QEMU_SCENARIOS } from './drivers/qemu.js';
import { ERRATA_SCENARIOS } from './errata/index.js';
import { BUS_OFF_SCENARIOS } from './modes/bus-off.js';
import { OFF_THE_BUS_SCENARIOS } from './modes/off-the-bus.js';
import { OPERATING_MODE_SCENARIOS } from './modes/operating-modes.js';
import { RESET_SCENARIOS } from './modes/resets.js';
import { SLEEP_SCENARIOS } from './modes/sleep.js';
import { lastBitsOfFrame, noiseBursts, stuckDominant } from './network/disturbed.js';
import { oscillatorError, propagationDelay, transceiverAsymmetry } from './network/physical.js';
import { BIT_RATE_SCENARIOS } from './protocol/bit-rates.js';
import { TDC_SCENARIOS } from './protocol/delay-compensation.js';
import { earlyEcho } from './protocol/early-echo.js';
import { errorLadder } from './protocol/error-ladder.js';
import { ERROR_SCENARIOS } from './protocol/errors.js';
import { EVERY_ERROR_SCENARIOS } from './protocol/every-error.js';
import { FAULT_CONFINEMENT_SCENARIOS } from './protocol/fault-confinement.js';
import { FRAME_CORNER_SCENARIOS } from './protocol/frame-corners.js';
import { FRAME_SCENARIOS } from './protocol/frames.js';
import { PHASE_ERROR_SCENARIOS } from './protocol/phase-errors.js';
import { SAMPLE_POINT_SCENARIOS, SYNCHRONISATION_SCENARIOS } from './protocol/synchronisation.js';
import { randomTraffic } from './random-traffic.js';
import { ELEMENT_SCENARIOS } from './receive/elements.js';
import { FIFO_SCENARIOS } from './receive/fifo-rings.js';
import { FULL_LOAD_SCENARIOS } from './receive/full-load.js';
import { MAILBOX_SCENARIOS } from './receive/mailboxes.js';
import { MATCHING_SCENARIOS } from './receive/matching.js';
import { RX_RACE_SCENARIOS } from './receive/races.js';
import { ACCESS_SCENARIOS } from './registers/access.js';
import { HOST_BUS_SCENARIOS } from './registers/host-bus.js';
import { INTERRUPT_SCENARIOS } from './registers/interrupts.js';
import { MEMORY_SCENARIOS } from './registers/memory.js';
import { TIMESTAMP_SCENARIOS } from './registers/timestamps.js';
import { CANCEL_SCENARIOS } from './transmit/cancel.js';
import { EVENT_SCENARIOS } from './transmit/events.js';
import { TX_RACE_SCENARIOS } from './transmit/races.js';
import { REQUEST_SCENARIOS } from './transmit/requests.js';
import { RESULT_SCENARIOS } from './transmit/results.js';
import { cancelOfRunnerUp } from './transmit/runner-up.js';

/**
 * Every scenario of `canbench verify`. The protocol comes first, since all others rest on it. A
 * misplaced sample point upsets most of them, but only the first two can name it.
 */
export const SCENARIOS: readonly Scenario[] = [
  ...SAMPLE_POINT_SCENARIOS,
  ...FRAME_SCENARIOS,
  ...SYNCHRONISATION_SCENARIOS,
  ...PHASE_ERROR_SCENARIOS,
  ...BIT_RATE_SCENARIOS,
  ...FRAME_CORNER_SCENARIOS,
  ...ERROR_SCENARIOS,
  ...FAULT_CONFINEMENT_SCENARIOS,
  errorLadder,
  ...TDC_SCENARIOS,
  ...EVERY_ERROR_SCENARIOS,
  earlyEcho,

  ...REQUEST_SCENARIOS,
  ...EVENT_SCENARIOS,
  ...CANCEL_SCENARIOS,
  ...RESULT_SCENARIOS,
  ...TX_RACE_SCENARIOS,
  cancelOfRunnerUp,

  ...ELEMENT_SCENARIOS,
  ...MATCHING_SCENARIOS,
  ...FIFO_SCENARIOS,
  ...MAILBOX_SCENARIOS,
  ...RX_RACE_SCENARIOS,
  ...FULL_LOAD_SCENARIOS,

  ...OPERATING_MODE_SCENARIOS,
  ...SLEEP_SCENARIOS,
  ...BUS_OFF_SCENARIOS,
  ...RESET_SCENARIOS,
  ...OFF_THE_BUS_SCENARIOS,

  ...ACCESS_SCENARIOS,
  ...MEMORY_SCENARIOS,
  ...HOST_BUS_SCENARIOS,
  ...TIMESTAMP_SCENARIOS,
  ...INTERRUPT_SCENARIOS,

  randomTraffic,
  ...ERRATA_SCENARIOS,
  ...LINUX_SCENARIOS,
  ...BARE_METAL_SCENARIOS,
  ...QEMU_SCENARIOS,
  exampleScenario,
  oscillatorError,
  propagationDelay,
  transceiverAsymmetry,
  lastBitsOfFrame,
  noiseBursts,
  stuckDominant,
];

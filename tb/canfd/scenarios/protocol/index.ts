import type { Scenario } from '../../scenario.js';
import { BIT_RATE_SCENARIOS } from './bit-rates.js';
import { TDC_SCENARIOS } from './delay-compensation.js';
import { earlyEcho } from './early-echo.js';
import { errorLadder } from './error-ladder.js';
import { ERROR_SCENARIOS } from './errors.js';
import { EVERY_ERROR_SCENARIOS } from './every-error.js';
import { FAULT_CONFINEMENT_SCENARIOS } from './fault-confinement.js';
import { FRAME_CORNER_SCENARIOS } from './frame-corners.js';
import { FRAME_SCENARIOS } from './frames.js';
import { PHASE_ERROR_SCENARIOS } from './phase-errors.js';
import { SAMPLE_POINT_SCENARIOS, SYNCHRONISATION_SCENARIOS } from './synchronisation.js';

/** A misplaced sample point upsets most of the others too, but only the first two can name it. */
export const PROTOCOL_SCENARIOS: readonly Scenario[] = [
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
];

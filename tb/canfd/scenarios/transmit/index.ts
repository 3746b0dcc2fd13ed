import type { Scenario } from '../../scenario.js';
import { CANCEL_SCENARIOS } from './cancel.js';
import { EVENT_SCENARIOS } from './events.js';
import { RACE_SCENARIOS } from './races.js';
import { REQUEST_SCENARIOS } from './requests.js';
import { RESULT_SCENARIOS } from './results.js';
import { cancelOfRunnerUp } from './runner-up.js';

export const TRANSMIT_SCENARIOS: readonly Scenario[] = [
  ...REQUEST_SCENARIOS,
  ...EVENT_SCENARIOS,
  ...CANCEL_SCENARIOS,
  ...RESULT_SCENARIOS,
  ...RACE_SCENARIOS,
  cancelOfRunnerUp,
];

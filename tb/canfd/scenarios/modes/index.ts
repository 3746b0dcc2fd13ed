import type { Scenario } from '../../scenario.js';
import { BUS_OFF_SCENARIOS } from './bus-off.js';
import { OFF_THE_BUS_SCENARIOS } from './off-the-bus.js';
import { OPERATING_MODE_SCENARIOS } from './operating-modes.js';
import { RESET_SCENARIOS } from './resets.js';
import { SLEEP_SCENARIOS } from './sleep.js';

export const MODES_SCENARIOS: readonly Scenario[] = [
  ...OPERATING_MODE_SCENARIOS,
  ...SLEEP_SCENARIOS,
  ...BUS_OFF_SCENARIOS,
  ...RESET_SCENARIOS,
  ...OFF_THE_BUS_SCENARIOS,
];

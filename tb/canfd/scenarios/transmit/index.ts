import type { Scenario } from '../../scenario.js';

export const TRANSMIT_SCENARIOS: readonly Scenario[] = [];

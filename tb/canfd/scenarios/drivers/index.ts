import type { Scenario } from '../../scenario.js';

export const DRIVERS_SCENARIOS: readonly Scenario[] = [];

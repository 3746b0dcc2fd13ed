import type { Scenario } from '../../scenario.js';

export const MODES_SCENARIOS: readonly Scenario[] = [];

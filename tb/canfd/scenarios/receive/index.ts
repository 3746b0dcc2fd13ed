import type { Scenario } from '../../scenario.js';

export const RECEIVE_SCENARIOS: readonly Scenario[] = [];

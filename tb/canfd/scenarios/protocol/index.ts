import type { Scenario } from '../../scenario.js';

export const PROTOCOL_SCENARIOS: readonly Scenario[] = [];

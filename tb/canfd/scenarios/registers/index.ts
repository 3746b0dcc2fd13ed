import type { Scenario } from '../../scenario.js';

export const REGISTERS_SCENARIOS: readonly Scenario[] = [];

import type { Scenario } from '../../scenario.js';

export const ERRATA_SCENARIOS: readonly Scenario[] = [];

import { exampleScenario } from '../../example.js';
import type { Scenario } from '../../scenario.js';

export const NETWORK_SCENARIOS: readonly Scenario[] = [exampleScenario];

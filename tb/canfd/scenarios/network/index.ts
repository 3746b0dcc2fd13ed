import { exampleScenario } from '../../example.js';
import type { Scenario } from '../../scenario.js';
import { lastBitsOfFrame, noiseBursts, stuckDominant } from './disturbed.js';
import { oscillatorError, propagationDelay, transceiverAsymmetry } from './physical.js';

export const NETWORK_SCENARIOS: readonly Scenario[] = [
  exampleScenario,
  oscillatorError,
  propagationDelay,
  transceiverAsymmetry,
  lastBitsOfFrame,
  noiseBursts,
  stuckDominant,
];

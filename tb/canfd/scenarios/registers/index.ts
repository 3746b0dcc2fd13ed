import type { Scenario } from '../../scenario.js';
import { ACCESS_SCENARIOS } from './access.js';
import { HOST_BUS_SCENARIOS } from './host-bus.js';
import { INTERRUPT_SCENARIOS } from './interrupts.js';
import { MEMORY_SCENARIOS } from './memory.js';
import { TIMESTAMP_SCENARIOS } from './timestamps.js';

export const REGISTERS_SCENARIOS: readonly Scenario[] = [
  ...ACCESS_SCENARIOS,
  ...MEMORY_SCENARIOS,
  ...HOST_BUS_SCENARIOS,
  ...TIMESTAMP_SCENARIOS,
  ...INTERRUPT_SCENARIOS,
];

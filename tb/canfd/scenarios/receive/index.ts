import type { Scenario } from '../../scenario.js';
import { ELEMENT_SCENARIOS } from './elements.js';
import { FIFO_SCENARIOS } from './fifo-rings.js';
import { FULL_LOAD_SCENARIOS } from './full-load.js';
import { MAILBOX_SCENARIOS } from './mailboxes.js';
import { MATCHING_SCENARIOS } from './matching.js';
import { RACE_SCENARIOS } from './races.js';

export const RECEIVE_SCENARIOS: readonly Scenario[] = [
  ...ELEMENT_SCENARIOS,
  ...MATCHING_SCENARIOS,
  ...FIFO_SCENARIOS,
  ...MAILBOX_SCENARIOS,
  ...RACE_SCENARIOS,
  ...FULL_LOAD_SCENARIOS,
];

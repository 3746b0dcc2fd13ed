import type { Scenario } from '../scenario.js';
import { DRIVERS_SCENARIOS } from './drivers/index.js';
import { ERRATA_SCENARIOS } from './errata/index.js';
import { MODES_SCENARIOS } from './modes/index.js';
import { NETWORK_SCENARIOS } from './network/index.js';
import { PROTOCOL_SCENARIOS } from './protocol/index.js';
import { randomTraffic } from './random-traffic.js';
import { RECEIVE_SCENARIOS } from './receive/index.js';
import { REGISTERS_SCENARIOS } from './registers/index.js';
import { TRANSMIT_SCENARIOS } from './transmit/index.js';

/** Every scenario of `canbench verify`. The protocol comes first, since all others rest on it. */
export const SCENARIOS: readonly Scenario[] = [
  ...PROTOCOL_SCENARIOS,
  ...TRANSMIT_SCENARIOS,
  ...RECEIVE_SCENARIOS,
  ...MODES_SCENARIOS,
  ...REGISTERS_SCENARIOS,
  randomTraffic,
  ...ERRATA_SCENARIOS,
  ...DRIVERS_SCENARIOS,
  ...NETWORK_SCENARIOS,
];

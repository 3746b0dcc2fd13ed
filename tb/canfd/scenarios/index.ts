import type { Scenario } from '../scenario.js';
import { randomTraffic } from './random-traffic.js';

/** Every scenario of `canbench verify`, in the order in which they run. */
export const SCENARIOS: readonly Scenario[] = [randomTraffic];

import type { Workload } from '../workload.js';
import { BURST_MEMORY, BURSTS, PICORV32, STREAM } from './buses.js';
import { COVERAGE } from './coverage.js';
import { AXI, CLOCKS, directed, EDGES, LOOPBACK } from './directed.js';
import { FIRMWARE } from './firmware.js';
import { IBEX } from './ibex.js';
import { RANDOM_TRAFFIC } from './random-traffic.js';
import { REGRESSION, SHORT_REGRESSION } from './regression.js';
import { RERUN } from './rerun.js';
import { MANY_SEEDS } from './seeds.js';
import { PICORV32_WITH_WAVES, waves } from './waves.js';

export const WORKLOADS: readonly Workload[] = [
  ...[CLOCKS, EDGES, AXI, LOOPBACK].map(directed),
  FIRMWARE,
  RANDOM_TRAFFIC,
  SHORT_REGRESSION,
  REGRESSION,
  RERUN,
  IBEX,
  ...[PICORV32, STREAM, BURSTS].map(directed),
  waves(PICORV32_WITH_WAVES),
  COVERAGE,
  BURST_MEMORY,
  MANY_SEEDS,
];

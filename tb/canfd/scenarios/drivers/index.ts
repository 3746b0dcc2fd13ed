import type { Scenario } from '../../scenario.js';
import { BARE_METAL_SCENARIOS } from './bare-metal.js';
import { LINUX_SCENARIOS } from './linux.js';
import { QEMU_SCENARIOS } from './qemu.js';

export const DRIVERS_SCENARIOS: readonly Scenario[] = [
  ...LINUX_SCENARIOS,
  ...BARE_METAL_SCENARIOS,
  ...QEMU_SCENARIOS,
];

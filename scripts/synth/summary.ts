// Holds the results against the limits, and lays them out as a table.
import { type CoreParameters, DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { MESSAGE_MEMORIES, type XilinxSize } from './resources.js';
import { CLOCKS, type ClockName, type Crossing, type RoutedDesign } from './timing.js';

interface Target {
  readonly tools: readonly string[];
  readonly memoriesOutsideBlockRam: readonly string[];
}

export interface Results {
  readonly parameters: CoreParameters;
  readonly xilinx: Target & XilinxSize;
  readonly ecp5?: Target & RoutedDesign & { readonly device: string };
}

export interface Summary extends Results {
  readonly version: 1;
  readonly passed: boolean;
  readonly failures: readonly string[];
}

interface Row {
  readonly name: string;
  readonly value: string;
  readonly limit?: string;
  readonly failed?: boolean;
}

const MOST_DEFAULT_LUTS = 2500;
const LEAST_MHZ: Readonly<Record<ClockName, number>> = {
  host: 80,
  can_clk: 80,
  can_clk_x2: 160,
};

/** The two CAN clocks share edges; a path to or from the host may take a period at 80 MHz. */
function mostDelayNs({ from, to }: Crossing): number {
  return 1000 / (from === 'host' || to === 'host' ? LEAST_MHZ.can_clk : LEAST_MHZ.can_clk_x2);
}

function count(name: string, value: number, most?: number): Row {
  const row = { name, value: String(value) };
  return most === undefined ? row : { ...row, limit: `at most ${most}`, failed: value > most };
}

function memoryRow(family: string, { memoriesOutsideBlockRam: outside }: Target): Row {
  const inside = MESSAGE_MEMORIES.length - outside.length;
  return {
    name: `${family} memories in block RAM`,
    value: String(inside),
    limit: outside.length > 0 ? `lacks ${outside.join(', ')}` : `all ${inside}`,
    failed: outside.length > 0,
  };
}

function ecp5Rows(ecp5: NonNullable<Results['ecp5']>): Row[] {
  return [
    count('ECP5 LUTs', ecp5.luts),
    count('ECP5 flip-flops', ecp5.flipFlops),
    count('ECP5 block RAMs (18 Kbit)', ecp5.blockRams),
    memoryRow('ECP5', ecp5),
    ...CLOCKS.map((clock) => ({
      name: `ECP5 ${clock === 'host' ? 'host clock' : clock}`,
      value: `${ecp5.maxMHz[clock].toFixed(1)} MHz`,
      limit: `at least ${LEAST_MHZ[clock]}`,
      failed: ecp5.maxMHz[clock] < LEAST_MHZ[clock],
    })),
    ...ecp5.crossings.map((crossing) => ({
      name: `ECP5 ${crossing.from} to ${crossing.to}`,
      value: `${crossing.delayNs.toFixed(2)} ns`,
      limit: `at most ${mostDelayNs(crossing)}`,
      failed: crossing.delayNs > mostDelayNs(crossing),
    })),
  ];
}

function rowsOf({ parameters, xilinx, ecp5 }: Results): Row[] {
  const isDefault = Object.entries(DEFAULT_PARAMETERS).every(
    ([name, value]) => parameters[name as keyof CoreParameters] === value,
  );
  return [
    count('Xilinx LUTs', xilinx.luts, isDefault ? MOST_DEFAULT_LUTS : undefined),
    count('  logic', xilinx.logicLuts),
    count('  inverters', xilinx.inverters),
    count('  LUT RAM', xilinx.memoryLuts),
    count('Xilinx flip-flops', xilinx.flipFlops),
    count('Xilinx latches', xilinx.latches, 0),
    count('Xilinx block RAMs (36 Kbit)', xilinx.blockRams),
    memoryRow('Xilinx', xilinx),
    ...(ecp5 ? ecp5Rows(ecp5) : []),
  ];
}

export function summarise(results: Results): Summary {
  const failed = rowsOf(results).filter((row) => row.failed);
  const failures = failed.map(({ name, value, limit }) => `${name}: ${value} (${limit})`);
  return { version: 1, passed: failures.length === 0, failures, ...results };
}

export function formatTable(results: Results): string {
  const lines = rowsOf(results).map(({ name, value, limit, failed }) => {
    const verdict = limit ? `  ${failed ? 'FAIL' : 'ok  '}  ${limit}` : '';
    return `${name.padEnd(30)}${value.padStart(10)}${verdict}`;
  });
  return lines.join('\n');
}

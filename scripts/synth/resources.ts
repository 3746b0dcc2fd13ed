// Counts what a synthesised netlist uses.
import { UsageError } from '../../tb/base/usage-error.js';

type Cells = Readonly<Record<string, { readonly type: string }>>;

export interface XilinxSize {
  /** The sum of the next three. */
  readonly luts: number;
  readonly logicLuts: number;
  readonly inverters: number;
  readonly memoryLuts: number;
  readonly flipFlops: number;
  readonly latches: number;
  /** In tiles of 36 Kbit. */
  readonly blockRams: number;
}

export const MESSAGE_MEMORIES = [
  'u_core.u_buffers.u_message_ram.u_ram',
  'u_core.u_buffers.u_scan_ram',
  'u_core.u_tx_ram',
  'u_core.u_stage_ram',
] as const;

const BLOCK_RAM = /^(RAMB(18|36)E1|DP16KD|PDPW16KD|\$__XILINX_BLOCKRAM_\w+)$/;

type Resource = Exclude<keyof XilinxSize, 'luts'>;

const COSTS: readonly [type: RegExp, resource: Resource | undefined, amount: number][] = [
  [/^LUT[1-6]$/, 'logicLuts', 1],
  [/^INV$/, 'inverters', 1],
  [/^(SRL16E|SRLC32E|RAM(32|64)X1S)$/, 'memoryLuts', 1],
  [/^(RAM(32|64)X1D|RAM128X1S)$/, 'memoryLuts', 2],
  [/^(RAM(32|64)M|RAM128X1D|RAM256X1S)$/, 'memoryLuts', 4],
  [/^FD[CPRS]E(_1)?$/, 'flipFlops', 1],
  [/^LD(C|P|CP)E$/, 'latches', 1],
  [/^RAMB18E1$/, 'blockRams', 0.5],
  [/^RAMB36E1$/, 'blockRams', 1],
  [/^(CARRY4|MUXF[78]|\$scopeinfo)$/, undefined, 0],
];

export function xilinxSize(cells: Cells): XilinxSize {
  const size = {
    logicLuts: 0,
    inverters: 0,
    memoryLuts: 0,
    flipFlops: 0,
    latches: 0,
    blockRams: 0,
  };
  for (const { type } of Object.values(cells)) {
    const cost = COSTS.find(([pattern]) => pattern.test(type));
    // Skipping it would make the core look smaller than it is.
    if (!cost) throw new UsageError(`The size of a ${type} cell is unknown.`);
    const [, resource, amount] = cost;
    if (resource) size[resource] += amount;
  }
  return { luts: size.logicLuts + size.inverters + size.memoryLuts, ...size };
}

export function memoriesOutsideBlockRam(cells: Cells): string[] {
  const blocks = Object.keys(cells).filter((name) => BLOCK_RAM.test(cells[name].type));
  return MESSAGE_MEMORIES.filter((memory) => !blocks.some((name) => name.startsWith(`${memory}.`)));
}

// The core as a flat netlist of word-level cells, and the same with faults in it, both from Yosys.
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import { Cache, hashFile, hashOf } from '../compile/cache/cache.js';
import type { Request } from '../compile/request.js';
import { runTool, withCore } from '../compile/toolchain/run-tool.js';
import { SELECT_PLUSARG } from '../project/simulate-mutant.js';

/** The number of a net, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

export interface Cell {
  readonly type: string;
  readonly attributes: { readonly src?: string };
  readonly port_directions: Record<string, 'input' | 'output'>;
  readonly connections: Record<string, Bit[]>;
}

export interface Net {
  readonly bits: Bit[];
  readonly offset?: number;
  readonly attributes: { readonly src?: string };
}

export interface Netlist {
  readonly ports: Record<string, { direction: 'input' | 'output'; bits: Bit[] }>;
  readonly cells: Record<string, Cell>;
  readonly netnames: Record<string, Net>;
}

export interface Elaborated {
  readonly netlist: Netlist;
  /** The cache's folder that holds it. */
  readonly folder: string;
}

/** One bit of a cell's port, and what becomes of it. */
export interface Fault {
  readonly cell: string;
  readonly port: string;
  readonly bit: number;
  readonly mode: 'inv' | 'const0' | 'const1';
}

export const MAX_ID = 2 ** 16 - 1;
/** What the netlist's source positions call the RTL's folder. */
export const RTL_LINK = 'rtl';

// Enables and resets stay the multiplexers that the source describes, each with its line.
const OPTIMISE = 'opt -fine -mux_undef -nodffe -nosdff';

export async function yosysVersion(): Promise<string> {
  const { ok, stdout } = await runTool('yosys', ['-V']);
  if (ok) return stdout.trim();
  throw new UsageError('Yosys does not run. Install it with: sudo apt-get install yosys');
}

/** Runs a script that writes to `out/`, unless the cache has its result. Gives that result's folder. */
async function cachedYosys(
  inputs: { readonly folder: string; readonly hash: string; readonly link: string },
  script: readonly string[],
): Promise<string> {
  const cache = new Cache();
  const entry = join(cache.root, 'netlists', hashOf([inputs.hash, script, await yosysVersion()]));
  if (existsSync(entry)) return entry;
  await cache.withScratch(async (scratch) => {
    // Through the link, the script never sees a path that it would have to quote.
    symlinkSync(inputs.folder, join(scratch, inputs.link));
    mkdirSync(join(scratch, 'out'));
    writeFileSync(join(scratch, 'script.ys'), script.join('\n'));
    const { ok, errors } = await withCore(() => runTool('yosys', ['-q', 'script.ys'], scratch));
    if (!ok) throw new UsageError(`Yosys failed: ${/^.*ERROR.*$/m.exec(errors)?.[0] ?? errors}`);
    await cache.publish(join(scratch, 'out'), entry);
  });
  return entry;
}

export async function elaborate({ files, settings }: Request, rtl: string): Promise<Elaborated> {
  const sources = files.map((file) => `"${RTL_LINK}/${relative(rtl, file)}"`);
  const changes = settings.map((setting) => setting.replace(/^-G(\w+)=/, '-chparam $1 '));
  const hash = hashOf(files.map(hashFile));
  const folder = await cachedYosys({ folder: rtl, hash, link: RTL_LINK }, [
    `read_verilog -sv -defer ${sources.join(' ')}`,
    `hierarchy -check -top canfd ${changes.join(' ')}`,
    'rename -top canfd',
    'proc -norom',
    'chformal -remove',
    'memory_collect',
    // A cell would otherwise inherit the positions of all the instances around it.
    'setattr -unset src t:* t:$* %d t:$paramod*',
    'flatten',
    OPTIMISE,
    'wreduce',
    OPTIMISE,
    'write_json out/core.json',
    'write_rtlil out/core.il',
  ]);
  const { modules } = JSON.parse(readFileSync(join(folder, 'core.json'), 'utf8'));
  return { netlist: modules.canfd, folder };
}

/** Writes one Verilog file that holds all the faults, each under its id, and gives its path. */
export async function plantFaults(
  { folder }: Elaborated,
  faults: readonly (Fault & { readonly id: number })[],
): Promise<string> {
  const planted = await cachedYosys({ folder, hash: folder, link: 'in' }, [
    'read_rtlil in/core.il',
    ...faults.map(
      ({ id, mode, cell, port, bit }) =>
        `mutate -ctrl mutant 16 ${id} -mode ${mode} -module canfd -cell ${cell} -port ${port} -portbit ${bit}`,
    ),
    // Verilator evaluates all that depends on an input at every step, and a register only once.
    'delete -port canfd/mutant',
    'setattr -set keep 1 canfd/mutant',
    'opt_clean -purge',
    'splitnets -driver w:* w:mutant %d',
    'write_verilog -noattr out/core.v',
  ]);
  const select = `if (!$value$plusargs("${SELECT_PLUSARG}=%d", mutant)) $stop`;
  const verilog = readFileSync(join(planted, 'core.v'), 'utf8')
    .replace('wire [15:0] mutant;', () => `reg [15:0] mutant;\n  initial ${select};`)
    // Verilator would assert that one label matches, and so find faults that no scenario does.
    .replaceAll('// synopsys parallel_case', '');
  return new Cache().keepText('canfd_mutants.v', verilog);
}

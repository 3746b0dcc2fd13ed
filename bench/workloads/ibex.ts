// From an edit of Ibex's ALU to the first result of a test, in projects that have built it before.
import { randomInt } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cpuFolder } from '../../scripts/cpus/packages.js';
import { findToolchain } from '../../tb/compile/index.js';
import { findProgram } from '../../tb/compile/toolchain/toolchain.js';
import { BENCH_DIR } from '../designs.js';
import { type Program, runProgram } from '../program.js';
import {
  type Context,
  entryOf,
  type Runner,
  type Workload,
  WrongResult,
  withoutCpp,
} from '../workload.js';
import { canbenchProject } from './rerun.js';

const FILES = join(BENCH_DIR, 'ibex');
const ALU = 'rtl/ibex_alu.sv';
const XOR = 'operand_a_i ^ bwlogic_operand_b';
/** `li x1, -1`, `xor x2, x1, x1`, `sw x2, 0(x0)` and `j .`: it stores 0, or the mask of an edit. */
const PROGRAM = [0xfff0_0093, 0x0010_c133, 0x0020_2023, 0x0000_006f];
const STORED = /^stored (\d+)\.$/m;
/** Only the ports are public, and the C++ is split so that ccache can reuse parts of it. */
const TUNED_FLAGS = ['--no-public-flat-rw', join(FILES, 'ports.vlt'), '--output-split', '10000'];

/** The sources of docs/bench/real-designs.md, with a copy of `rtl/` to edit. */
function addIbex(project: string, cpu: string): void {
  const prim = join(cpu, 'vendor/lowrisc_ip/ip/prim');
  const wrappers = join(cpu, 'dv/uvm/core_ibex/common/prim');
  const macros = join(cpu, 'vendor/lowrisc_ip/dv/sv/dv_utils');
  const packages = ['cipher', 'count', 'mubi', 'ram_1p', 'secded', 'util'];
  const sources = [
    ...packages.map((name) => `${prim}/rtl/prim_${name}_pkg.sv`),
    ...[`${wrappers}/prim_pkg.sv`, 'rtl/ibex_pkg.sv', 'rtl/ibex_top.sv'],
  ];
  const includeDirs = [`${prim}/rtl`, `${prim}_generic/rtl`, wrappers, macros, 'rtl'];
  const settings = { sources, includeDirs, program: PROGRAM };
  cpSync(join(cpu, 'rtl'), join(project, 'rtl'), { recursive: true });
  writeFileSync(join(project, 'ibex.json'), JSON.stringify(settings));
}

async function runnerOf(program: Program & { cwd: string }): Promise<Runner> {
  const cpu = await cpuFolder('ibex');
  addIbex(program.cwd, cpu);
  const alu = readFileSync(join(cpu, ALU), 'utf8');
  const run = async () => {
    // Drawn anew, so that no cache has seen the edit.
    const mask = randomInt(1, 2 ** 32);
    const edited = alu.replace(XOR, `(${XOR}) + (operand_a_i & 32'd${mask})`);
    writeFileSync(join(program.cwd, ALU), edited);
    const start = performance.now();
    let end = 0;
    const output = await runProgram(program, (text) => {
      if (STORED.test(text)) end ||= performance.now();
    });
    const stored = STORED.exec(output)?.[1] ?? 'nothing';
    if (stored !== `${mask}`)
      throw new WrongResult(`the edited Ibex stored ${stored}, not ${mask}`);
    return { seconds: (end - start) / 1000 };
  };
  await run();
  return { count: 1, run };
}

function canbenchRunner(context: Context): Promise<Runner> {
  const cwd = canbenchProject('ibex-canbench', context);
  cpSync(join(FILES, 'script.ts.in'), join(cwd, 'script.ts'));
  context.onProgress('Building Ibex with canbench');
  const env = { CANBENCH_BACKEND: 'native', WAVES: undefined };
  const args = ['--import=canbench', '--import=tsx', 'script.ts'];
  return runnerOf({ command: process.execPath, args, cwd, env });
}

/** Left alone, the runner makes every signal public, and compiles Verilator's runtime again. */
async function cocotbRunner(context: Context, isTuned: boolean): Promise<Runner> {
  if (isTuned && !findProgram('ccache')) throw new Error('it needs ccache');
  await context.peers.setUpCocotb();
  const { verilator } = await findToolchain();
  const cwd = join(context.folder, isTuned ? 'ibex-cocotb-tuned' : 'ibex-cocotb');
  mkdirSync(cwd, { recursive: true });
  for (const name of ['run.py', 'test_ibex.py']) cpSync(join(FILES, name), join(cwd, name));
  const python = context.peers.python('run.py', ...(isTuned ? TUNED_FLAGS : []));
  const env = {
    ...python.env,
    VERILATOR_ROOT: verilator.root,
    PATH: `${dirname(verilator.command)}:${process.env.PATH}`,
    OBJCACHE: isTuned ? 'ccache' : '',
    CCACHE_DIR: join(cwd, 'ccache'),
  };
  context.onProgress(`Building Ibex with cocotb's runner${isTuned ? ' and ccache' : ''}`);
  return runnerOf({ ...python, cwd, env });
}

export const IBEX: Workload = {
  id: 'ibex',
  title: 'Ibex, from an edit of the RTL to the first result',
  mostRounds: 3,
  comparisons: [
    { of: 'native', to: 'cocotb', target: 2 },
    { of: 'native', to: 'tuned-cocotb' },
  ],
  leftOut: { wasm: 'it times the default back end', ...withoutCpp('it compares two flows') },
  entries: (context) => [
    entryOf('native', () => canbenchRunner(context)),
    entryOf('cocotb', () => cocotbRunner(context, false)),
    {
      ...entryOf('cocotb', () => cocotbRunner(context, true)),
      name: 'tuned-cocotb',
      label: 'tuned cocotb',
    },
  ],
};

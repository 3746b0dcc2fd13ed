// The tools that all sides share, and the programs of those that are not canbench.
import { join } from 'node:path';
import { NEWEST_VERILATOR } from '../scripts/newest-verilator.js';
import { PythonPackage } from '../scripts/python-package.js';
import { type CompileOptions, findToolchain } from '../tb/compile/index.js';
import { releaseOf } from '../tb/compile/toolchain/verilator-versions.js';
import type { Port } from '../tb/sim/index.js';
import { BENCH_DIR } from './designs.js';
import { once } from './once.js';
import { buildPeer, type Wrapping } from './peer-build.js';
import { type Program, runProgram } from './program.js';
import { type CppSide, SIDE_LABELS } from './workload.js';

const COCOTB_PACKAGES = ['cocotb==2.1.0', 'cocotbext-axi==0.1.28'];
const COCOTB = new PythonPackage('cocotb', ...COCOTB_PACKAGES);
const OLDEST_VERILATOR_FOR_COCOTB = 5.036;

async function verilatorVersion(): Promise<number> {
  const toolchain = await findToolchain().catch(() => undefined);
  return toolchain ? releaseOf(toolchain.verilator.version) : 0;
}

/** Chooses the Verilator for this process and all that it starts. */
export async function chooseVerilator(
  needsCocotb: boolean,
  note: (message: string) => void,
): Promise<void> {
  const isChosen = Boolean(process.env.VERILATOR || process.env.VERILATOR_ROOT);
  if (isChosen) await findToolchain();
  if (isChosen && !needsCocotb) return;
  if ((await verilatorVersion()) >= OLDEST_VERILATOR_FOR_COCOTB) return;
  if (isChosen) note('The chosen Verilator is too old for cocotb, so all sides get the newest');
  try {
    if (await NEWEST_VERILATOR.install()) Object.assign(process.env, NEWEST_VERILATOR.env);
    else note(NEWEST_VERILATOR.whyMissing);
  } catch (error) {
    note(`The newest Verilator could not be installed: ${(error as Error).message}`);
  }
}

/** cocotb would make every signal public, which stops Verilator from optimising. */
function publicPorts(top: string, ports: readonly Port[]): string {
  const lines = ports.map(({ name, direction }) => {
    const access = direction === 'output' ? 'public_flat_rd' : 'public_flat_rw';
    return `${access} -module "${top}" -var "${name}"\n`;
  });
  return `\`verilator_config\n${lines.join('')}`;
}

export class Peers {
  /** Python's and cocotb's, once they are set up. */
  readonly versions: string[] = [];
  private readonly builds = new Map<string, Promise<string>>();

  constructor(
    private readonly folder: string,
    private readonly onProgress: (message: string) => void,
  ) {}

  /** The path of a hand-written harness. `main` is its file in cpp/, which serves both sides. */
  async cppHarness(
    design: CompileOptions,
    side: CppSide,
    main = `${design.top}.cpp`,
  ): Promise<string> {
    const portLine = ({ name, direction }: Port) => `PORT(${name}, ${direction === 'output'})\n`;
    const folder = await this.build(design, {
      name: SIDE_LABELS[side],
      main: join(BENCH_DIR, 'cpp', main),
      files: (ports) => ({ 'ports.inc': ports.map(portLine).join('') }),
      isTuned: side === 'tuned',
      cxxFlags: ['-DVL_TIME_CONTEXT'],
    });
    return join(folder, design.top);
  }

  /** The program that runs cocotb's workloads on a design. */
  async cocotb(design: CompileOptions): Promise<Program> {
    const { libraries, share } = await this.setUpCocotb();
    const folder = await this.build(design, {
      name: 'cocotb',
      main: join(share, 'lib/verilator/verilator.cpp'),
      files: (ports) => ({ 'ports.vlt': publicPorts(design.top, ports) }),
      runtime: ['verilated_vpi.cpp', 'verilated_dpi.cpp'],
      verilatorFlags: ['--vpi'],
      linkFlags: [`-Wl,-rpath,${libraries}`, `-L${libraries}`, '-lcocotbvpi_verilator'],
    });
    return this.python(join(BENCH_DIR, 'cocotb/run.py'), folder, design.top);
  }

  readonly setUpCocotb = once(async () => {
    if ((await verilatorVersion()) < OLDEST_VERILATOR_FOR_COCOTB) {
      throw new Error(`cocotb needs Verilator ${OLDEST_VERILATOR_FOR_COCOTB} or newer`);
    }
    await COCOTB.install();
    const ask = async (...args: string[]) => (await runProgram(this.python(...args))).trim();
    const setting = (name: string) => ask('-m', 'cocotb_tools.config', name);
    await setting('--libpython').catch(() => {
      throw new Error("cocotb needs Python's shared library; Debian has it in libpython3-dev");
    });
    const packages = COCOTB_PACKAGES.map((name) => name.replace('==', ' '));
    this.versions.push(await ask('--version'), ...packages);
    return { libraries: await setting('--lib-dir'), share: await setting('--share') };
  });

  /** cocotb's Python, without the settings of the user's shell that would slow it down. */
  python(...args: string[]): Program {
    const unwanted = Object.keys(process.env).filter((name) =>
      /^(PYTHON|COCOTB_|GPI_|(WAVES|GUI)$)/.test(name),
    );
    const env = {
      ...Object.fromEntries(unwanted.map((name) => [name, undefined])),
      PYTHONPYCACHEPREFIX: join(this.folder, 'pycache'),
      PYTHONUNBUFFERED: '1',
    };
    return { command: COCOTB.program('python'), args, env };
  }

  private build(design: CompileOptions, wrapping: Wrapping): Promise<string> {
    const key = JSON.stringify([design, wrapping.name, wrapping.main]);
    const build = this.builds.get(key) ?? buildPeer(design, wrapping, this.onProgress);
    this.builds.set(key, build);
    return build;
  }
}

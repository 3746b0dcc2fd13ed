// Installs the system packages that the named groups need: setup.ts simulate test
import { existsSync } from 'node:fs';
import { $ } from 'zx';
import { groupBy } from '../tb/base/group-by.js';
import { ALL_NODES } from './conda-node.js';
import { ALL_VERILATORS, EVERYDAY_VERILATORS } from './newest-verilator.js';
import { PYTHON_CAN } from './python-can.js';
import { PYTHON_VENV } from './python-package.js';
import { PYUCIS } from './pyucis.js';
import { nextpnrRequirements } from './synth/nextpnr.js';
import { findManager, isOnPath, planInstall, type Requirement } from './system-packages.js';

const { CXX, VERILATOR, VERILATOR_ROOT } = process.env;
const attempt = $({ nothrow: true, quiet: true });

function program(name: string, elsewhere?: Requirement['elsewhere']): Requirement {
  return { isPresent: () => isOnPath(name), debian: name, elsewhere };
}

/** Linux's own tools, by Debian package and program. Other systems are not asked for them. */
function onDebian(packages: Record<string, string>): Requirement[] {
  if (findManager() !== 'apt-get') return [];
  return Object.entries(packages).map(([debian, name]) => ({
    isPresent: () => isOnPath(name) || existsSync(`/usr/sbin/${name}`),
    debian,
  }));
}

/** cocotb embeds Python in the simulator. */
async function hasPythonLibrary(): Promise<boolean> {
  const path =
    "from sysconfig import get_config_var as v; print(v('LIBDIR'), v('LDLIBRARY'), sep='/')";
  return existsSync((await attempt`python3 -c ${path}`).stdout.trim());
}

async function hasZlibHeader(): Promise<boolean> {
  return (await attempt({ input: '#include <zlib.h>\n' })`${CXX || 'c++'} -E -x c++ -`).ok;
}

const GROUPS: Record<string, readonly Requirement[]> = {
  simulate: [
    // A tool that the user has chosen is theirs to provide.
    ...(VERILATOR || VERILATOR_ROOT ? [] : [program('verilator')]),
    ...(CXX ? [] : [program('g++', { dnf: 'gcc-c++', pacman: 'gcc', brew: 'gcc' })]),
    {
      isPresent: hasZlibHeader,
      debian: 'zlib1g-dev',
      elsewhere: { dnf: 'zlib-devel', pacman: 'zlib', brew: 'zlib' },
    },
  ],
  wasm: [{ isPresent: () => isOnPath('em++'), debian: 'emscripten' }],
  test: [
    program('git'),
    program('gtkwave'),
    program('sigrok-cli'),
    program('yosys'),
    program('iverilog', { brew: 'icarus-verilog' }),
    program('chromium'),
    { isPresent: () => isOnPath('genhtml'), debian: 'lcov' },
    PYTHON_VENV,
    ...onDebian({
      'can-utils': 'log2asc',
      munge: 'munged',
      procps: 'ps',
      'slurm-client': 'sbatch',
      slurmctld: 'slurmctld',
      slurmd: 'slurmd',
    }),
  ],
  python: [PYTHON_VENV],
  long: [program('tshark', { dnf: 'wireshark-cli', pacman: 'wireshark-cli', brew: 'wireshark' })],
  bench: [
    PYTHON_VENV,
    program('ccache'),
    {
      isPresent: hasPythonLibrary,
      debian: 'libpython3-dev',
      elsewhere: { dnf: 'python3-devel', pacman: 'python', brew: 'python' },
    },
  ],
  firmware: onDebian({ 'xz-utils': 'xz' }),
  mutate: [program('yosys')],
  formal: [program('yosys'), program('z3')],
  // Finding out where nextpnr comes from takes a moment, which the other groups are spared.
  synth: process.argv.includes('synth') ? [program('yosys'), ...(await nextpnrRequirements())] : [],
};

/** What each group installs into build/, from PyPI or conda-forge. */
const TOOLS: Record<string, readonly { folder: string; install(): Promise<unknown> }[]> = {
  test: [PYUCIS, PYTHON_CAN, ...EVERYDAY_VERILATORS],
  versions: [...ALL_VERILATORS, ...ALL_NODES],
};

function giveUp(message: string): never {
  console.error(message);
  process.exit(2);
}

const groups = process.argv.slice(2);
const wanted = groups.flatMap((group) => GROUPS[group] ?? []);
const required = [...new Map(wanted.map((each) => [each.debian, each])).values()];
const present = await Promise.all(required.map((requirement) => requirement.isPresent()));
const missing = required.filter((_, index) => !present[index]);

if (missing.length > 0) {
  const names = missing.map((requirement) => requirement.debian).join(', ');
  const isRoot = process.getuid?.() === 0;
  const { steps, advice } = planInstall(missing, {
    manager: findManager(),
    isRoot,
    hasPasswordlessSudo: !isRoot && (await attempt`sudo -n true`).ok,
  });
  if (steps.length === 0) giveUp(`Missing: ${names}. Install with:\n\n  ${advice}\n`);

  console.error(`Installing missing Debian packages: ${names}`);
  const results = [];
  for (const step of steps) results.push(await attempt`${step}`);
  // One unreachable source fails the update, and need not stop the installation.
  if (!results.at(-1)?.ok) {
    const output = results.map((result) => result.stderr).join('');
    giveUp(`${output}\nThe installation failed. Run it yourself:\n\n  ${advice}\n`);
  }
}

const tools = groups.flatMap((group) => TOOLS[group] ?? []);
await Promise.all(
  [...groupBy(tools, ({ folder }) => folder)].map(([folder, [tool]]) =>
    tool
      .install()
      .catch((error) => giveUp(`${error.stderr ?? error}\nInstalling ${folder} failed.`)),
  ),
);

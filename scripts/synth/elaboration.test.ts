import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { PARAMETER_SETS } from '../../model/canfd/parameter-sets.js';
import { PARAMETERS } from '../../model/canfd/parameters.js';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { alteredRtl, run, scratchFolder } from '../../tb/cli/testing/run-cli.js';
import { findToolchain } from '../../tb/compile/index.js';
import { runYosys, sourceFiles } from './yosys.js';

type Settings = Record<string, number>;

function flags(prefix: string, settings: Settings): string[] {
  return Object.entries(settings).map(([name, value]) => `${prefix}${name}=${value}`);
}

function icarus(top: string, more: string[], output = join(scratchFolder(), 'core.vvp')) {
  return run('iverilog', ['-g2012', '-s', top, '-o', output, ...sourceFiles(), ...more]);
}

async function verilator(top: string, more: string[], rtl?: string) {
  const { command } = (await findToolchain()).verilator;
  return run(command, ['--lint-only', '--top-module', top, ...sourceFiles(rtl), ...more]);
}

for (const [name, parameters] of Object.entries(PARAMETER_SETS)) {
  test.serial(`Icarus Verilog compiles the ${name} core without a word`, async (t) => {
    t.like(await icarus('canfd', flags('-Pcanfd.', parameters)), { status: 0, stderr: '' });
  });
}

for (const RX_MODE of [0, 1]) {
  test.serial(
    `with four states and RX_MODE ${RX_MODE}, a frame leaves nothing unknown`,
    async (t) => {
      const bench = join(PACKAGE_ROOT, 'scripts/synth/testing/four_state_bench.sv');
      const program = join(scratchFolder(), 'bench.vvp');
      const settings = flags('-Pfour_state_bench.', { RX_MODE });
      t.like(await icarus('four_state_bench', [...settings, bench], program), { status: 0 });
      // SR, ISR and the frame's data
      t.deepEqual((await run('vvp', ['-n', program])).lines, ['00000092', '00000012', '11223344']);
    },
  );
}

for (const [constant, width] of Object.entries({ BtrTs2W: 7, SrTdcvW: 7, FsrRiW: 6 })) {
  test.serial(`the lint fails if ${constant} changes and the logic does not`, async (t) => {
    const [from, to] = [width, width + 1].map((bits) => ` ${constant} = ${bits};`);
    const rtl = alteredRtl('common/canfd_regs_pkg.sv', from, to);
    t.regex((await verilator('canfd', [], rtl)).stderr, /%Warning-WIDTH/);
  });
}

for (const [name, { values }] of Object.entries(PARAMETERS)) {
  test.serial(`an impossible ${name} stops each tool with the rule`, async (t) => {
    const parameters = { [name]: Math.max(...values) + 1 };
    const rule = new RegExp(`${name}_must_be_${values.slice(0, -1).join('_')}_or_${values.at(-1)}`);
    for (const result of [
      await icarus('canfd', flags('-Pcanfd.', parameters)),
      await verilator('canfd', flags('-G', parameters)),
    ]) {
      t.not(result.status, 0);
      t.regex(result.stderr, rule);
    }
    await t.throwsAsync(runYosys({ parameters }, scratchFolder(), 'yosys', []), { message: rule });
  });
}

const GUIDE = readFileSync(join(PACKAGE_ROOT, 'docs/core/integration.md'), 'utf8');

test.serial("the integration guide's example compiles, with every port connected", async (t) => {
  const file = join(scratchFolder(), 'can_peripheral.sv');
  writeFileSync(file, /```systemverilog\n(.*?)```/s.exec(GUIDE)?.[1] ?? '');
  const lint = await verilator('can_peripheral', [
    '-Wall',
    '-Wno-PINCONNECTEMPTY',
    '-Wno-DECLFILENAME',
    file,
  ]);
  t.like(lint, { status: 0, stderr: '' });
  t.like(await icarus('can_peripheral', [file]), { status: 0, stderr: '' });
});

test('the integration guide gives the values and the default of each parameter', (t) => {
  for (const [name, parameter] of Object.entries(PARAMETERS)) {
    const row = `| \`${name}\` | ${parameter.values.join(', ')} | ${parameter.default} |`;
    t.true(GUIDE.includes(row), row);
  }
});

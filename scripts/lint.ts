// Runs every static check, and fails if any does.
import { $ } from 'zx';
import { PARAMETER_SETS } from '../model/canfd/parameter-sets.js';
import { ASSERTIONS_DEFINE } from '../tb/canfd/core-build.js';
import { findToolchain } from '../tb/compile/index.js';
import { NEWEST_VERILATOR } from './newest-verilator.js';

type Check = [name: string, command: string[]];

function rtlChecks(name: string, ...program: string[]): Check[] {
  const lint = [...program, '--lint-only', '-Wall', '--top-module', 'canfd'];
  return [
    ...Object.entries(PARAMETER_SETS).map(([set, parameters]): Check => {
      const settings = Object.entries(parameters).map(([key, value]) => `-G${key}=${value}`);
      return [`${name}, ${set} core`, [...lint, ...settings, '-F', 'rtl/canfd.f']];
    }),
    ...['AXI4-Lite', 'APB'].map(
      (host, apb): Check => [
        `${name}, assertions with ${host}`,
        [...lint, '--assert', `-D${ASSERTIONS_DEFINE}`, `-GC_EN_APB=${apb}`, '-F', 'rtl/canfd.f'],
      ],
    ),
  ];
}

const { verilator } = await findToolchain();
const checks: Check[] = [
  ['Biome', ['biome', 'ci', '--error-on-warnings', '.']],
  ['tsc', ['tsc', '--noEmit']],
  ...rtlChecks(verilator.version.split(' ', 2).join(' '), verilator.command),
];

if (!NEWEST_VERILATOR.isInstalled) {
  console.log(`skipped: ${NEWEST_VERILATOR.whyMissing}`);
} else if (!verilator.version.includes(` ${NEWEST_VERILATOR.version} `)) {
  const program = ['env', '-u', 'VERILATOR_ROOT', NEWEST_VERILATOR.binary];
  checks.push(...rtlChecks(`Verilator ${NEWEST_VERILATOR.version}`, ...program));
}

for (const [name, command] of checks) {
  const result = await $({ nothrow: true, quiet: true, preferLocal: true })`${command}`;
  console.log(`${result.ok ? 'clean ' : 'FAILED'} ${name}`);
  if (result.ok) continue;
  console.log(result.stdall);
  process.exitCode = 1;
}

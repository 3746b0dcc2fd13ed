// Runs every static check, and fails if any does.
import { $ } from 'zx';
import { PARAMETER_SETS } from '../model/canfd/parameter-sets.js';
import { ASSERTIONS_DEFINE } from '../tb/canfd/core-build.js';
import { findToolchain } from '../tb/compile/index.js';

const { verilator } = await findToolchain();
const rtlLint = [verilator.command, '--lint-only', '-Wall', '--top-module', 'canfd'];

const checks: [name: string, command: string[]][] = [
  ['Biome', ['biome', 'ci', '--error-on-warnings', '.']],
  ['tsc', ['tsc', '--noEmit']],
  ...Object.entries(PARAMETER_SETS).map(([name, parameters]): [string, string[]] => {
    const settings = Object.entries(parameters).map(([key, value]) => `-G${key}=${value}`);
    return [`Verilator, ${name} core`, [...rtlLint, ...settings, '-F', 'rtl/canfd.f']];
  }),
  ...['AXI4-Lite', 'APB'].map((host, apb): [string, string[]] => [
    `Verilator, assertions with ${host}`,
    [...rtlLint, '--assert', `-D${ASSERTIONS_DEFINE}`, `-GC_EN_APB=${apb}`, '-F', 'rtl/canfd.f'],
  ]),
];

for (const [name, command] of checks) {
  const result = await $({ nothrow: true, quiet: true, preferLocal: true })`${command}`;
  console.log(`${result.ok ? 'clean ' : 'FAILED'} ${name}`);
  if (result.ok) continue;
  console.log(result.stdall);
  process.exitCode = 1;
}

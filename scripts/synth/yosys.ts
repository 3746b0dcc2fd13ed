// Runs Yosys on the core, and reads the netlists that it writes.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { $ } from 'zx';
import { UsageError } from '../../tb/base/usage-error.js';
import { type CoreChoice, fileListOf } from '../../tb/canfd/core-build.js';
import { expandSources } from '../../tb/compile/file-list.js';
import type { Netlist } from '../../tb/mutate/netlist.js';

export function sourceFiles(rtl?: string): string[] {
  return expandSources([resolve(fileListOf({ rtl }))]).files;
}

/** Elaborates the core and runs `commands` in `folder`, where the log goes to `<name>.log`. */
export async function runYosys(
  core: CoreChoice,
  folder: string,
  name: string,
  commands: readonly string[],
): Promise<void> {
  const settings = Object.entries(core.parameters).map(
    ([key, value]) => ` -chparam ${key} ${value}`,
  );
  const script = [`hierarchy -check -top canfd${settings.join('')}`, 'rename -top canfd'];
  const sources = ['-f', 'verilog -sv -defer', ...sourceFiles(core.rtl)];
  await yosys(folder, name, ['-p', [...script, ...commands].join('; '), ...sources]);
}

/** Runs Yosys in `folder`, where the log goes to `<name>.log`. */
export async function yosys(folder: string, name: string, args: readonly string[]): Promise<void> {
  const run = $({ cwd: folder, nothrow: true, quiet: true });
  const result = await run`yosys -q -l ${`${name}.log`} ${args}`;
  if (result.ok) return;
  const cause = /^.*ERROR.*$/m.exec(result.stdall)?.[0] ?? result.stderr.trim();
  throw new UsageError(`Yosys failed: ${cause}\nIts log is ${join(folder, `${name}.log`)}`);
}

export function readNetlist(path: string): Netlist {
  return JSON.parse(readFileSync(path, 'utf8')).modules.canfd;
}

export async function yosysVersion(): Promise<string> {
  return (await $`yosys -V`).stdout.trim();
}

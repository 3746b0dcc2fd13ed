// Short Yosys runs that yield what the tests ask about a core.
import { join } from 'node:path';
import type { CoreChoice } from '../../../tb/canfd/core-build.js';
import { scratchFolder } from '../../../tb/cli/testing/run-cli.js';
import { readNetlist, runYosys } from '../yosys.js';
import { NAME_REGISTERS, type Path, registerPaths } from './register-paths.js';

export interface Analysis {
  /** Holds what the further commands wrote. */
  readonly folder: string;
  readonly paths: Path[];
  readonly latches: string[];
}

export async function analyse(core: CoreChoice, further: string[] = []): Promise<Analysis> {
  const folder = scratchFolder();
  const commands = [...NAME_REGISTERS, 'opt_clean', 'memory_collect', 'write_json flat.json'];
  await runYosys(core, folder, 'yosys', [...commands, ...further]);
  const netlist = readNetlist(join(folder, 'flat.json'));
  const names = Object.keys(netlist.cells);
  const latches = names.filter((name) => netlist.cells[name].type.includes('latch'));
  return { folder, paths: registerPaths(netlist), latches };
}

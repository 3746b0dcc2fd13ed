// Fits the C++ that Verilator writes to the kernel. kernel/model.h and kernel/stand_ins.h describe
// the calls that are added.
import { CompileError } from '../errors.js';
import { KNOWN_VERILATORS } from '../toolchain/verilator-versions.js';
import { assertionsOn } from './assertions-on.js';
import { coverageCounters, coverageTables } from './coverage-counters.js';
import { delayedWires } from './delayed-wires.js';
import { delays } from './delays.js';
import { dpiImports } from './dpi-imports.js';
import { dumpFile } from './dump-file.js';
import { evalLoop } from './eval-loop.js';
import { fastClocks } from './fast-clocks.js';
import { flipFlopHook } from './flip-flop-hook.js';
import { GeneratedSources } from './generated-sources.js';
import { loopReport } from './loop-report.js';
import { loopRounds } from './loop-rounds.js';
import { macroNames } from './macro-names.js';
import { type Findings, type Patch, type Translated, UnknownOutput } from './patch.js';
import { releasedInputs } from './released-inputs.js';
import { realPaths } from './source-paths.js';
import { objectSeeds, startValues } from './start-values.js';
import { wrapperPaths } from './wrapper-paths.js';

/** In the order in which they are applied. */
export const PATCHES: readonly Patch[] = [
  evalLoop,
  flipFlopHook,
  startValues,
  objectSeeds,
  delays,
  delayedWires,
  dpiImports,
  dumpFile,
  releasedInputs,
  loopReport,
  wrapperPaths,
  macroNames,
  assertionsOn,
  realPaths,
  coverageCounters,
  coverageTables,
  fastClocks,
  loopRounds,
];

export interface Patched extends Findings {
  /** The names of the patches that the design has got. */
  readonly applied: readonly string[];
}

function describe({ name, purpose }: Patch, missing: string, version: string): string {
  const cause = `cannot find ${missing} in the C++ that ${version} writes`;
  if (purpose === 'messages') return `${cause}, so messages go without the patch "${name}"`;
  if (purpose === 'speed')
    return `${cause}. Set CANBENCH_PLAIN=1 to do without the patch "${name}"`;
  const known = `Versions ${KNOWN_VERILATORS.join(', ')} are known to work`;
  return `${cause}, and the patch "${name}" needs it. ${known}; choose one with VERILATOR or VERILATOR_ROOT`;
}

/** Rewrites the files of the runner's last run. */
export async function patchOutput(translated: Translated): Promise<Patched> {
  const { folder, warnings, target } = translated.runner;
  const sources = new GeneratedSources(folder);
  const findings: Findings = { seenLevels: new Map() };
  const context = { ...translated, sources, warnings, findings };
  const applied: string[] = [];
  for (const patch of PATCHES) {
    if ((target.isPlain && patch.purpose === 'speed') || !patch.isNeeded(context)) continue;
    try {
      await sources.changeWholly(async () => patch.apply(context));
      applied.push(patch.name);
    } catch (error) {
      if (!(error instanceof UnknownOutput)) throw error;
      const message = describe(patch, error.message, target.verilator.version);
      if (patch.purpose !== 'messages') throw new CompileError(message);
      console.error(`canbench: ${message}`);
    }
  }
  // After Verilator's own headers, which must not meet the macros.
  sources.write('#include "Vtop__Syms.h"\n#include "stand_ins.h"\n');
  return { ...findings, applied };
}

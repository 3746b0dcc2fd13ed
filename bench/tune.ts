// Gives the tuned C++ harness all that canbench does to Verilator's output for speed.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GeneratedSources } from '../tb/compile/patches/generated-sources.js';
import type { Findings, PatchContext } from '../tb/compile/patches/patch.js';
import { PATCHES } from '../tb/compile/patches/patch-output.js';
import type { VerilatorRunner } from '../tb/compile/verilator/runner.js';
import type { Port } from '../tb/sim/index.js';

/**
 * Patches the C++ of the runner's last run, and writes `seen_levels.inc` for cpp/harness.h. The
 * other patches serve the kernel, and would only slow a harness down.
 */
export async function tune(
  runner: VerilatorRunner,
  ports: readonly Port[],
  hasWaves: boolean,
): Promise<void> {
  const sources = new GeneratedSources(runner.folder);
  const findings: Findings = { seenLevels: new Map() };
  const bits = ports
    .filter(({ direction, width, internal }) => direction === 'input' && width === 1 && !internal)
    .map(({ name }) => name);
  const context: PatchContext = {
    runner,
    sources,
    findings,
    hasWaves,
    hasCounters: false,
    warnings: runner.warnings,
    // Waves show every edge.
    clocks: hasWaves ? [] : bits,
    get tree(): never {
      throw new Error('A patch for speed needs the syntax tree, which the benchmark does not read');
    },
  };
  for (const patch of PATCHES) {
    if (patch.purpose === 'speed' && patch.isNeeded(context)) await patch.apply(context);
  }
  sources.write('');
  const lines = bits.map((port) => {
    const level = findings.seenLevels.get(port);
    return `SEEN_LEVEL(${port}, ${level ? `&Vtop___024root::${level}` : 'nullptr'})\n`;
  });
  writeFileSync(join(runner.folder, 'seen_levels.inc'), lines.join(''));
}

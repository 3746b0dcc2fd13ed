import { join, relative } from 'node:path';
import { shellCommand } from '../base/shell-quote.js';
import { compileCore, parametersOf, rtlHashOf } from '../canfd/core-build.js';
import { reportedCore } from '../canfd/project/reported-core.js';
import { describeError, resultOf } from '../canfd/project/scenario-job.js';
import { runScenario, type ScenarioOutcome } from '../canfd/run-scenario.js';
import type { Scenario } from '../canfd/scenario.js';
import { CoverageDatabase } from '../coverage/index.js';
import { writeRun } from '../regress/write-run.js';
import type { TestResult } from '../results/results.js';
import { type CoreOptions, coreOf } from './options.js';
import type { Progress } from './progress.js';
import { describeCoverage } from './result-text.js';

export interface OnceOptions extends CoreOptions {
  readonly waves?: boolean;
  readonly coverage?: boolean;
  /** Where a run's folder goes, if one is wanted. The command has claimed it. */
  readonly out?: string;
}

export const WAVES_HELP = 'also write the waves of the RTL, to build/waves/';
const SEED = 1;

/** Checks what can be checked before the run, and gives the function that writes its folder. */
function prepareReport(out: string, options: OnceOptions, progress: Progress) {
  const rtl = rtlHashOf(options);
  const project = reportedCore(options.rtl);
  if (options.coverage) project.waivers();
  return (result: TestResult, { samples }: ScenarioOutcome): void => {
    const database = new CoverageDatabase();
    for (const sample of samples) database.add(sample, result);
    const coverage = samples.length > 0 ? database : undefined;
    const tests = [{ ...result, waves: result.waves && relative(out, result.waves) }];
    const { results } = writeRun(out, project, { tests, rtl, coverage });
    if (coverage) progress.note(describeCoverage(results.coverage).join('\n'));
    progress.note(`Report: ${join(out, 'index.html')}`);
  };
}

/**
 * Runs a command's one scenario. If the design fails, says why and returns false. `onPass` may
 * still throw for bad input, and no report then calls the run a pass.
 */
export async function runOnce(
  scenario: Scenario,
  options: OnceOptions,
  progress: Progress,
  onPass?: () => void,
): Promise<boolean> {
  const { out, coverage } = options;
  const core = coreOf(options);
  const report = out === undefined ? undefined : prepareReport(out, options, progress);
  const design = await compileCore(core, {
    cores: scenario.cores,
    waves: options.waves,
    // The probe ports would count as signals of the core.
    probes: options.waves && !coverage,
    coverage,
    onProgress: (message) => progress.step(message),
  });
  const waves = options.waves ? `build/waves/${scenario.name}.fst` : undefined;
  const parameters = parametersOf(core);
  const outcome = await runScenario(design, scenario, { parameters, seed: SEED, waves, coverage });
  const { error } = outcome;
  const args = [...process.argv.slice(2), ...(waves ? [] : ['--waves'])];
  const again = shellCommand(['npx', 'canbench', ...args]);
  progress.clear();
  if (waves) progress.note(`Waves: ${waves}`);
  if (error) {
    progress.note(`${describeError(error)}\nReplay with waves:\n  ${again}`);
    process.exitCode = 1;
  } else onPass?.();
  const run = { name: scenario.name, seed: SEED, parameters: core.parameters, waves };
  report?.(resultOf(run, outcome, again), outcome);
  return !error;
}

import { compileCore, parametersOf } from '../canfd/core-build.js';
import { runScenario } from '../canfd/run-scenario.js';
import type { Scenario } from '../canfd/scenario.js';
import { describeError } from '../regress/job.js';
import { shellCommand } from '../regress/shell-quote.js';
import { type CoreOptions, coreOf } from './options.js';
import type { Progress } from './progress.js';

export interface OnceOptions extends CoreOptions {
  readonly waves?: boolean;
}

export const WAVES_HELP = 'also write the waves of the RTL, to build/waves/';

/** Runs a command's one scenario. If the design fails, says why and returns false. */
export async function runOnce(
  scenario: Scenario,
  options: OnceOptions,
  progress: Progress,
): Promise<boolean> {
  const core = coreOf(options);
  const onProgress = (message: string): void => progress.step(message);
  const design = await compileCore(core, {
    cores: scenario.cores,
    waves: options.waves,
    probes: options.waves,
    onProgress,
  });
  const waves = options.waves ? `build/waves/${scenario.name}.fst` : undefined;
  const parameters = parametersOf(core);
  const { error } = await runScenario(design, scenario, { parameters, seed: 1, waves });
  progress.clear();
  if (waves) progress.note(`Waves: ${waves}`);
  if (!error) return true;

  const again = ['npx', 'canbench', ...process.argv.slice(2), ...(waves ? [] : ['--waves'])];
  progress.note(`${describeError(error)}\nReplay with waves:\n  ${shellCommand(again)}`);
  process.exitCode = 1;
  return false;
}

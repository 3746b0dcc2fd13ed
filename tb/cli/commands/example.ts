import { Command } from 'commander';
import { compileCore, parametersOf } from '../../canfd/core-build.js';
import { exampleHangs, exampleScenario } from '../../canfd/example.js';
import { addCoreOptions, coreOf } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { type OnceOptions, runOnce, WAVES_HELP } from '../run-once.js';

/** Runs the example, and gives the guide's message for its outcome. */
async function verdict(options: OnceOptions, progress: Progress): Promise<string> {
  if (await runOnce(exampleScenario, options, progress)) return 'Test Completed Successfully';
  const core = coreOf(options);
  const design = await compileCore(core, { cores: exampleScenario.cores });
  const hangs = await exampleHangs(design, parametersOf(core));
  return hangs ? 'ERROR: Test did not complete (timed-out)' : 'ERROR: Test Failed';
}

export function exampleCommand(): Command {
  const command = new Command('example')
    .description('run the example design: two cores that exchange frames on one bus')
    .option('--waves', WAVES_HELP);
  return addCoreOptions(command).action((options: OnceOptions) =>
    withProgress(async (progress) => progress.result(await verdict(options, progress))),
  );
}

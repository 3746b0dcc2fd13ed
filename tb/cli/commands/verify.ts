import { Command } from 'commander';
import { prepareFile } from '../../base/output-path.js';
import { type ScenarioSettings, scenarioProject } from '../../canfd/project/scenario-project.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import { checkTestplan } from '../../canfd/testplan/index.js';
import { addCoreOptions, type CoreOptions, coreOf, wholeNumber } from '../options.js';
import { runProject } from '../regression.js';
import { addRegressionOptions, type SuiteOptions } from '../suite.js';

function verify(options: CoreOptions & SuiteOptions & ScenarioSettings): Promise<void> {
  return runProject(options, () => {
    if (options.enforce) checkTestplan();
    if (options.log !== undefined) prepareFile(options.log);
    return scenarioProject(coreOf(options), options);
  });
}

export function verifyCommand(): Command {
  const command = new Command('verify')
    .description('run scenarios on the core, under the scoreboard')
    .option('--frames <n>', 'frames per run of random-traffic', wholeNumber(1, 1e9), DEFAULT_FRAMES)
    .option('--steps <list>', 'only these steps of random-traffic, as in 2.host.3-5,2.fault.1')
    .option('--log <file>', 'write the simulated bus of all runs as one candump log');
  return addCoreOptions(addRegressionOptions(command, 'scenario')).action(verify);
}

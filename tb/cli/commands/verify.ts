import { Command } from 'commander';
import { type CoreChoice, compileCore, parametersOf } from '../../canfd/core-build.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import type { Scenario } from '../../canfd/scenario.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { UsageError } from '../../canfd/usage-error.js';
import SCENARIO_JOBS from '../../regress/job.js';
import { addCoreOptions, type CoreOptions, coreOf, wholeNumber } from '../options.js';
import { prepareFolder } from '../output-path.js';
import { withProgress } from '../progress.js';
import {
  addSuiteOptions,
  listTests,
  reportSuite,
  runSuite,
  type SuiteOptions,
  selectTests,
} from '../suite.js';

interface VerifyOptions extends CoreOptions, SuiteOptions {
  readonly seeds: number;
  readonly frames: number;
}

const MAX_SEEDS = 100_000;

function checkAnyApplies(scenarios: readonly Scenario[], core: CoreChoice): void {
  if (scenarios.some(({ needs }) => needs?.isMet(parametersOf(core)) ?? true)) return;
  const [{ name, needs }] = scenarios;
  throw new UsageError(`No selected scenario applies to this core: ${name} needs ${needs?.text}`);
}

async function verify(options: VerifyOptions): Promise<void> {
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  if (options.list) {
    return listTests(scenarios, ({ needs }) => (needs ? ` (needs ${needs.text})` : ''));
  }
  const { frames, out, waves = false } = options;
  const core = coreOf(options);
  checkAnyApplies(scenarios, core);
  prepareFolder(out);

  const seeds = Array.from({ length: options.seeds }, (_, index) => options.seed + index);
  const jobs = seeds.flatMap((seed) =>
    scenarios.map(({ name }) => ({ name, seed, frames, core, out, waves })),
  );
  const results = await withProgress(async (progress) => {
    await compileCore(core, { waves, onProgress: (message) => progress.step(message) });
    return runSuite(SCENARIO_JOBS, jobs, options, progress);
  });

  reportSuite(results, scenarios, out);
}

export function verifyCommand(): Command {
  const command = new Command('verify')
    .description('run scenarios on the core, under the scoreboard')
    .option('--seeds <n>', 'how many seeds each scenario gets', wholeNumber(1, MAX_SEEDS), 1)
    .option(
      '--frames <n>',
      'frames per run of random-traffic',
      wholeNumber(1, 1e9),
      DEFAULT_FRAMES,
    );
  return addCoreOptions(addSuiteOptions(command, 'scenarios', 'build/report')).action(verify);
}

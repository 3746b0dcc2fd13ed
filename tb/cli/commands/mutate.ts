import { renameSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { prepareFile } from '../../base/output-path.js';
import { shellCommand } from '../../base/shell-quote.js';
import { coreMutationTarget } from '../../canfd/mutation/target.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { MAX_ID, yosysVersion } from '../../mutate/netlist.js';
import { runMutants } from '../../mutate/run-mutants.js';
import { BaselineFailure } from '../../project/mutation.js';
import { WorkerPool } from '../../regress/worker-pool.js';
import {
  describeScore,
  type MutantResult,
  type MutationSummary,
  REQUIRED_PERCENT,
  summariseMutants,
} from '../../results/mutants.js';
import { addCoreOptions, type CoreOptions, collect, coreOf, wholeNumber } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { selectTests } from '../suite.js';

interface MutateOptions extends CoreOptions {
  readonly seed: number;
  readonly count: number;
  readonly only?: readonly number[];
  readonly test?: readonly string[];
  readonly jobs: number;
  readonly out: string;
}

/** It repeats every --param, since even one with the default value changes the draw. */
function replayCommand({ seed, rtl, param = {} }: MutateOptions, id: number): string {
  return shellCommand([
    ...['npx', 'canbench', 'mutate', '--seed', `${seed}`, '--only', `${id}`],
    ...(rtl ? ['--rtl', rtl] : []),
    ...Object.entries(param).flatMap((setting) => ['--param', setting.join('=')]),
    ...['--out', 'build/replay'],
  ]);
}

function describeResult({ id, file, line, status, foundBy }: MutantResult): string {
  const title = `mutant ${id}, ${file}:${line}`;
  if (!foundBy) return `SURVIVED ${title}`;
  return `found ${title}: ${status === 'timeout' ? 'timeout of' : 'by'} ${foundBy.scenario}`;
}

function describeSurvivor({ id, file, line, source, mutation, replay }: MutantResult): string {
  return `\nMutant ${id} survived, at ${file}:${line}\n  ${source}\n  ${mutation}\n  ${replay}`;
}

/** Keeps the file whole and current, so that a run that is stopped leaves its results. */
async function runAndSave(
  options: MutateOptions,
  path: string,
  progress: Progress,
): Promise<MutationSummary> {
  const { rtl, param, seed, count, only, jobs } = options;
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  const target = coreMutationTarget(rtl, param && coreOf(options).parameters, scenarios);
  const survey = await target.findDesigns(() => Promise.reject());
  const ids = only ? [...new Set(only)] : Array.from({ length: count }, (_, index) => index + 1);
  const total = ids.length;
  const run = { rtlHash: survey.rtlHash, yosys: await yosysVersion(), seed, total };
  const results: MutantResult[] = [];
  const save = (): MutationSummary => {
    const summary = summariseMutants(run, results);
    writeFileSync(`${path}.part`, `${JSON.stringify(summary, null, 2)}\n`);
    renameSync(`${path}.part`, path);
    return summary;
  };
  prepareFile(path);
  let summary = save();
  const pool = new WorkerPool({ size: jobs, hangTimeout: 0 });
  await runMutants(target, survey, { seed, ids, jobs }, pool, {
    onStep: (message) => progress.step(message),
    onBaseline: (passed, all) =>
      progress.update(`${passed} of ${all} scenarios pass without a fault`, passed / all),
    onResult(verdict) {
      const result = { ...verdict, replay: replayCommand(options, verdict.id) };
      const done = results.push(result);
      summary = save();
      progress.result(describeResult(result));
      progress.update(`${done} of ${total} mutants, ${summary.survived} survived`, done / total);
    },
  }).finally(() => pool.close());
  return summary;
}

async function mutate(options: MutateOptions): Promise<void> {
  const path = join(options.out, 'mutants.json');
  try {
    const summary = await withProgress((progress) => runAndSave(options, path, progress));
    const { mutants, passed, timeouts } = summary;
    for (const mutant of mutants) if (!mutant.foundBy) console.log(describeSurvivor(mutant));
    console.log(
      `\n${passed ? 'PASSED' : 'FAILED'}: ${describeScore(summary)}, ${timeouts} of them by timeout; ` +
        `${REQUIRED_PERCENT} % are required`,
    );
    console.error(`Results: ${path}`);
    if (!passed) process.exitCode = 1;
  } catch (error) {
    if (!(error instanceof BaselineFailure)) throw error;
    console.log(`FAILED: ${error.message}`);
    process.exitCode = 1;
  }
}

export function mutateCommand(): Command {
  const id = wholeNumber(1, MAX_ID);
  const only = new Option('--only <id>', 'run just this mutant of the seed; may be repeated')
    .argParser((text, earlier: number[] = []) => [...earlier, id(text)])
    .conflicts('count');
  const command = new Command('mutate')
    .description('plant faults in the RTL and count those that the scenarios find')
    .option('--seed <n>', 'chooses the faults', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--count <n>', 'how many faults', id, 300)
    .addOption(only)
    .option('--test <glob>', 'the scenarios to run; may be repeated (default: all)', collect)
    .option('--jobs <n>', 'how many run at once', wholeNumber(1, 1024), availableParallelism())
    .option('--out <dir>', 'where mutants.json goes', 'build/mutate');
  return addCoreOptions(command).action(mutate);
}

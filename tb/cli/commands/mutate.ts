import { renameSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { fileError } from '../../base/file-error.js';
import { shellCommand } from '../../base/shell-quote.js';
import { coreMutationTarget } from '../../canfd/mutation/target.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { MAX_ID } from '../../mutate/netlist.js';
import { runMutants } from '../../mutate/run-mutants.js';
import { BaselineFailure, type MutationTarget } from '../../project/mutation.js';
import { claimFolder } from '../../regress/output-folder.js';
import { WorkerPool } from '../../regress/worker-pool.js';
import { describeScore, type MutantResult, type MutationSummary } from '../../results/mutants.js';
import { addCoreOptions, type CoreOptions, collect, coreOf, wholeNumber } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { selectTests } from '../suite.js';

interface MutateOptions extends CoreOptions {
  readonly seed: number;
  readonly count?: number;
  readonly only?: readonly number[];
  readonly test?: readonly string[];
  readonly jobs: number;
  readonly out: string;
}

const FILE = 'mutants.json';

function coreTarget(options: MutateOptions): MutationTarget {
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  return coreMutationTarget(options.rtl, options.param && coreOf(options).parameters, scenarios);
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
function save(path: string, summary: MutationSummary): void {
  const part = `${path}.${process.pid}.part`;
  try {
    writeFileSync(part, `${JSON.stringify(summary, null, 2)}\n`);
    renameSync(part, path);
  } catch (cause) {
    throw fileError('write', path, cause);
  }
}

async function runAndSave(options: MutateOptions, progress: Progress): Promise<MutationSummary> {
  const target = coreTarget(options);
  const pool = new WorkerPool({ size: options.jobs, hangTimeout: 0 });
  const settings = { ...options, pool, replayCommand: (id: number) => replayCommand(options, id) };
  return runMutants(target, settings, {
    onStep: (message) => progress.step(message),
    onBaseline: (passed, all) =>
      progress.update(`${passed} of ${all} tests have run without a fault`, passed / all),
    onSummary(summary, result) {
      save(join(options.out, FILE), summary);
      if (!result) return;
      const { mutants, total, survived } = summary;
      progress.result(describeResult(result));
      progress.update(
        `${mutants.length} of ${total} mutants, ${survived} survived`,
        mutants.length / total,
      );
    },
  }).finally(() => pool.close());
}

async function mutate(options: MutateOptions): Promise<void> {
  await claimFolder(options.out, [FILE]);
  try {
    const summary = await withProgress((progress) => runAndSave(options, progress));
    const { mutants, leftOut = [], passed, timeouts, requiredPercent } = summary;
    for (const mutant of mutants) if (!mutant.foundBy) console.log(describeSurvivor(mutant));
    for (const { name, reason } of leftOut) console.log(`\nLeft out ${name}: ${reason}`);
    console.log(
      `\n${passed ? 'PASSED' : 'FAILED'}: ${describeScore(summary)}, ${timeouts} of them by timeout; ` +
        `${requiredPercent} % are required`,
    );
    console.error(`Results: ${join(options.out, FILE)}`);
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
    .description('plant faults in the RTL and count those that the tests find')
    .option('--seed <n>', 'chooses the faults', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--count <n>', 'how many faults (default: 300)', id)
    .addOption(only)
    .option('--test <glob>', 'the tests to run; may be repeated (default: all)', collect)
    .option('--jobs <n>', 'how many run at once', wholeNumber(1, 1024), availableParallelism())
    .option('--out <dir>', 'where mutants.json goes', 'build/mutate');
  return addCoreOptions(command).action(mutate);
}

import { existsSync, realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { removeFiles, writeWhole } from '../../base/output-path.js';
import { shellCommand } from '../../base/shell-quote.js';
import { UsageError } from '../../base/usage-error.js';
import { checkExists } from '../../compile/file-list.js';
import { MAX_ID } from '../../mutate/netlist.js';
import { runMutants } from '../../mutate/run-mutants.js';
import { avaMutationTarget } from '../../project/ava/mutation-target.js';
import { openAvaProject } from '../../project/ava/open-project.js';
import { projectFolder, readConfig } from '../../project/ava/read-config.js';
import type { RunControl } from '../../project/ava/run-ava.js';
import { BaselineFailure, type MutationTarget } from '../../project/mutation.js';
import { claimFolder } from '../../regress/output-folder.js';
import { WorkerPool } from '../../regress/worker-pool.js';
import { writeProjectRecord } from '../../regress/write-run.js';
import { describeScore, type MutantResult } from '../../results/mutants.js';
import { withInterrupt } from '../interrupt.js';
import {
  addBackendOption,
  type CoreOptions,
  collect,
  coreOf,
  coreParameter,
  wholeNumber,
} from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { selectTests } from '../suite.js';
import { parameter } from './test.js';

interface MutateOptions extends Omit<CoreOptions, 'param'> {
  readonly project?: string;
  readonly config?: string;
  readonly top?: readonly string[];
  /** As they were typed, since the core and a project read them differently. */
  readonly param?: readonly string[];
  readonly seed: number;
  readonly count?: number;
  readonly only?: readonly number[];
  readonly test?: readonly string[];
  readonly jobs: number;
  readonly hangTimeout: number;
  readonly out: string;
}

const FILE = 'mutants.json';

function parametersOf<Set>({ param }: MutateOptions, parse: (text: string, earlier?: Set) => Set) {
  return param?.reduce<Set | undefined>((earlier, text) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw new UsageError(`--param ${text} is invalid. ${(error as Error).message}`);
    }
  }, undefined);
}

/** A folder that also holds a regression keeps that one's record of the project. */
const isOnlyMutants = (out: string): boolean => !existsSync(join(out, 'results.json'));

async function coreTarget(options: MutateOptions): Promise<MutationTarget> {
  const { rtl, top, config, out } = options;
  if (top || config) throw new UsageError(`--${top ? 'top' : 'config'} needs --project`);
  const param = parametersOf(options, coreParameter);
  const { SCENARIOS } = await import('../../canfd/scenarios/index.js');
  const { coreMutationTarget } = await import('../../canfd/mutation/target.js');
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  if (isOnlyMutants(out)) removeFiles(out, ['project.json']);
  return coreMutationTarget(rtl, param && coreOf({ param }).parameters, scenarios);
}

async function projectTarget(
  start: string,
  options: MutateOptions,
  control: Pick<RunControl, 'signal' | 'onProgress'>,
): Promise<MutationTarget> {
  const { config, hangTimeout, out } = options;
  const param = parametersOf(options, parameter);
  checkExists(start, 'folder');
  const folder = projectFolder(realpathSync(start));
  // The tests run in their own folder, and must find what this process builds.
  process.env.CANBENCH_CACHE ||= join(folder, 'build/cache');
  const matrix = !param && (await readConfig(folder)).parameterSets !== undefined;
  const project = await openAvaProject({ ...control, start, config, hangTimeout, param, matrix });
  const tests = selectTests(project.tests, options.test, 'test', 'test', project.matches);
  if (isOnlyMutants(out)) writeProjectRecord(out, project, project.findings);
  return avaMutationTarget(project, {
    parameterSets: matrix ? project.parameterSets : [project.parameters],
    tests: new Set(tests.map(({ name }) => name)),
    tops: options.top,
  });
}

/** It repeats all that changes the draw, which even a --param with the default value does. */
function replayCommand(options: MutateOptions, id: number): string {
  const repeated = (['project', 'config', 'top', 'rtl', 'param'] as const).flatMap((name) =>
    [options[name] ?? []].flat().flatMap((value) => [`--${name}`, value]),
  );
  return shellCommand([
    ...['npx', 'canbench', 'mutate', '--seed', `${options.seed}`, '--only', `${id}`],
    ...[...repeated, '--out', 'build/replay'],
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

async function runAndSave(options: MutateOptions, progress: Progress, signal: AbortSignal) {
  const onProgress = (message: string): void => progress.step(message);
  const target =
    options.project === undefined
      ? await coreTarget(options)
      : await projectTarget(options.project, options, { signal, onProgress });
  // A trial has a limit of CPU time, which a busy machine does not bring closer.
  const pool = new WorkerPool({ size: options.jobs, hangTimeout: 0, signal });
  const settings = { ...options, pool, replayCommand: (id: number) => replayCommand(options, id) };
  return runMutants(target, settings, {
    onStep: onProgress,
    onBaseline: (passed, all) =>
      progress.update(`${passed} of ${all} tests have run without a fault`, passed / all),
    onSummary(summary, result) {
      // A run that is stopped leaves its results.
      writeWhole(join(options.out, FILE), `${JSON.stringify(summary, null, 2)}\n`);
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

async function mutate(options: MutateOptions, signal: AbortSignal): Promise<void> {
  claimFolder(options.out, [FILE, 'project.json']);
  try {
    const summary = await withProgress((progress) => runAndSave(options, progress, signal));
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
    // Ctrl-C also ends Yosys and the compiler, whose errors then mean nothing.
    signal.throwIfAborted();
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
  const project = new Option(
    '--project <dir>',
    'mutate your own design, and run its AVA tests (default: the CAN core)',
  ).conflicts('rtl');
  const command = new Command('mutate')
    .description('plant faults in the RTL and count those that the tests find')
    .addOption(project)
    .option('--top <name>', 'with --project: mutate only this design; may be repeated', collect)
    .option('--config <file>', "with --project: AVA's configuration (default: the project's)")
    .option('--rtl <dir>', "mutate your copy of the core's rtl/")
    .option('--param <name=value>', 'mutate only this parameter set; may be repeated', collect)
    .option('--seed <n>', 'chooses the faults', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--count <n>', "how many faults (default: 300 in the core, or the project's goal)", id)
    .addOption(only)
    .option('--test <glob>', 'the tests to run; may be repeated (default: all)', collect)
    .option('--jobs <n>', 'how many run at once', wholeNumber(1, 1024), availableParallelism())
    .option(
      '--hang-timeout <seconds>',
      'with --project: end a test that makes no progress for so long; 0 for never',
      wholeNumber(0, 1e6),
      30,
    )
    .option('--out <dir>', 'where mutants.json goes', 'build/mutate');
  return addBackendOption(command).action((options) =>
    withInterrupt((signal) => mutate(options, signal)),
  );
}

import { Command } from 'commander';
import { UsageError } from '../../base/usage-error.js';
import { MODEL_ADAPTER, RTL_ADAPTER } from '../../canfd/conformance/load-adapter.js';
import { rtlHashOf } from '../../canfd/core-build.js';
import { hashFile } from '../../compile/cache/cache.js';
import { CASES } from '../../conformance/cases/index.js';
import { formatPins, type Pins } from '../../conformance/choices.js';
import CASE_JOBS, { type CaseJob } from '../../regress/case-job.js';
import type { TestResult } from '../../results/results.js';
import { addCoreOptions, type CoreOptions, collect, coreOf, splitSetting } from '../options.js';
import { coreSettings, runRegression } from '../regression.js';
import { addSuiteOptions, listTests, type SuiteOptions, selectTests } from '../suite.js';

interface ConformanceOptions extends CoreOptions, SuiteOptions {
  readonly adapter?: readonly string[];
  readonly variant?: Pins;
  readonly quick?: boolean;
}

const FRAMES = { classic: 'classic', fd: 'FD', both: 'classic and FD', any: 'FD, or else classic' };

function addPins(text: string, earlier: Pins = {}): Pins {
  return { ...earlier, ...Object.fromEntries(text.split(',').map(splitSetting)) };
}

function checkSomeRan(tests: readonly TestResult[]): void {
  if (tests.some(({ status }) => status !== 'skipped')) return;
  const [{ name, skipReason }] = tests;
  throw new UsageError(`No selected case ran. ${name}: ${skipReason}`);
}

async function conformance(options: ConformanceOptions): Promise<void> {
  const cases = selectTests(CASES, options.test, 'case', 'conformance');
  if (options.list) return listTests(cases, ({ frames }) => ` (${FRAMES[frames]})`);
  const { seed, out, variant: pins = {}, quick = false, waves = false } = options;
  const adapters = [...new Set(options.adapter ?? [RTL_ADAPTER])];
  if ((options.rtl ?? options.param) !== undefined && !adapters.includes(RTL_ADAPTER)) {
    throw new UsageError(`--rtl and --param apply only to --adapter ${RTL_ADAPTER}`);
  }
  const coreFor = (adapter: string) =>
    coreOf(adapter === RTL_ADAPTER ? options : { backend: options.backend });

  const jobs: CaseJob[] = adapters.flatMap((adapter) =>
    cases.map(({ name }) => ({
      name,
      adapter,
      seed,
      pins,
      quick,
      core: coreFor(adapter),
      out,
      waves,
    })),
  );
  const rtl = adapters.includes(RTL_ADAPTER) ? rtlHashOf(options) : undefined;
  const files = adapters.filter((adapter) => adapter !== RTL_ADAPTER && adapter !== MODEL_ADAPTER);
  const settings = {
    'The command': 'conformance',
    ...coreSettings(options, rtl),
    '--adapter': adapters.join(', '),
    ...Object.fromEntries(files.map((file) => [`The hash of ${file}`, hashFile(file)])),
    '--variant': formatPins(pins),
    '--quick': quick,
  };
  await runRegression({ kind: CASE_JOBS, jobs, settings, rtl, checkWhole: checkSomeRan }, options);
}

export function conformanceCommand(): Command {
  const command = new Command('conformance')
    .description('run the ISO 16845-1 cases on the core, or on yours')
    .option(
      '--adapter <file>',
      `your adapter, "${MODEL_ADAPTER}" or (the default) "${RTL_ADAPTER}"; may be repeated`,
      collect,
    )
    .option(
      '--variant <name=value,...>',
      'only such variants, as in timing=slow,format=fd',
      addPins,
    )
    .option('--quick', 'one variant of each case, picked by the seed');
  return addCoreOptions(addSuiteOptions(command, 'cases', 'build/conformance')).action(conformance);
}

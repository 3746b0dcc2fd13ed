import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import type { Scenario } from '../../tb/canfd/scenario.js';
import { SCENARIOS } from '../../tb/canfd/scenarios/index.js';
import { once } from '../once.js';
import { type Program, runProgram } from '../program.js';
import { timeInTurns } from '../suspended.js';
import type { Pass } from '../turns.js';
import { type Context, type Entry, scaled, type Workload, WrongResult } from '../workload.js';
import { SECOND_CORE, secondCoreEntries } from './second-core.js';

/**
 * Of one job. Two get half of it, so that both advance alike. A virtual core that was idle is slow
 * for some seconds, so short turns would charge two jobs with a wake-up that a real run has once.
 */
const TURN_MS = 20_000;

const LEFT_OUT = {
  wasm: 'it shares the workers of the native back end',
  tuned: 'it has no regression',
  cocotb: 'it has no regression',
};

interface Regression extends Pick<Workload, 'id' | 'title'> {
  readonly options: readonly string[];
  readonly target?: number;
  /** Also measures what the second core is worth to the C++ harness. */
  readonly besideCpp?: boolean;
}

function tests(scenarios: readonly Scenario[]): string[] {
  return scenarios.flatMap(({ name }) => ['--test', name]);
}

/** More seeds for a scale above 1, and fewer scenarios for one below. */
function selection(scale: number): (string | number)[] {
  if (scale >= 1) return ['--seeds', scaled(1, scale)];
  return tests(SCENARIOS.slice(0, Math.max(2, scaled(SCENARIOS.length, scale))));
}

function verify(out: string, ...options: Program['args']): Program {
  return {
    command: process.execPath,
    args: [join(PACKAGE_ROOT, 'bin/canbench.js'), 'verify', ...options, '--out', out],
    env: { CANBENCH_BACKEND: 'native' },
  };
}

/** One scenario for each number of cores, which between them need every design. */
function buildingScenarios(): Scenario[] {
  const general = SCENARIOS.filter(({ needs }) => !needs).toReversed();
  return [...new Map(general.map((scenario) => [scenario.cores ?? 1, scenario])).values()];
}

function regression({ id, title, options, target, besideCpp }: Regression): Workload {
  const entries = (context: Context): Entry[] => {
    const { scale, folder, onProgress } = context;
    const build = once(() => {
      onProgress('Building the designs of the regression');
      return runProgram(verify(join(folder, id), ...options, ...tests(buildingScenarios())));
    });
    let expected: string | undefined;
    const run = async (jobs: number, pass: Pass) => {
      const out = join(folder, `${id}-${jobs}`);
      const program = verify(out, ...options, ...selection(scale), '--jobs', jobs);
      const seconds = await timeInTurns(program, TURN_MS / jobs, pass);
      const results = readFileSync(join(out, 'results.json'), 'utf8');
      expected ??= results;
      if (results === expected) return { seconds };
      throw new WrongResult('its results.json is not that of the first run');
    };
    const entry = (name: string, label: string, jobs: number): Entry => ({
      name,
      label,
      side: 'native',
      async prepare() {
        await build();
        return { count: 1, run: (pass) => run(jobs, pass) };
      },
    });
    return [
      entry('two-jobs', 'two jobs', 2),
      entry('one-job', 'one job', 1),
      ...(besideCpp ? secondCoreEntries(context) : []),
    ];
  };
  return {
    id,
    title,
    mostRounds: 1,
    comparisons: [{ of: 'two-jobs', to: 'one-job', target }, ...(besideCpp ? [SECOND_CORE] : [])],
    leftOut: besideCpp ? LEFT_OUT : { ...LEFT_OUT, cpp: LEFT_OUT.tuned },
    entries,
  };
}

export const SHORT_REGRESSION = regression({
  id: 'verify',
  title: 'The short regression of make verify',
  options: [],
});

export const REGRESSION = regression({
  id: 'regression',
  title: 'The regression of make regress, with one seed',
  options: ['--matrix', '--frames', '1000'],
  target: 1.8,
  besideCpp: true,
});

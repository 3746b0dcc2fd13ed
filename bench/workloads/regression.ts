import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SCENARIOS } from '../../tb/canfd/scenarios/index.js';
import { PACKAGE_ROOT } from '../../tb/compile/package-root.js';
import type { Results } from '../../tb/regress/results.js';
import { once } from '../once.js';
import { runProgram } from '../program.js';
import { type Context, type Entry, scaled, type Workload, WrongResult } from '../workload.js';

/** More seeds for a scale above 1, and fewer scenarios for one below. */
function selection(scale: number): (string | number)[] {
  if (scale >= 1) return ['--seeds', scaled(1, scale)];
  const scenarios = SCENARIOS.slice(0, Math.max(2, scaled(SCENARIOS.length, scale)));
  return scenarios.flatMap(({ name }) => ['--test', name]);
}

/** Times the whole command, from its start to its written report. */
async function verify(jobs: number, { scale, folder }: Context) {
  const out = join(folder, 'regression');
  const options = [...selection(scale), '--jobs', jobs, '--out', out];
  const start = performance.now();
  await runProgram({
    command: process.execPath,
    args: [join(PACKAGE_ROOT, 'bin/canbench.js'), 'verify', ...options],
    env: { CANBENCH_BACKEND: 'native' },
  });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, results: readFileSync(join(out, 'results.json'), 'utf8') };
}

export const REGRESSION: Workload = {
  id: 'regression',
  title: 'canbench verify, whole command',
  mostRounds: 3,
  comparisons: [{ of: 'two-jobs', to: 'one-job', target: 1.8 }],
  leftOut: {
    wasm: 'it shares the workers of the native back end',
    cpp: 'it has no regression',
    cocotb: 'it has no regression',
  },
  entries(context) {
    const firstRun = once(() => {
      context.onProgress('Running the regression once, to build its designs');
      return verify(2, context);
    });
    const entry = (name: string, label: string, jobs: number): Entry => ({
      name,
      label,
      side: 'native',
      async prepare() {
        const expected = (await firstRun()).results;
        const run = async () => {
          const { seconds, results } = await verify(jobs, context);
          if (results === expected) return { seconds };
          throw new WrongResult('its results.json is not that of the first run');
        };
        return { count: (JSON.parse(expected) as Results).passed, run };
      },
    });
    return [entry('two-jobs', 'two jobs', 2), entry('one-job', 'one job', 1)];
  },
};

// Jobs that do to their worker what their names say.
import { execFile } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { UsageError } from '../../base/usage-error.js';
import type { JobContext, SuiteKind } from '../../project/job-kind.js';
import type { TestResult } from '../../results/results.js';
import type { Bench } from '../../sim/index.js';
import { ns, us } from '../../sim/time.js';

export interface MockJob {
  readonly name: string;
  readonly seed: number;
  readonly folder?: string;
}

/** Longer than the hang timeout of the tests. */
const LONG_MS = 2500;

/** Most jobs need no simulator, and their workers start sooner without it. */
async function spinner() {
  const { compile } = await import('../../compile/index.js');
  const source = fileURLToPath(new URL('./spinner.sv', import.meta.url));
  return compile({ sources: [source], top: 'spinner' });
}

async function simulated(context: JobContext, body: (bench: Bench) => Promise<unknown>) {
  const { Clock, simulate } = await import('../../sim/index.js');
  await simulate(await spinner(), { timeout: Infinity }, async (bench) => {
    context.onSimulation(bench.sim);
    Clock.start(bench.dut.clk, ns(10));
    await body(bench);
  });
}

const DEEDS: Record<string, (context: JobContext) => unknown> = {
  passes: () => {},
  'is killed': () => process.kill(process.pid, 'SIGKILL'),
  'is stopped': () => process.kill(process.pid, 'SIGSTOP'),
  exits: () => process.exit(3),
  throws: () => Promise.reject(new TypeError('a bug')),
  'throws from a timer': () =>
    new Promise(() =>
      setImmediate(() => {
        throw new Error('a stray bug');
      }),
    ),
  refuses: () => Promise.reject(new UsageError('bad usage')),
  'waits for nothing': () => new Promise(() => {}),
  spins() {
    for (;;);
  },
  'spins in the design': (context) =>
    simulated(context, ({ dut, sim }) => {
      dut.spin.value = 1;
      return sim.timer(us(1));
    }),
  'lets no time pass': (context) => simulated(context, ({ sim }) => sim.pause(setTimeout(1e6))),
  'simulates for long': (context) =>
    simulated(context, async ({ sim }) => {
      const end = performance.now() + LONG_MS;
      while (performance.now() < end)
        await Promise.all([sim.timer(us(1)), sim.pause(setTimeout(20))]);
    }),
  'builds for long': () => promisify(execFile)('sleep', [`${LONG_MS / 1000}`]),
};

function resultOf({ name, seed }: MockJob): TestResult {
  const counts = { frames: 1, checks: 1, simulatedTime: 1, history: `${name} ${seed}` };
  return { name, seed, status: 'passed', parameters: {}, ...counts };
}

export default {
  module: import.meta.url,
  designName: ({ name }) => (name === 'is skipped' ? undefined : 'spinner'),
  isLong: ({ name }) => name.endsWith('for long'),
  build: async () => (await spinner()).sourceHash,
  async run(job, context) {
    if (job.name === 'reads a file') {
      const { hashFile } = await import('../../compile/cache/cache.js');
      const files = { 'a.sv': `${hashFile(`${job.folder}/a.sv`)}` };
      return { ...resultOf(job), findings: { files } };
    }
    await DEEDS[job.name](context);
    return resultOf(job);
  },
  failed: (job, message) => ({
    ...resultOf(job),
    status: 'failed',
    failure: { message, replay: `replay ${job.seed}` },
  }),
} satisfies SuiteKind<MockJob>;

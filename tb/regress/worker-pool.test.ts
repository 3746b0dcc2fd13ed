import test from 'ava';
import MOCK_JOBS from './testing/mock-jobs.js';
import { WorkerPool } from './worker-pool.js';
import { WorkerLost, WorkerProcess } from './worker-process.js';

const { module } = MOCK_JOBS;

async function run(...names: string[]) {
  const pool = new WorkerPool({ size: 1, hangTimeout: 0 });
  const jobs = names.map((name, seed) => ({ position: seed, job: { name, seed } }));
  const results = [];
  try {
    await pool.run(MOCK_JOBS, jobs, { onResult: (_, result) => results.push(result) });
  } finally {
    await pool.close();
  }
  return results;
}

/** A worker that has loaded all, and then has one second for each sign of progress. */
async function watchedWorker(t) {
  const worker = new WorkerProcess(module);
  t.teardown(() => worker.stop());
  await worker.ask({ module, action: 'build', job: {} }, { hangTimeout: 0 });
  const ask = (name) => worker.ask({ module, action: 'run', job: { name } }, { hangTimeout: 1 });
  return { worker, ask };
}

test.serial('each way to crash costs one job, and says what happened', async (t) => {
  const CRASHES = {
    'is killed': /was killed by SIGKILL/,
    exits: /exited with status 3/,
    throws: /crashed: TypeError: a bug\n +at /,
    'throws from a timer': /crashed: Error: a stray bug/,
    'waits for nothing': /a promise that nothing can settle/,
  };
  const results = await run(...Object.keys(CRASHES), 'passes');
  for (const [seed, message] of Object.values(CRASHES).entries()) {
    t.like(results[seed], {
      status: 'failed',
      isLost: true,
      failure: { replay: `replay ${seed}` },
    });
    t.regex(results[seed].failure.message, message);
  }
  t.like(results.at(-1), { name: 'passes', status: 'passed' });
});

test.serial('bad usage in a worker is bad usage in its parent', async (t) => {
  t.like(await t.throwsAsync(run('refuses', 'passes')), {
    message: 'bad usage',
    isUsageError: true,
  });
});

for (const name of ['is stopped', 'spins', 'spins in the design', 'lets no time pass']) {
  test.serial(`a worker that ${name} is killed as hung`, async (t) => {
    const { worker, ask } = await watchedWorker(t);
    await t.throwsAsync(ask(name), { instanceOf: WorkerLost, message: /no progress for 1 s/ });
    t.false(worker.isAlive);
  });
}

test.serial('neither a long simulation nor a long build is taken for hung', async (t) => {
  const { ask } = await watchedWorker(t);
  for (const name of ['simulates for long', 'builds for long']) {
    t.like(await ask(name), { status: 'passed' });
  }
});

test.serial('single jobs share the workers, and each gets its own result', async (t) => {
  const pool = new WorkerPool({ size: 2, hangTimeout: 0 });
  t.teardown(() => pool.close());
  const names = ['passes', 'exits', 'passes', 'passes', 'passes'];
  const results = await Promise.all(
    names.map((name, seed) => pool.runJob(MOCK_JOBS, { name, seed })),
  );
  t.deepEqual(
    results.map(({ seed, isLost }) => [seed, !!isLost]),
    names.map((name, seed) => [seed, name === 'exits']),
  );
});

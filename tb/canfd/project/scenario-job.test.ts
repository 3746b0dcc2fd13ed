import test from 'ava';
import SCENARIO_JOBS from './scenario-job.js';

test('a job does not run on RTL that has been edited since the run began', async (t) => {
  const job = { name: 'random-traffic', seed: 1, core: { parameters: {} }, rtlHash: 'earlier' };
  await t.throwsAsync(SCENARIO_JOBS.run(job, {}), { message: /RTL has been edited/ });
});

// What one task of a job array runs: task.js ORDERS. Its results go into a journal beside them.
import { isUsageError } from '../../base/usage-error.js';
import type { JobKind } from '../../project/job-kind.js';
import { testTitle } from '../../results/results.js';
import { Journal } from '../journal.js';
import { WorkerPool } from '../worker-pool.js';
import { journalBeside, readOrders } from './submission.js';

const [path] = process.argv.slice(2);
const { module, settings, builds, hangTimeout, jobs } = readOrders(path);

// Slurm starts a task again after preemption or the failure of a node.
const journal = new Journal(journalBeside(path), settings);
const done = new Set<number>();
for await (const entry of journal.read()) {
  if ('result' in entry && !entry.result.isLost) done.add(entry.position);
}
journal.beginWriting();

const size = Number(process.env.SLURM_CPUS_PER_TASK) || 1;
const pool = new WorkerPool({ size, hangTimeout, builds, onStep: console.error });
try {
  const missing = jobs.filter(({ position }) => !done.has(position));
  pool.warmUp(module, missing.length);
  const kind: JobKind<unknown> = (await import(module)).default;
  await pool.run(kind, missing, {
    onResult(position, result) {
      journal.append({ position, result });
      console.log(`${result.status} ${testTitle(result)}`);
    },
  });
} catch (error) {
  if (!isUsageError(error)) throw error;
  console.error(error.message);
  journal.append({ refusal: error.message });
  process.exitCode = 2;
} finally {
  await pool.close();
}

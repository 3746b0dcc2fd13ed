import { Worker } from 'node:worker_threads';

// On a thread of its own, since the main one may be in an endless loop.
const WATCH = `
  const deadline = require('node:worker_threads').workerData;
  setInterval(() => {
    const limit = Atomics.load(deadline, 0);
    if (limit > 0 && process.cpuUsage().user / 1e6 > limit) process.kill(process.pid, 'SIGKILL');
  }, 500);`;

let deadline: Int32Array | undefined;

export function cpuSeconds(): number {
  return process.cpuUsage().user / 1e6;
}

/** Kills this process if `work` takes too much CPU time. A busy machine does not add to that. */
export async function withCpuLimit<T>(seconds: number, work: () => Promise<T>): Promise<T> {
  if (!deadline) {
    deadline = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    new Worker(WATCH, { eval: true, workerData: deadline, execArgv: [] }).unref();
  }
  Atomics.store(deadline, 0, Math.ceil(cpuSeconds() + seconds));
  try {
    return await work();
  } finally {
    Atomics.store(deadline, 0, 0);
  }
}

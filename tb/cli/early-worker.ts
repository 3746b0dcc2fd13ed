import { moduleUrl, WorkerProcess } from '../regress/worker-process.js';

const JOB_MODULES = new Map([
  ['verify', '../canfd/project/scenario-job'],
  ['conformance', '../canfd/project/case-job'],
]);

/** Lets the command's first worker load its modules while this process loads its own. */
export function startWorkerEarly(command: string | undefined): void {
  const name = JOB_MODULES.get(command ?? '');
  if (name) WorkerProcess.startEarly(moduleUrl(name).href);
}

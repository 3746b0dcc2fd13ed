import { fork } from 'node:child_process';
import { once } from 'node:events';
import { extname } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import type { Observations } from './observe.js';
import type { PortRoles } from './port-roles.js';

export interface SurveyRequest {
  /** The path of the typed module. */
  readonly module: string;
  /** The text of the top module. */
  readonly body: string;
}

export interface Survey extends Observations {
  /** The name under which the typed module exports the design. */
  readonly exportName: string;
  readonly roles: PortRoles;
}

const PROCESS = new URL(`./survey-process${extname(import.meta.url)}`, import.meta.url);
const TIME_LIMIT_MS = 120_000;

/** Simulates in another process: the RTL may print in each of the many runs, or never return. */
export async function survey(request: SurveyRequest): Promise<Survey> {
  const child = fork(PROCESS, {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
    timeout: TIME_LIMIT_MS,
    killSignal: 'SIGKILL',
  });
  let latest: Survey | Error = new Error(`could not load ${request.module}`);
  child.on('message', (message: Survey | Error) => {
    latest = message;
  });
  child.send(request);
  await once(child, 'close');
  if (latest instanceof Error) throw new UsageError(latest.message);
  return latest;
}

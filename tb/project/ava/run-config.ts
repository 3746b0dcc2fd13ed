// The configuration that AVA loads for a run of ours: the user's own, with our observers added.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type AvaConfig, endWithParent, usersConfig } from './ava-command.js';
import {
  type AvaEvent,
  append,
  EVENTS_FILE,
  FOLDER_VARIABLE,
  patternOf,
  REQUEST_FILE,
  type RunRequest,
  storable,
} from './messages.js';

const UNUSED_EVENTS = ['stats', 'test-register-log-reference', 'worker-stdout', 'worker-stderr'];

type Events = AsyncIterable<AvaEvent>;

async function passOn(events: Events, folder: string): Promise<void> {
  for await (const event of events) {
    if (!UNUSED_EVENTS.includes(event.type)) append(folder, EVENTS_FILE, storable(event));
  }
}

export default async function runConfig(place: { projectDir: string }): Promise<AvaConfig> {
  const folder = process.env[FOLDER_VARIABLE] as string;
  const request: RunRequest = JSON.parse(readFileSync(join(folder, REQUEST_FILE), 'utf8'));
  endWithParent(() => rmSync(folder, { recursive: true, force: true }));
  // The workers get it too, and close their waves. This process must stay to end one that spins.
  process.on('SIGTERM', () => {});
  const own = await usersConfig(request.ava.config, place.projectDir);
  return {
    ...own,
    ...(request.titles && { match: request.titles.map(patternOf) }),
    require: [
      [request.observer, folder],
      ...[own.require ?? []].flat(),
      ...(request.isShared ? [[request.observer, folder, 'serve']] : []),
    ],
    environmentVariables: { ...Object(own.environmentVariables), SEED: `${request.seed}` },
    // One test at a time: a crash or a hang then has one cause, and shared state has one order.
    serial: !request.onlyLoad,
    failFast: request.failFast === true,
    // It would count builds and long simulations as hangs.
    timeout: 0,
    updateSnapshots: false,
    utilizeParallelBuilds: false,
    cache: false,
    color: false,
    tap: false,
    nonSemVerExperiments: { ...Object(own.nonSemVerExperiments), observeRunsFromConfig: true },
    observeRun: ({ events }: { events: Events }) => passOn(events, folder),
  };
}

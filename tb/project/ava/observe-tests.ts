// In AVA's worker: reports which test is running, and gives its simulations a supervisor.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isUsageError } from '../../base/usage-error.js';
import { takeOver } from '../../compile/cache/handover.js';
import { setSupervisor } from '../supervisor.js';
import {
  append,
  OBSERVATIONS_FILE,
  type Observation,
  REQUEST_FILE,
  type RunRequest,
} from './messages.js';
import { TestSupervisor } from './test-supervisor.js';

const BEAT_MS = 200;

/** AVA's class of a running test or hook, which is the same in versions 6 to 8. */
interface Runnable {
  readonly title: string;
  readonly isHook: boolean;
  readonly metadata: {
    readonly type: string;
    readonly exclusive: boolean;
    readonly inline: boolean;
  };
  run(): Promise<RunnableResult>;
}

interface RunnableResult extends Pick<Runnable, 'title' | 'metadata'> {
  readonly passed: boolean;
  readonly assertCount: number;
  readonly logs: readonly string[];
  readonly error?: { readonly cause?: unknown } | null;
}

/**
 * AVA has no public way to tell code in a worker which test is running, and a bare `simulate` is
 * given no `t`. So this wraps one private method. The verdicts still come from AVA's own events.
 */
async function runnablePrototype(installation: string): Promise<Runnable | undefined> {
  const module = await import(pathToFileURL(join(installation, 'lib/test.js')).href).catch(
    () => {},
  );
  const prototype = module?.default?.prototype;
  return typeof prototype?.run === 'function' ? prototype : undefined;
}

let supervisor: TestSupervisor;

/** Begins a run. */
export function supervise(request: RunRequest, folder: string): TestSupervisor {
  supervisor = new TestSupervisor(request, (seen) => append(folder, OBSERVATIONS_FILE, seen));
  setSupervisor(supervisor);
  takeOver(request.builds);
  return supervisor;
}

export async function observeTests(folder: string): Promise<void> {
  const request: RunRequest = JSON.parse(readFileSync(join(folder, REQUEST_FILE), 'utf8'));
  const report = (observation: Observation): void => append(folder, OBSERVATIONS_FILE, observation);
  const prototype = await runnablePrototype(request.ava.installation);
  if (!prototype) {
    return report({ type: 'refusal', message: 'canbench knows AVA 6, 7 and 8, but not this one' });
  }
  supervise(request, folder);
  setInterval(() => supervisor.hasAdvanced() && report({ type: 'alive' }), BEAT_MS).unref();

  const { run } = prototype;
  prototype.run = async function observedRun(this: Runnable) {
    const { title, isHook, metadata } = this;
    // An attempt of `t.try` is a part of its test.
    if (metadata.inline) return run.call(this);
    if (metadata.exclusive) report({ type: 'exclusive' });
    if (request.onlyLoad) return { title, metadata, passed: true, assertCount: 0, logs: [] };

    const hookPhase = metadata.type.startsWith('before') ? 'before' : 'after';
    supervisor.begin(isHook ? hookPhase : 'test', title);
    report({ type: 'start', title, isHook });
    const result = await run.call(this);
    const cause = result.error?.cause;
    if (isUsageError(cause)) report({ type: 'refusal', message: `${title}: ${cause.message}` });
    report({ type: 'end', title, checks: result.assertCount });
    return result;
  };
}

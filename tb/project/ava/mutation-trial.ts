// What a worker loads to run a project's tests on a mutant.
import type { TrialKind } from '../mutation.js';
import { type AvaJob, runTrial } from './jobs.js';

export default { run: runTrial } satisfies TrialKind<AvaJob>;

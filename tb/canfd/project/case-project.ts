// The ISO 16845-1 cases on the core, its model or a user's node: what `canbench conformance` runs.
import { hashFile } from '../../compile/cache/cache.js';
import { CASES } from '../../conformance/cases/index.js';
import { formatPins, type Pins } from '../../conformance/choices.js';
import { readDeviations } from '../../conformance/deviations.js';
import type { Project } from '../../project/project.js';
import { MODEL_ADAPTER, RTL_ADAPTER } from '../conformance/load-adapter.js';
import type { CoreChoice } from '../core-build.js';
import CASE_JOBS, { type CaseJob, caseReplayCommand } from './case-job.js';
import { coreSettings, type Resumable, reportedCore, storedHashOf } from './reported-core.js';

export interface CaseSettings extends Resumable {
  readonly adapters: readonly string[];
  readonly pins: Pins;
  readonly quick: boolean;
  readonly keepGoing?: boolean;
  /** The path of a file of known deviations. */
  readonly deviations?: string;
}

const FRAMES = { classic: 'classic', fd: 'FD', both: 'classic and FD', any: 'FD, or else classic' };

export function caseProject(core: CoreChoice, options: CaseSettings): Project<CaseJob> {
  const { adapters, pins, quick, keepGoing } = options;
  const known = options.deviations === undefined ? [] : readDeviations(options.deviations);
  const rtlHash = adapters.includes(RTL_ADAPTER) ? storedHashOf(core, options) : undefined;
  const files = adapters.filter((adapter) => adapter !== RTL_ADAPTER && adapter !== MODEL_ADAPTER);
  const coreFor = (adapter: string): CoreChoice =>
    adapter === RTL_ADAPTER ? core : { ...core, rtl: undefined, parameters: {} };
  return {
    ...reportedCore(core.rtl),
    command: 'conformance',
    testNoun: 'case',
    tests: CASES.map(({ name, claim, frames }) => ({ name, claim, remark: FRAMES[frames] })),
    parameters: core.parameters,
    sourceHash: rtlHash,
    settings: {
      ...coreSettings(core, rtlHash),
      '--adapter': adapters.join(', '),
      ...Object.fromEntries(files.map((file) => [`The hash of ${file}`, hashFile(file)])),
      '--variant': formatPins(pins),
      '--quick': quick,
      '--keep-going': keepGoing,
      'The hash of --deviations': options.deviations && hashFile(options.deviations),
    },
    kind: CASE_JOBS,
    jobsOf: (runs) =>
      adapters.flatMap((adapter) =>
        runs.map((run) => ({
          ...run,
          adapter,
          pins,
          quick,
          keepGoing,
          deviations: known.filter((deviation) => deviation.case === run.name),
          core: coreFor(adapter),
          parameters: coreFor(adapter).parameters,
        })),
      ),
    replayOf: caseReplayCommand,
  };
}

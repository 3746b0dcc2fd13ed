// What the three processes of a run tell each other: ours, AVA's, and AVA's worker for a test file.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Handover } from '../../compile/cache/handover.js';
import type { StateMachine } from '../../compile/index.js';
import type { Request } from '../../compile/request.js';
import type { CoverageItem } from '../../coverage/index.js';
import type { PortHistory } from '../../results/failure.js';
import type { Findings } from '../../results/project-record.js';
import type { ParameterSet } from '../../results/results.js';
import type { MutantChoice } from '../mutation.js';
import type { AvaCommand } from './ava-command.js';

/** Names the folder that holds the files below. */
export const FOLDER_VARIABLE = 'CANBENCH_AVA_RUN';
export const REQUEST_FILE = 'request.json';
export const EVENTS_FILE = 'events.jsonl';
export const OBSERVATIONS_FILE = 'observations.jsonl';
/** A shared AVA takes each `RunRequest` from it as a line, and writes back a `SharedReply`. */
export const SOCKET_FILE = 'runs';
/** A shared AVA prints this on both streams after each run. One byte cannot arrive in parts. */
export const END_OF_OUTPUT = '\x1e';

/** One of a test's simulations, by the order in which they began, and a time in it. */
export interface FailurePlace {
  readonly simulation: number;
  readonly time: number;
}

export interface RunRequest {
  readonly ava: AvaCommand;
  /** The module of the project's own canbench that AVA's workers load first. */
  readonly observer: string;
  /** What the paths in results are relative to. */
  readonly folder: string;
  /** AVA's patterns. With none, it takes the files of its configuration. */
  readonly files: readonly string[];
  /** The tests to run, if not all. */
  readonly titles?: readonly string[];
  /** Loads the files, and runs no test or hook. */
  readonly onlyLoad?: boolean;
  readonly failFast?: boolean;
  /** The worker stays for many runs. */
  readonly isShared?: boolean;
  readonly seed: number;
  readonly parameters: ParameterSet;
  readonly coverage: boolean;
  readonly stateMachines: readonly StateMachine[];
  /** The folder for wave files. */
  readonly waves?: string;
  /** By title: the failures before which to record the ports. */
  readonly portsBefore?: Readonly<Record<string, FailurePlace>>;
  readonly mutant?: MutantChoice;
  readonly builds: Handover;
}

export interface SharedReply {
  /** What keeps the process from making another run as a new one would. */
  readonly obstacle?: string;
  /** The process has grown too large. */
  readonly isLast?: boolean;
}

/** Those of AVA's events that matter here, as plain data. */
export interface AvaEvent {
  readonly type: string;
  readonly testFile?: string;
  readonly title?: string;
  readonly skip?: boolean;
  readonly todo?: boolean;
  readonly knownFailing?: boolean;
  readonly logs?: readonly string[];
  readonly err?: AvaError;
  readonly stack?: string;
  readonly signal?: string;
  readonly nonZeroExitCode?: number;
}

export interface AvaError {
  readonly name?: string;
  readonly message?: string;
  readonly stack?: string;
  /** Such as `t.is()`. */
  readonly assertion?: string;
  readonly formattedError?: string;
  readonly formattedDetails?: readonly { readonly label: string; readonly formatted: string }[];
}

export interface DesignSeen {
  readonly type: 'design';
  readonly request: Request;
  /** With those that it includes, as they were before its build. */
  readonly files: readonly (readonly [path: string, hash: string])[];
  readonly sourceHash: string;
  readonly sourceDir: string;
  /** The names of the parameter set that it has. */
  readonly taken: readonly string[];
}

export interface SimulationSeen {
  readonly type: 'simulation';
  /** The test that it counts for, by the order in which they began. */
  readonly test: number;
  /** Its place among that test's simulations; absent in a hook. */
  readonly index?: number;
  readonly request?: Request;
  readonly time: number;
  /** The design's name, the seed, the time and the ports' values at the end. */
  readonly state: string;
  readonly failure?: { readonly name: string; readonly message: string };
  readonly isMutated: boolean;
  readonly waves?: string;
  readonly ports?: PortHistory;
  /** `items` is the id of an earlier list. */
  readonly samples: readonly { readonly items: number; readonly counts: readonly number[] }[];
  readonly exclusions: Findings['exclusions'];
}

export type Observation =
  | DesignSeen
  | SimulationSeen
  | { readonly type: 'alive' | 'exclusive' }
  | { readonly type: 'step' | 'refusal'; readonly message: string }
  | { readonly type: 'builds'; readonly builds: Handover }
  | { readonly type: 'items'; readonly id: number; readonly items: readonly CoverageItem[] }
  | { readonly type: 'start'; readonly title: string; readonly isHook: boolean }
  | { readonly type: 'end'; readonly title: string; readonly checks: number };

/** It may fit a few more titles: AVA ignores case, and only some versions can escape these. */
export const patternOf = (title: string): string => title.replace(/^!|[*\\]/g, '*');

/** What was thrown may be circular, and is there as text too. */
export function storable(event: AvaEvent): AvaEvent {
  const err = event.err && { ...event.err, originalError: undefined, errors: undefined };
  return { ...event, err };
}

/** It is written at once, so that it outlives a crash. */
export function append(folder: string, file: string, message: AvaEvent | Observation): void {
  appendFileSync(join(folder, file), `${JSON.stringify(message)}\n`);
}

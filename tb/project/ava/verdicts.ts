// Decides what a run of one file says about each of its tests. Only AVA's "passed" is a pass.
import { causeOfMessage } from '../../results/failure.js';
import type { ErrorText, ErrorWriter } from './error-text.js';
import type { AvaEvent, SimulationSeen } from './messages.js';
import { type AvaRun, observationsOf } from './run-ava.js';

export interface Verdict {
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly skipReason?: string;
  /** `isOwn`: the test's body failed, so it may well fail when it runs alone. */
  readonly failure?: ErrorText & { readonly isOwn: boolean };
  /** It never began, and another test has failed. */
  readonly isNotRun: boolean;
  readonly logs: readonly string[];
  readonly checks: number;
  readonly simulations: readonly SimulationSeen[];
}

const ERROR_EVENTS: Readonly<Record<string, string>> = {
  'uncaught-exception': 'An exception that nothing caught',
  'unhandled-rejection': 'A rejected promise that nothing awaited',
  'internal-error': 'An error in AVA',
  'shared-worker-error': 'An error in a shared worker of AVA',
  'line-number-selection-error': 'An error in AVA',
};

const plain = (message: string): ErrorText => ({ message, cause: causeOfMessage(message) });

function prefixed(prefix: string, { message, cause }: ErrorText): ErrorText {
  return { message: `${prefix}: ${message}`, cause: `${prefix}: ${cause}` };
}

/** What went wrong in a file, other than in a test or a hook. */
export function problemOf(event: AvaEvent, writer: ErrorWriter): ErrorText | undefined {
  const { type, err = {}, signal, nonZeroExitCode } = event;
  if (Object.hasOwn(ERROR_EVENTS, type)) return prefixed(ERROR_EVENTS[type], writer.describe(err));
  if (type === 'missing-ava-import') return plain('The file does not import AVA');
  if (type === 'process-exit') {
    return writer.describe({
      name: 'Error',
      message: 'process.exit was called',
      stack: event.stack,
    });
  }
  if (type !== 'worker-failed') return undefined;
  if (event.err) return prefixed('The process failed', writer.describe(err));
  return plain(
    `The process ${signal ? `was killed by ${signal}` : `exited with status ${nonZeroExitCode}`}`,
  );
}

/** What stopped the whole run. */
export function interruptionOf(run: AvaRun, writer: ErrorWriter): ErrorText | undefined {
  if (run.hungFor !== undefined) {
    const hasEnded = run.events.some(({ type }) => type === 'test-passed') && !unfinished(run);
    const hint = hasEnded ? '. A timer, a server or a process may have been left open' : '';
    return plain(`It hung: it made no progress for ${run.hungFor} s (--hang-timeout)${hint}`);
  }
  if (run.events.some(({ type }) => type === 'end')) return undefined;
  return plain(`AVA stopped early\n${writer.portable(run.output.trim())}`);
}

/** The title of the test or hook that began and never ended. */
function unfinished({ observations }: AvaRun): string | undefined {
  const last = observations.findLast(({ type }) => type === 'start' || type === 'end');
  return last?.type === 'start' ? last.title : undefined;
}

export class Verdicts {
  private readonly events: readonly AvaEvent[];
  private readonly titles: readonly string[];
  /** The titles in the order in which the tests began. */
  private readonly begun: readonly string[];
  private readonly hookFailures = new Map<string | undefined, ErrorText>();
  private readonly problem: ErrorText | undefined;

  constructor(
    private readonly run: AvaRun,
    path: string,
    private readonly writer: ErrorWriter,
  ) {
    this.events = run.events.filter(({ testFile = path }) => testFile === path);
    this.titles = this.ofType('declared-test').map(({ title = '' }) => title);
    this.begun = observationsOf(run, 'start').flatMap(({ title, isHook }) => (isHook ? [] : title));
    for (const { title = '', err = {} } of this.ofType('hook-failed').reverse()) {
      const [test] = this.titles
        .filter((other) => title.endsWith(` for ${other}`))
        .sort((a, b) => b.length - a.length);
      this.hookFailures.set(test, prefixed(`"${title}" failed`, writer.describe(err)));
    }
    const [problem] = this.events.flatMap((event) => problemOf(event, writer) ?? []);
    this.problem = problem ?? interruptionOf(run, writer) ?? this.unexplainedStatus();
  }

  /** The tests that the file declared. */
  get declared(): readonly string[] {
    return this.titles;
  }

  of(title: string): Verdict {
    const find = (type: string) => this.ofType(type).find((event) => event.title === title);
    const [selected, passed, failed] = ['selected-test', 'test-passed', 'test-failed'].map(find);
    const place = this.begun.indexOf(title);
    const facts = {
      isNotRun: place < 0 && this.ofType('test-failed').length > 0,
      logs: (failed ?? passed)?.logs ?? [],
      checks: observationsOf(this.run, 'end').find((end) => end.title === title)?.checks ?? 0,
      simulations: observationsOf(this.run, 'simulation').filter(({ test }) => test === place),
    };
    if (selected?.skip || selected?.todo) {
      return { ...facts, status: 'skipped', skipReason: selected.todo ? 'test.todo' : 'test.skip' };
    }
    const failure = failed
      ? { ...this.writer.describe(failed.err ?? {}), isOwn: true }
      : this.otherFailure(title, passed !== undefined);
    if (failure) return { ...facts, status: 'failed', failure: { isOwn: false, ...failure } };
    // A fault that is known is still a fault, so the test shows nothing to work.
    if (passed?.knownFailing) {
      return { ...facts, status: 'skipped', skipReason: 'test.failing: it failed, as expected' };
    }
    return { ...facts, status: 'passed' };
  }

  private otherFailure(title: string, hasPassed: boolean): ErrorText | undefined {
    const hookFailure = this.hookFailures.get(title) ?? this.hookFailures.get(undefined);
    const failure = hookFailure ?? this.lateFailure(title);
    if (failure) return failure;
    const { problem } = this;
    const running = unfinished(this.run);
    if (problem && running === title) return problem;
    if (!hasPassed) {
      if (problem && running)
        return prefixed(`Not run, since the file stopped in "${running}"`, problem);
      if (problem) return prefixed('Not run', problem);
      return plain(
        this.titles.includes(title)
          ? 'AVA did not run it'
          : 'The file no longer declares it. A title must not depend on the seed or the time',
      );
    }
    // With no test to blame, any of them may be the cause.
    const isBlamed = running !== undefined && this.begun.includes(running);
    return problem && !isBlamed ? prefixed('It passed, but its file failed', problem) : undefined;
  }

  /** AVA no longer listens once its last test has ended. */
  private lateFailure(title: string): ErrorText | undefined {
    const { observations } = this.run;
    const end = observations.findIndex((seen) => seen.type === 'end' && seen.title === title);
    const place = this.begun.indexOf(title);
    for (const seen of end < 0 ? [] : observations.slice(end)) {
      if (seen.type !== 'simulation' || seen.test !== place || seen.index === undefined) continue;
      if (!seen.failure) continue;
      return prefixed(
        'A simulation that the test did not await failed',
        this.writer.describe(seen.failure),
      );
    }
    return undefined;
  }

  /** A last guard, for a failure that a later AVA reports in some new way. */
  private unexplainedStatus(): ErrorText | undefined {
    const { status, events, output } = this.run;
    if (status === 0 || events.some(({ type }) => type.endsWith('-failed'))) return undefined;
    return plain(`AVA ended with status ${status}\n${this.writer.portable(output.trim())}`);
  }

  private ofType(type: string): AvaEvent[] {
    return this.events.filter((event) => event.type === type);
  }
}

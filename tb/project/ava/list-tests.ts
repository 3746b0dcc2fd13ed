// Loads a project's test files without running them, which also builds their designs.
import { relative, resolve } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { plural } from '../../base/text.js';
import { UsageError } from '../../base/usage-error.js';
import type { Handover } from '../../compile/cache/handover.js';
import { ErrorWriter } from './error-text.js';
import type { AvaEvent, DesignSeen, RunRequest } from './messages.js';
import { type AvaRun, observationsOf, type RunControl, runAva } from './run-ava.js';
import { interruptionOf, problemOf } from './verdicts.js';

export interface ListedTest {
  readonly title: string;
  readonly mark?: 'test.skip' | 'test.todo' | 'test.failing';
}

export interface ListedFile {
  /** From the project's folder. */
  readonly file: string;
  /** In the order in which they are declared. */
  readonly tests: readonly ListedTest[];
  /** The number of its tests, with those that AVA's `match` leaves out. */
  readonly declared: number;
  /** Why its tests cannot be run. */
  readonly problem?: string;
}

export interface Listing {
  readonly files: readonly ListedFile[];
  readonly designs: readonly DesignSeen[];
  readonly builds: Handover;
}

function markOf({ skip, todo, knownFailing }: AvaEvent): ListedTest['mark'] {
  if (skip) return 'test.skip';
  if (todo) return 'test.todo';
  return knownFailing ? 'test.failing' : undefined;
}

function listedFile(file: string, events: readonly AvaEvent[], run: AvaRun, writer: ErrorWriter) {
  const ofType = (type: string) => events.filter((event) => event.type === type);
  const selected = new Map(ofType('selected-test').map((event) => [event.title, event]));
  const declared = ofType('declared-test');
  const tests = declared.flatMap(({ title = '' }) => {
    const event = selected.get(title);
    return event ? [{ title, mark: markOf(event) }] : [];
  });
  const [error] = events.flatMap((event) =>
    event.type === 'uncaught-exception'
      ? writer.describe(event.err ?? {})
      : (problemOf(event, writer) ?? []),
  );
  const leftOut = declared.length - tests.length;
  const only = `${file} has a test.only, which leaves out ${plural(leftOut, 'test')}. Remove it, and choose tests with --test`;
  const problem =
    (error && `${file} does not load: ${error.message.replace(/^CompileError: /, '')}`) ??
    (declared.length === 0 ? `${file} declares no test` : undefined) ??
    (leftOut > 0 && observationsOf(run, 'exclusive').length > 0 ? only : undefined);
  return { file, tests, declared: declared.length, problem };
}

export async function listTests(request: RunRequest, control: RunControl): Promise<Listing> {
  const run = await runAva({ onlyLoad: true, ...request }, control);
  if (run.events.length === 0 && /find any files to test/.test(run.output)) {
    return { files: [], designs: [], builds: request.builds };
  }
  const designs = observationsOf(run, 'design');
  const writer = new ErrorWriter(request, []);
  const ofAva = run.events.filter(({ testFile }) => !testFile);
  const [stop = interruptionOf(run, writer)] = ofAva.flatMap(
    (event) => problemOf(event, writer) ?? [],
  );
  if (stop) throw new UsageError(`The test files could not be loaded. ${stop.message}`);

  const byFile = groupBy(
    run.events.filter(({ testFile }) => testFile),
    ({ testFile }) => relative(request.folder, resolve(testFile as string)),
  );
  return {
    files: [...byFile]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([file, events]) => listedFile(file, events, run, writer)),
    designs,
    builds: Object.assign(
      {},
      request.builds,
      ...observationsOf(run, 'builds').map((b) => b.builds),
    ),
  };
}

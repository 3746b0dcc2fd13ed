import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import type { CoverageDatabase } from '../coverage/index.js';
import type { JobResult } from '../project/job-kind.js';
import { FindingsSet } from '../results/project-record.js';
import type { TestResult } from '../results/results.js';
import { ChangedSettings, Journal, type Settings } from './journal.js';

export const JOURNAL_FILE = 'journal.jsonl';
const EARLIER_JOURNAL_FILE = 'journal.earlier.jsonl';

/** The results of a regression so far, in memory and in the journal of its folder. */
export class ResultStore {
  /** By position. */
  readonly results = new Map<number, TestResult>();
  readonly journal: Journal;
  readonly findings = new FindingsSet();
  failures = 0;
  hasBegun = false;
  private readonly sourceHashes = new Map<string, string>();

  constructor(
    private readonly folder: string,
    settings: Settings,
    readonly coverage: CoverageDatabase | undefined,
    private readonly replayOf: (position: number) => string,
  ) {
    this.journal = new Journal(join(folder, JOURNAL_FILE), settings);
  }

  /** Takes in what an earlier command has done. It changes no file. */
  async resume(signal: AbortSignal): Promise<void> {
    for await (const entry of this.journal.read()) {
      signal.throwIfAborted();
      if ('design' in entry) this.sourceHashes.set(entry.design, entry.sourceHash);
      else if ('result' in entry) this.count(entry.position, entry.result);
    }
  }

  /** Only a build knows the included files, and the sources of a user's adapter. */
  checkDesign(design: string, sourceHash: string): void {
    if ((this.sourceHashes.get(design) ?? sourceHash) !== sourceHash) {
      throw new ChangedSettings(this.journal.path, [`The sources of ${design} have changed`]);
    }
    this.sourceHashes.set(design, sourceHash);
  }

  /** Starts the journal. Until then, that of an earlier command can still be resumed. */
  begin(): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    const { journal, folder } = this;
    // The old journal is kept, in case the user forgot --resume.
    if (!journal.hasBeenRead && existsSync(journal.path)) {
      renameSync(journal.path, join(folder, EARLIER_JOURNAL_FILE));
    }
    journal.beginWriting();
    for (const [design, sourceHash] of this.sourceHashes) journal.append({ design, sourceHash });
  }

  /** Gives what is kept of the result; nothing if the run has one already. */
  add(position: number, result: JobResult): TestResult | undefined {
    if (this.results.has(position)) return undefined;
    this.begin();
    const kept = this.count(position, result);
    if (!result.isLost) this.journal.append({ position, result });
    return kept;
  }

  private count(position: number, { samples = [], findings, isLost, ...result }: JobResult) {
    if (this.results.has(position)) return undefined;
    const changed = this.findings.add(findings);
    if (changed) throw new UsageError(`${changed} has been edited since this regression began`);
    this.results.set(position, result);
    if (result.status === 'failed') this.failures++;
    if (samples.length === 0) return result;
    const run = { ...result, replay: this.replayOf(position) };
    for (const sample of samples) this.coverage?.add(sample, run, position);
    return result;
  }
}

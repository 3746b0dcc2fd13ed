// What project.json says: which project made a folder of results, and where its sources are.
import { resolve } from 'node:path';
import * as v from 'valibot';
import type { Stored } from '../base/json.js';
import { hashFile } from '../compile/cache/cache.js';
import type { Exclusion } from '../coverage/covergroup/types.js';
import { parametersSchema } from './results.js';

export const PROJECT_FILE = 'project.json';
export const PROJECT_FORMAT_VERSION = 1;

const text = v.string();
const kind = v.picklist(['ignored', 'illegal']);
const exclusion = v.object({ point: text, kind, reason: text, bins: v.array(text) });

const testClaim = v.object({
  name: text,
  /** What a pass shows. Empty if the name says it. */
  claim: text,
  /** `--list` shows it in brackets, as in "needs RX FIFO 1". */
  remark: v.optional(text),
});

/** What loading and running the tests has shown of a project. */
export const findingsSchema = v.object({
  /**
   * The `hashFile` of each source and each file of test code, by its path from the project's
   * folder. Runs that disagree on a file never merge, and the report finds the folder by them.
   */
  files: v.optional(v.record(text, text)),
  /** The names of the top modules. */
  tops: v.optional(v.array(text)),
  /** The tests that ran with coverage, each with its parameters. */
  covered: v.optional(v.array(text)),
  /** The ignored and illegal bins, by covergroup. */
  exclusions: v.optional(v.record(text, v.array(exclusion))),
});

/** A folder without one was stored by release 0.1.0, and is the CAN core's. */
export const projectSchema = v.object({
  formatVersion: v.literal(PROJECT_FORMAT_VERSION),
  type: v.picklist(['canfd', 'ava']),
  /** Where the project's folder was. Either may have been moved since, so it is given three ways. */
  folder: v.object({ absolute: text, fromResults: text, fromWorkingFolder: text }),
  tests: v.array(testClaim),
  parameterSets: v.array(parametersSchema),
  findings: findingsSchema,
});

export type TestClaim = Stored<typeof testClaim>;
export type Findings = Stored<typeof findingsSchema>;
export type ProjectRecord = Stored<typeof projectSchema>;

/** The files that are not in `folder` as the runs saw them. */
export function changedFiles(folder: string, { files = {} }: Findings): string[] {
  return Object.keys(files).filter((file) => hashFile(resolve(folder, file)) !== files[file]);
}

/** The findings of many runs. */
export class FindingsSet {
  private readonly files = new Map<string, string>();
  private readonly tops = new Set<string>();
  private readonly covered = new Set<string>();
  private readonly exclusions = new Map<string, Map<string, Exclusion>>();

  /** Gives a file that the runs disagree on, if there is one. */
  add({ files = {}, tops = [], covered = [], exclusions = {} }: Findings = {}): string | undefined {
    for (const [file, hash] of Object.entries(files)) {
      if ((this.files.get(file) ?? hash) !== hash) return file;
      this.files.set(file, hash);
    }
    for (const top of tops) this.tops.add(top);
    for (const test of covered) this.covered.add(test);
    for (const [group, list] of Object.entries(exclusions)) {
      const known = this.exclusions.get(group) ?? new Map<string, Exclusion>();
      for (const exclusion of list) known.set(JSON.stringify(exclusion), exclusion);
      this.exclusions.set(group, known);
    }
    return undefined;
  }

  /** Sorted, so that the order in which the runs ended leaves no trace. */
  get all(): Findings {
    const sorted = <T>(map: Map<string, T>) => [...map].sort(([a], [b]) => (a < b ? -1 : 1));
    const exclusions = sorted(this.exclusions).map(([group, known]) => [
      group,
      sorted(known).map(([, exclusion]) => exclusion),
    ]);
    return {
      files: Object.fromEntries(sorted(this.files)),
      tops: [...this.tops].sort(),
      covered: [...this.covered].sort(),
      exclusions: Object.fromEntries(exclusions),
    };
  }
}

// Takes the folder that `--out` names for one command, without harming a file that is not ours.
import {
  closeSync,
  existsSync,
  lstatSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  statSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { decodeText } from '../base/decode.js';
import { accessing } from '../base/file-error.js';
import { readText } from '../base/json.js';
import { prepareFolder, removeFiles } from '../base/output-path.js';
import { UsageError } from '../base/usage-error.js';
import { lockFolder } from './folder-lock.js';

const HEAD_BYTES = 4096;
const FILES_NAMED = 5;

const storedJson = (keys: string): RegExp =>
  new RegExp(`^\\s*\\{\\s*"formatVersion":\\s*\\d+,.*"(${keys})":`, 's');

/** How each file that a command may replace begins if canbench wrote it, in any release. */
const HEADS = {
  'results.json': storedJson('passed'),
  'project.json': storedJson('fromResults'),
  'coverage.json': storedJson('runs'),
  'mutants.json': storedJson('rtlHash'),
  'proofs.json': storedJson('rtlHash'),
  'journal.jsonl': storedJson('settings'),
  'junit.xml': /<testsuite name="canbench"/,
  'index.html': /<meta name="generator" content="canbench">/,
  'ucis.xml': /writtenBy="canbench"/,
  'lcov.info': /^TN:\r?\nSF:/,
};

export type OutputFile = keyof typeof HEADS;

export const REPORT_FILES: readonly OutputFile[] = [
  'results.json',
  'project.json',
  'junit.xml',
  'index.html',
  'coverage.json',
  'lcov.info',
  'ucis.xml',
];
export const REGRESSION_FILES: readonly OutputFile[] = [...REPORT_FILES, 'journal.jsonl'];

/** They give a verdict. The stored ones are set aside, and the others can be made from them again. */
const STORED_VERDICTS: readonly OutputFile[] = ['results.json', 'mutants.json', 'proofs.json'];
const SHOWN_VERDICTS: readonly OutputFile[] = ['junit.xml', 'index.html'];

const earlierName = (name: string): string => name.replace('.', '.earlier.');

export function headOf(path: string): string {
  const head = Buffer.alloc(HEAD_BYTES);
  return accessing('read', path, () => {
    const file = openSync(path, 'r');
    const length = readSync(file, head);
    closeSync(file);
    return decodeText(head.subarray(0, length));
  });
}

/** A tracefile has no place for its maker's name. Ours covers the sources of our coverage.json. */
function isOurTracefile(folder: string): boolean {
  const database = join(folder, 'coverage.json');
  if (!existsSync(database)) return false;
  const known = readText(database);
  const sources = readText(join(folder, 'lcov.info')).matchAll(/^SF:(.*)$/gm);
  return [...sources].every(([, path]) => known.includes(JSON.stringify(basename(path)).slice(1)));
}

function isForeign(folder: string, name: string, head: RegExp): boolean {
  const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
  if (!stats) return false;
  if (!stats.isFile()) return true;
  // A full disk or a power cut leaves empty files, and they hold nothing to lose.
  if (stats.size === 0) return false;
  return (
    !head.test(headOf(join(folder, name))) || (name === 'lcov.info' && !isOurTracefile(folder))
  );
}

/** Waves and logs do not say who wrote them. They are ours if a regression has used the folder. */
function foreignRecordings(folder: string): string[] {
  if (['journal.jsonl', 'results.json'].some((name) => existsSync(join(folder, name)))) return [];
  return ['waves', 'logs']
    .filter((part) => statSync(join(folder, part), { throwIfNoEntry: false })?.isDirectory())
    .flatMap((part) =>
      readdirSync(join(folder, part), { withFileTypes: true })
        .filter((entry) => entry.isFile() && /-.*\.(fst|gtkw|log)$/.test(entry.name))
        .map(({ name }) => join(part, name)),
    );
}

function checkOwnership(folder: string, files: readonly OutputFile[]): void {
  const foreign = [
    ...files.flatMap((file) =>
      [file, earlierName(file)].filter((name) => isForeign(folder, name, HEADS[file])),
    ),
    ...(files.includes('journal.jsonl') ? foreignRecordings(folder) : []),
  ];
  if (foreign.length === 0) return;
  const list = foreign.slice(0, FILES_NAMED).map((name) => join(folder, name));
  throw new UsageError(
    `canbench did not write ${list.join(', ')}, and will not replace what is not its own; choose another --out`,
  );
}

/**
 * A command calls this first, with the files that it writes, so that no earlier pass outlives its
 * failure to start. The folder stays locked until the process ends. With `isInput`, the command
 * also reads the folder, whose verdict then stays until it is replaced.
 */
export function claimFolder(folder: string, files: readonly OutputFile[], isInput = false): void {
  prepareFolder(folder);
  checkOwnership(folder, files);
  lockFolder(folder);
  if (isInput) return;
  const shown = files.filter((file) => SHOWN_VERDICTS.includes(file));
  removeFiles(folder, shown);
  for (const file of files.filter((each) => STORED_VERDICTS.includes(each))) {
    const path = join(folder, file);
    if (existsSync(path)) renameSync(path, join(folder, earlierName(file)));
    process.once('exit', () => existsSync(path) && removeFiles(folder, [earlierName(file)]));
  }
}

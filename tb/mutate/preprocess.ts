// Joins a design's sources into one text for Yosys. Verilator does it, so that includes, macros and
// libraries resolve as they do in a simulation.
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import { Cache } from '../compile/cache/cache.js';
import { extensionsOf } from '../compile/referenced-files.js';
import type { Request } from '../compile/request.js';
import { findVerilator, runVerilator } from '../compile/toolchain/toolchain.js';
import { PathAliases } from '../compile/verilator/path-aliases.js';
import { userArguments } from '../compile/verilator/runner.js';

const LINE_DIRECTIVE = /^`line (\d+) "(.*)" \d$/gm;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

/** Yosys takes no space in a `line` directive, and lists positions with `|` between them. */
const encodePath = (path: string): string => encodeURI(path);

export const decodePath = (text: string): string => decodeURI(text);

async function expand(request: Request, files: readonly string[], sourceDir: string) {
  const verilator = await findVerilator();
  return new Cache().withScratch(async (scratch) => {
    const aliases = new PathAliases(scratch);
    const lostFolders = files.filter((file) => aliases.leavesFolder(file)).map(dirname);
    const args = [
      // Without the comments, the columns after them would move.
      ...['-E', '--pp-comments', '--relative-includes', '-Wno-fatal', '-DSYNTHESIS', '-DYOSYS'],
      ...request.settings.filter((setting) => setting.startsWith('-D')),
      ...userArguments(request),
      ...[...request.includeDirs, ...lostFolders].map((path) => `-I${aliases.folder(path)}`),
      ...files.map((path) => aliases.file(path)),
    ];
    const { ok, stdout, errors } = await runVerilator(verilator, args, scratch);
    if (!ok) {
      const reason = aliases.restore(errors).trim();
      throw new UsageError(`${request.top} cannot be read with SYNTHESIS defined:\n${reason}`);
    }
    return stdout.replace(LINE_DIRECTIVE, (_, line, path) => {
      const file = relative(sourceDir, resolve(aliases.restore(path)));
      return `\`line ${line} "${encodePath(file)}" 0`;
    });
  });
}

/** The files in library folders that are named after a module which the text uses but lacks. */
function libraryFiles(
  text: string,
  folders: readonly string[],
  extensions: readonly string[],
): string[] {
  const code = text.replace(LINE_DIRECTIVE, '').replace(COMMENT, ' ');
  const namesOf = (pattern: RegExp) => new Set([...code.matchAll(pattern)].map(([, name]) => name));
  const defined = namesOf(/\b(?:module|interface)\s+(?:automatic\s+)?(\w+)/g);
  const used = namesOf(/\b(\w+)(?=\s*#|\s+(?:\w+|\\\S+)\s*[([])/g);
  return [...used]
    .filter((name) => !defined.has(name))
    .flatMap((name) => {
      const paths = folders.flatMap((folder) =>
        extensions.map((extension) => join(folder, name + extension)),
      );
      return paths.find(existsSync) ?? [];
    });
}

/** The file and line that an offset in the preprocessed text comes from. */
export function originOf(text: string, offset: number): string {
  const before = text.slice(0, offset);
  const directive = [...before.matchAll(LINE_DIRECTIVE)].at(-1) as RegExpExecArray;
  const [, line, file] = directive;
  return `${decodePath(file)}:${Number(line) + before.slice(directive.index).split('\n').length - 2}`;
}

/** Its `line` directives name the files relative to `sourceDir`, as `decodePath` reads them. */
export async function preprocess(request: Request, sourceDir: string): Promise<string> {
  const folders = [...new Set([...request.includeDirs, ...request.files.map(dirname)])];
  for (let files = request.files; ; ) {
    const text = await expand(request, files, sourceDir);
    const more = libraryFiles(text, folders, extensionsOf(request).filter(Boolean)).filter(
      (file) => !files.includes(file),
    );
    if (more.length === 0) return text;
    files = [...files, ...more];
  }
}

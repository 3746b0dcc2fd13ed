// Puts AVA's errors into words that are the same in every checkout.

import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sourceLine } from '../../base/source-line.js';
import { causeOfMessage } from '../../results/failure.js';
import type { AvaError, RunRequest } from './messages.js';

const MAX_LINES = 60;
const MAX_LINE_LENGTH = 500;
const FRAME = /^\s+at (?:.*? \()?((?:file:\/\/)?\/.*?)(?:\?[^/]*)?:(\d+):\d+\)?$/gm;

export interface ErrorText {
  readonly message: string;
  /** The same for failures of one kind. */
  readonly cause: string;
}

function shortened(text: string): string {
  const lines = text
    .split('\n')
    .map((line) => (line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line));
  const more = lines.length > MAX_LINES ? [`... and ${lines.length - MAX_LINES} more lines`] : [];
  return [...lines.slice(0, MAX_LINES), ...more].join('\n');
}

export class ErrorWriter {
  /** Finds the start of a path in the project or among its sources. */
  private readonly folders: RegExp;

  constructor(
    private readonly request: Pick<RunRequest, 'folder' | 'observer'>,
    sourceDirs: readonly string[],
  ) {
    // The longest first, so that a folder inside another is found as itself.
    const choices = [request.folder, ...sourceDirs]
      .sort((a, b) => b.length - a.length)
      .map((folder) => folder.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    this.folders = new RegExp(`(?<![\\w./-])(?:file://)?(${choices.join('|')})/`, 'g');
  }

  /** With paths relative to the project, and of a bounded length. */
  portable(text: string): string {
    const relativeText = text.replace(this.folders, (_, folder: string) => {
      const way = relative(this.request.folder, folder);
      return way && `${way}/`;
    });
    return shortened(relativeText.trimEnd());
  }

  describe(error: AvaError): ErrorText {
    const { assertion, name, message = '', stack = '', formattedDetails = [] } = error;
    const place = this.placeIn(stack);
    const details = formattedDetails.map(({ label, formatted }) => `${label}\n${formatted}`.trim());
    // For an error that a test has thrown, AVA gives its own message and that error's stack.
    const thrown = stack.split(/\n\s+at /, 1)[0].trim();
    const isWrapped = name === 'AssertionError' && !assertion && thrown !== '';
    const own =
      error.formattedError ?? (name === 'AssertionError' ? message : `${name}: ${message}`);
    const [first, ...others] = assertion
      ? [`${assertion} failed${message && `: ${message}`}`, ...details]
      : isWrapped
        ? thrown.split('\n')
        : [...own.split('\n'), ...details];
    const headline = this.portable(first.replace(/^Error: /, ''));
    const where = place ? [`${place.name}: ${place.text}`] : [];
    return {
      message: this.portable([headline, ...where, ...others].join('\n')),
      cause: assertion && place ? `${assertion} at ${place.name}` : causeOfMessage(headline),
    };
  }

  /** The innermost frame that is the user's own. */
  private placeIn(stack: string): { name: string; text: string } | undefined {
    // The observer is in dist/tb/project/ava.
    const library = dirname(dirname(dirname(dirname(this.request.observer))));
    for (const [, where, line] of stack.matchAll(FRAME)) {
      const path = where.startsWith('file:') ? fileURLToPath(where) : where;
      const isLibrary = [library, `${dirname(library)}/tb`, `${dirname(library)}/model`].some(
        (folder) => path.startsWith(`${folder}/`),
      );
      if (isLibrary || path.includes('/node_modules/')) continue;
      const name = `${relative(this.request.folder, path)}:${line}`;
      return { name, text: sourceLine(path, Number(line)) };
    }
    return undefined;
  }
}

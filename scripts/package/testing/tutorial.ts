// Does what a reader of docs/bench/tutorial.md does.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { $ } from 'zx';
import { blocksOf, readPage, sectionsOf } from './markdown.js';

/** Runs commands in a folder as a user would, without what our own test run has set. */
export function shellIn(folder: string, settings: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(SEED|WAVES|CANBENCH_CACHE|npm_(package|lifecycle|config_local)_.*)$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), ...settings };
  return $({ cwd: folder, env, nothrow: true, quiet: true });
}

export type Shell = ReturnType<typeof shellIn>;

function applyDiff(folder: string, diff: string): void {
  const [header, removed, added] = diff.split('\n');
  const path = join(folder, header.slice('--- '.length));
  writeFileSync(path, readFileSync(path, 'utf8').replace(removed.slice(1), added.slice(1)));
}

/**
 * Saves each listing under the name in its first line, applies each diff, and runs each command.
 * The block after a command has lines that it must print.
 */
export async function followTutorial(
  t: ExecutionContext,
  { folder, shell }: { folder: string; shell: Shell },
  headings: readonly string[],
): Promise<void> {
  const sections = sectionsOf(readPage('bench/tutorial'));
  const blocks = headings.flatMap((heading) => blocksOf(sections[heading]));
  for (const [index, { language, text }] of blocks.entries()) {
    if (language === 'diff') {
      applyDiff(folder, text);
    } else if (language === 'sh') {
      const expected = blocks[index + 1].text;
      const { exitCode, stdall } = await shell`bash -ec ${text}`;
      t.is(exitCode, expected.includes('failed') ? 1 : 0, stdall);
      for (const line of expected.trim().split('\n')) {
        t.true(stdall.includes(line), `"${line}" is not in:\n${stdall}`);
      }
    } else if (language !== 'text') {
      const path = join(folder, text.split('\n', 1)[0].slice('// '.length));
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
}

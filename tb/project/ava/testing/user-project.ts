// A user's project, in which to run the command line.
import { existsSync, readFileSync } from 'node:fs';
import type { ExecutionContext } from 'ava';
import { run } from '../../../cli/testing/run-cli.js';
import { installed } from '../../../init/testing/installed.js';

const AVA = { files: ['test/**/*.test.js'], workerThreads: false };

export const testFile = (body: string): string => `import test from 'ava';\n${body}\n`;

export function userProject(t: ExecutionContext, files: Record<string, string>, ava: object = {}) {
  const manifest = JSON.stringify({ type: 'module', ava: { ...AVA, ...ava } });
  const made = installed(t, { 'package.json': manifest, ...files });
  /** Runs a command line in the project's folder. */
  const shell = (line: string, env = {}) =>
    run('sh', ['-c', `cd "$PROJECT" && ${line.replace(/^npx /, '')}`], {
      ...made.env,
      PROJECT: made.path('.'),
      PATH: `${made.path('node_modules/.bin')}:${process.env.PATH}`,
      ...env,
    });
  const results = (out = 'build/report') => {
    const path = made.path(`${out}/results.json`);
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  };
  return { ...made, shell, results };
}

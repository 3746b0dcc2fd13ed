// Runs lint and all tests, and leaves the counts in build/test-counts.txt.
import { mkdirSync, writeFileSync } from 'node:fs';
import { $ } from 'zx';
import { avaCounts } from './ava-counts.js';

const run = $({ nothrow: true, preferLocal: true, quiet: true });

const lint = await run({ stdio: 'inherit' })`node --import=tsx scripts/lint.ts`;
const tests = run`ava ${process.env.TEST ? ['--match', process.env.TEST] : []}`;
tests.stdout.pipe(process.stdout, { end: false });
tests.stderr.pipe(process.stderr, { end: false });
const { stdout, ok } = await tests;

const counts = avaCounts(stdout, ok);
const failed = counts.failed + (lint.ok ? 0 : 1);
const skipped = counts.skipped > 0 ? `, ${counts.skipped} skipped` : '';
mkdirSync('build', { recursive: true });
writeFileSync('build/test-counts.txt', `${counts.passed} passed, ${failed} failed${skipped}\n`);
if (!lint.ok) console.error('Lint failed; see the top of this output.');
process.exitCode = failed > 0 ? 1 : 0;

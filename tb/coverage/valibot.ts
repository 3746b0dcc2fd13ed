import { createRequire } from 'node:module';

/** Loaded late: every bench imports the coverage classes, and few of them read a file. */
export const valibot = (): typeof import('valibot') => createRequire(import.meta.url)('valibot');

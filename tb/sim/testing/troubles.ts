import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CompileOptions, compile } from '../../compile/index.js';
import type { Design } from '../index.js';

const SOURCE = join(import.meta.dirname, 'troubles.sv');
const LINES = readFileSync(SOURCE, 'utf8').split('\n');

export function compileTroubles(options: Partial<CompileOptions>): Promise<Design> {
  return compile({ sources: [SOURCE], top: 'troubles', signals: ['total'], ...options });
}

export function lineOf(label: string): number {
  return LINES.findIndex((line) => line.endsWith(`// ${label}`)) + 1;
}

/** As a message gives it. */
export function placeOf(label: string): string {
  return `${SOURCE}:${lineOf(label)}`;
}

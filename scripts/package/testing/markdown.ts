import { readFileSync } from 'node:fs';

export interface Block {
  readonly language: string;
  readonly text: string;
}

export const readPage = (name: string): string => readFileSync(`docs/${name}.md`, 'utf8');

export function blocksOf(page: string): Block[] {
  const fences = page.matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return Array.from(fences, ([, language, text]) => ({ language, text }));
}

/** For each row of each table, the pieces of code in each cell. */
export function tableCode(page: string): string[][][] {
  const codeIn = (cell: string) => Array.from(cell.matchAll(/`([^`]+)`/g), ([, code]) => code);
  return (page.match(/^\|.*\|$/gm) ?? []).map((row) => row.split('|').slice(1, -1).map(codeIn));
}

/** The text under each heading of the second level. */
export function sectionsOf(page: string): Record<string, string> {
  const sections = page.split(/^## /m).slice(1);
  return Object.fromEntries(sections.map((text) => [text.split('\n', 1)[0], text]));
}

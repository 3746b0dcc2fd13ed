// The small pieces that all pages are made of.
import { type Markup, markup, type Part } from '../base/markup.js';
import type { Standing } from '../project/report-section.js';

export function count(value: number): string {
  // Intl takes longer to start than a short report takes to write.
  return `${value}`.replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** At most four characters: 999, 12k, 3M. */
export function shortCount(value: number): string {
  const step = Math.min(4, Math.floor((`${value}`.length - 1) / 3));
  return `${Math.floor(value / 1000 ** step)}${['', 'k', 'M', 'G', 'T'][step]}`;
}

/** Joins the phrases that apply. */
export function phrases(...all: readonly (string | false | undefined)[]): string {
  return all.filter(Boolean).join(', ');
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** Compares runs of digits as numbers: 7.1.2 comes before 7.1.10. */
export function naturalOrder(a: string, b: string): number {
  const [left, right] = [a, b].map((text) => text.replace(/\d+/g, (run) => run.padStart(12, '0')));
  return Number(left > right) - Number(left < right);
}

export function badge(standing: Standing, text: Part): Markup {
  return markup`<span class="badge ${standing}">${text}</span>`;
}

export function link(target: string, text: Part): Markup {
  return markup`<a href="${target}">${text}</a>`;
}

/** A link to a file of the run. No path can make it lead to another site or run a script. */
export function fileLink(path: string): Markup {
  return link(`./${path.split('/').map(encodeURIComponent).join('/')}`, path);
}

export function linkList(links: readonly Part[]): Markup {
  return markup`<div class="links">${links.map((entry) => markup`<span>${entry}</span> `)}</div>`;
}

/** One click selects all of it. */
export function command(text: string): Markup {
  return markup`<pre class="command">${text}</pre>`;
}

export function folded(summary: Part, content: Part, open = false): Markup {
  return markup`<details${open && markup` open`}><summary>${summary}</summary>${content}</details>\n`;
}

export interface Column<Row> {
  readonly title: Part;
  readonly cell: (row: Row) => Part;
  /** `number` is aligned to the right; it and `name` never wrap, and `text` wraps anywhere. */
  readonly kind?: 'number' | 'name' | 'text';
}

/** A table without rows leaves nothing. */
export function table<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  idOf?: (row: Row) => string,
): Part {
  const classes = columns.map(({ kind }) => kind && markup` class="${kind}"`);
  const head = columns.map(({ title }, index) => markup`<th${classes[index]}>${title}</th>`);
  const body = rows.map((row) => {
    const cells = columns.map(({ cell }, index) => markup`<td${classes[index]}>${cell(row)}</td>`);
    return markup`<tr${idOf && markup` id="${idOf(row)}"`}>${cells}</tr>\n`;
  });
  return (
    rows.length > 0 &&
    markup`<div class="scroll"><table><thead><tr>${head}</tr></thead>\n${body}</table></div>\n`
  );
}

/** A table no wider than its content. */
export function narrow(content: Part): Markup {
  return markup`<div class="narrow">${content}</div>`;
}

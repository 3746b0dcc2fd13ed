import { createHash } from 'node:crypto';
import { markup, type Part } from '../base/markup.js';
import type { Page } from '../project/report-section.js';
import { STYLE } from './style.js';

export const INDEX = 'index.html';
export const PAGES_FOLDER = 'pages';

/** How every page begins. It tells the pages of an earlier report from the user's own files. */
export const PAGE_START = markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="canbench">
`;

const MAX_SLUG = 60;

/** Makes any names into one for a file or an anchor, the same from run to run. */
export function slug(...names: string[]): string {
  const readable =
    names
      .join('-')
      .toLowerCase()
      .match(/[a-z0-9_]+/g) ?? [];
  const hash = createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 8);
  return `${readable.join('-').slice(0, MAX_SLUG)}-${hash}`;
}

export function pagePath(...names: string[]): string {
  return `${PAGES_FOLDER}/${slug(...names)}.html`;
}

export function isPageName(name: string): boolean {
  return /^[a-z0-9_-]*-[0-9a-f]{8}\.html$/.test(name);
}

export function pageHtml({ path, title, body }: Page, design: string, navigation: Part): string {
  return markup`${PAGE_START}<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${path !== INDEX && markup`<base href="../">`}
<title>${title} · ${design} · canbench</title>
<style>${STYLE}</style>
<nav><a href="${INDEX}">${design}</a>${navigation}</nav>
<main>
${body}
</main>
</html>
`.source;
}

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { glob } from 'zx';

const FOLDERS = '{bench,bin,constraints,docs,examples,formal,include,model,rtl,scripts,tb}';
const files = await glob(['README.md', 'Makefile', `${FOLDERS}/**`], {
  ignore: ['**/node_modules/**', 'examples/*/build/**', '**/*.{png,gz}'],
});
const pages = files.filter((file) => file.endsWith('.md'));

const read = (file) => readFileSync(file, 'utf8');
const proseOf = (page) => read(page).replace(/^```.*?^```$/gms, '');

/** As GitHub names them. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** Each relative link of a page, as a path from the root. */
const linksOf = (page) =>
  Array.from(proseOf(page).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g), ([, link]) =>
    link.startsWith('#') ? page + link : join(dirname(page), link),
  );

function isBroken(link) {
  const [file, anchor] = link.split('#');
  return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
}

function brokenAmong(t, sources, targetsOf) {
  const links = sources.flatMap((from) => targetsOf(from).map((to) => ({ from, to })));
  t.not(links.length, 0);
  return links.filter(({ to }) => isBroken(to));
}

test('every relative link leads to a file, and to a heading in it', (t) => {
  t.deepEqual(brokenAmong(t, pages, linksOf), []);
});

test('every page that the source names exists', (t) => {
  const namedIn = (file) => read(file).match(/\bdocs\/[\w/-]+\.\w+(#[\w-]+)?/g) ?? [];
  t.deepEqual(brokenAmong(t, files, namedIn), []);
});

test('the README links to every page of the docs', (t) => {
  const linked = linksOf('README.md').map((link) => link.split('#')[0]);
  const unlisted = pages.filter((page) => page.startsWith('docs/') && !linked.includes(page));
  t.deepEqual(unlisted, []);
});

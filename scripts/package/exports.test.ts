import { readFileSync } from 'node:fs';
import test from 'ava';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { readPage, sectionsOf, tableCode } from './testing/markdown.js';
import { parseExport, type Surface, surfaceOf } from './testing/surface.js';

const surface = surfaceOf(PACKAGE_ROOT);
const exportsOf = (entry: string) =>
  new Map((surface[entry] ?? []).map(parseExport).map((item) => [item.name, item]));

test('all that was released is still exported, with all its members', (t) => {
  const path = new URL('released-exports.json', import.meta.url);
  const released: Surface = JSON.parse(readFileSync(path, 'utf8')).exports;
  for (const [entry, lines] of Object.entries(released)) {
    const now = exportsOf(entry);
    for (const { kind, name, members } of lines.map(parseExport)) {
      t.is(now.get(name)?.kind, kind, `${name} of ${entry}`);
      const lost = members.filter((member) => !now.get(name)?.members.includes(member));
      t.deepEqual(lost, [], `members of ${name}`);
    }
  }
});

const nameIn = (code: string): string => /^(?:new )?(\w+)/.exec(code)?.[1] ?? code;

for (const entry of Object.keys(surface)) {
  test(`the API reference has the exports of ${entry}, and nothing else`, (t) => {
    const sections = sectionsOf(readPage('bench/api'));
    const traffic = entry === 'canbench' ? sections['canbench/traffic'] : '';
    const rows = tableCode(`${sections[entry]}\n${traffic}`);
    const exported = exportsOf(entry);
    const listed = rows.flatMap(([names]) => names.map(nameIn));
    t.deepEqual(listed.sort(), [...exported.keys()].sort());

    for (const [names, , members = []] of rows) {
      for (const name of names.map(nameIn)) {
        const unknown = members.filter((m) => !exported.get(name)?.members.includes(nameIn(m)));
        t.deepEqual(unknown, [], `members of ${name}`);
      }
    }
  });
}

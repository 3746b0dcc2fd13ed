import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { project } from '../../compile/testing/project.js';
import { DesignFailure } from '../index.js';
import { loadedWords } from '../testing/rtl-suite.js';
import { compileTroubles } from '../testing/troubles.js';

const Troubles = await compileTroubles({ backend: 'native' });

function loadHex(t: ExecutionContext, content: string | Uint8Array) {
  return loadedWords(Troubles, { hex: project(t, { 'rom.hex': content }).path('rom.hex') });
}

test('a file gives the same words however it was saved', async (t) => {
  const words = fc.array(fc.bigInt(0n, (1n << 100n) - 1n), { minLength: 4, maxLength: 4 });
  const gap = fc.constantFrom(' ', '\t', '\n', '\r\n', '\r', '// 5\r', '# 6\n', '/* 7\n*/');
  const save = fc.constantFrom<(text: string) => string | Uint8Array>(
    (text) => text,
    (text) => `\ufeff${text.toUpperCase()}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  );
  const property = fc.asyncProperty(words, gap, fc.boolean(), save, async (all, gap, ends, as) => {
    const text = all.map((word) => word.toString(16)).join(gap) + (ends ? gap : '');
    t.deepEqual(await loadHex(t, as(text)), all);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('addresses, underscores and unknown digits are read', async (t) => {
  t.deepEqual(await loadHex(t, '@3 1_0 @0 ax z1'), [0xa0n, 1n, 0n, 0x10n]);
});

test('a range that runs downwards is filled from its start', async (t) => {
  const binary = project(t, { 'rom.bin': '101\n11\n' }).path('rom.bin');
  t.deepEqual(await loadedWords(Troubles, { binary }), [0, 3, 5, 0]);
});

for (const [content, message] of [
  ['1\n2g', /rom\.hex:2: the file for \$readmemh has "2g", which is not a hexadecimal word/],
  ['1 2 3 4\n\n5', /rom\.hex:3: .* address 4, but the memory goes from 0 to 3/],
  ['@ 1', /rom\.hex:1: .* "@", which is not an address/],
  ['@10000000000000000 1', /which is not an address/],
  ['1\n/* 2', /rom\.hex:2: .* a comment that never ends/],
] as const) {
  test(`${JSON.stringify(content)} fails the simulation, with its line`, async (t) => {
    await t.throwsAsync(loadHex(t, content), { instanceOf: DesignFailure, message });
  });
}

import test, { type ExecutionContext } from 'ava';
import { applyWaivers, type MergedItem, readWaivers, totalsOf } from './index.js';
import { scratchFile } from './testing/scratch.js';

const BITS = { kind: 'toggle', scope: 'top.*', names: ['word[2:1]'], reason: 'Reserved bits, à 0' };
const ELSE = { kind: 'branch', scope: 'top', source: 'if (b)', names: ['else'], reason: 'b is 1' };

const fileOf = (...waivers: unknown[]) => JSON.stringify({ formatVersion: 1, waivers }, null, 2);
const read = (t: ExecutionContext, content: string | Uint8Array) =>
  readWaivers(scratchFile(t, 'waivers.json', content).path);

function apply(t: ExecutionContext, waiver: object, items: MergedItem[], source = '') {
  return applyWaivers(items, read(t, fileOf(waiver)), scratchFile(t, 'top.sv', source).folder);
}

function bit(index: number, scope = 'top.g[0].u', hits = 0): MergedItem {
  const hitBy = hits > 0 ? { name: 'noise', seed: 4, parameters: {} } : undefined;
  return { kind: 'toggle', scope, name: `word[${index}]`, hits, hitBy };
}

test('a waiver covers the bits of its range in the scopes that fit, and nothing else', (t) => {
  const result = apply(t, BITS, [bit(0), bit(1), bit(2), bit(1, 'topmost'), bit(12)]);
  t.deepEqual(
    result.items.map(({ waiver }) => waiver),
    [undefined, BITS.reason, BITS.reason, undefined, undefined],
  );
  t.deepEqual([result.hit, result.unmatched], [[], []]);
  t.deepEqual(totalsOf(result.items).toggle, { hit: 0, total: 5, waived: 2 });
});

test('a waived item that was hit, and a name that matches nothing, are each reported', (t) => {
  const { items, hit, unmatched } = apply(t, BITS, [bit(1, 'top.u', 3)]);
  t.is(items[0].waiver, undefined);
  t.regex(hit.join(), /waivers\.json, waiver 1: .*"word\[1\]" of top\.u was hit by noise .* 4$/);
  t.regex(unmatched.join(), /waiver 1: "word\[2\]" matches no toggle item of top\.\*$/);
});

test('a waiver follows its line when it moves, and lets go when its text changes', (t) => {
  const waivedLines = (lines: string[]) => {
    const items = lines.map((_, index): MergedItem => {
      return {
        kind: 'branch',
        scope: 'top',
        name: 'else',
        file: 'top.sv',
        line: index + 1,
        hits: 0,
      };
    });
    const waived = apply(t, ELSE, items, lines.join('\r\n')).items.filter(({ waiver }) => waiver);
    return waived.map(({ line }) => line);
  };
  t.deepEqual(waivedLines(['if (b) x;', 'if (a) x;']), [1]);
  t.deepEqual(waivedLines(['if (c) x;', 'if (a) x;', '    if(b) x;']), [3]);
  t.deepEqual(waivedLines(['if (b && c) x;']), []);
});

test('a byte-order mark, UTF-16 and CR LF read like plain UTF-8', (t) => {
  const text = `\ufeff${fileOf(BITS).replaceAll('\n', '\r\n')}`;
  const wide = () => Buffer.from(text, 'utf16le');
  for (const content of [text, wide(), wide().subarray(2), wide().swap16()]) {
    t.like(read(t, content), [{ names: ['word[1]', 'word[2]'], reason: BITS.reason }]);
  }
});

test('a bad file is refused with its place and cause', (t) => {
  const mistakes: [string | Uint8Array, RegExp][] = [
    [fileOf(BITS).slice(0, -20), /waivers\.json:\d+ is truncated or is not JSON/],
    [Buffer.from(fileOf(BITS), 'latin1'), /waivers\.json:10 is not valid UTF-8/],
    ['{"formatVersion": 2, "waivers": []}', /has formatVersion 2/],
    ['{"formatVersion": 1}', /has no list of "waivers"/],
    [' '.repeat(1_000_001), /larger than 1 MB/],
    [fileOf(BITS, { ...BITS, reason: ' ' }), /waiver 2: reason should not be empty/],
    [fileOf({ ...ELSE, source: undefined }), /source is missing, and a branch needs it/],
    [fileOf({ ...ELSE, line: 4 }), /line is none of kind, scope/],
    [fileOf({ ...BITS, kind: 'bit' }), /kind should be one of line, branch/],
    [fileOf({ ...BITS, names: [] }), /names should not be empty/],
    [fileOf(null), /waiver 1: it should be an object/],
    [fileOf({ ...BITS, names: ['a[9999999999:0]'] }), /has over 1024 bits/],
  ];
  for (const [content, message] of mistakes) {
    t.throws(() => read(t, content), { name: 'CoverageFileError', message });
  }
});

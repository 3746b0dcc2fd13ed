import test from 'ava';
import fc from 'fast-check';
import { CanUsageError, formatFrame, makeFrame, parseFrame, sameFrame } from './index.js';
import { anyFrame } from './testing/frames.js';

test('each spelling of a frame reads as the same frame, and is written in upper case', (t) => {
  const spellings = {
    '123#11aaBB': '123#11AABB',
    '7ff#11.22.33': '7FF#112233',
    ' 00000001#\r\n': '00000001#',
    '123#r': '123#R',
    '123#R0': '123#R',
    '1fffffff#R4': '1FFFFFFF#R4',
    '123#R8_f': '123#R8_F',
    '123#1122334455667788_9': '123#1122334455667788_9',
    '123##1.aa.bb': '123##1AABB',
    '123##2': '123##2',
    '123##5AA': '123##1AA',
  };
  for (const [text, written] of Object.entries(spellings)) {
    t.is(formatFrame(parseFrame(text)), written);
  }
  t.deepEqual(parseFrame('00000123##1AABB'), {
    id: 0x123,
    extended: true,
    format: 'fd',
    remote: false,
    brs: true,
    esi: false,
    dlc: 2,
    data: Uint8Array.of(0xaa, 0xbb),
  });
  t.like(parseFrame('123#R8_C'), { remote: true, dlc: 12, data: new Uint8Array() });
});

test('a malformed frame is a usage error that names the cause', (t) => {
  const causes: [string, RegExp][] = [
    ['', /no "#"/],
    ['800#', /^Bad frame "800#": ID 800 is out of range: a base ID is at most 7FF$/],
    ['20000000#', /an extended ID is at most 1FFFFFFF/],
    ['12#', /3 digits \(base\) or 8 \(extended\), not 2/],
    ['12G#', /"G" in the ID/],
    ['123#112', /odd number of digits/],
    ['123#1.122', /odd number of digits/],
    ['123#11 22', /" " in the data/],
    ['123#112233445566778899', /at most 8 data bytes, not 9/],
    [`123##0${'00'.repeat(13)}`, /no DLC gives 13 data bytes; the nearest lengths are 12 and 16/],
    [`123##0${'00'.repeat(65)}`, /at most 64 data bytes, not 65/],
    ['123##', /flags digit must follow/],
    ['123##AABB', /flags digit must follow/],
    ['123##1122', /after the flags digit has an odd number/],
    ['123#R9', /0 to 8 may follow "R"/],
    ['123#11_9', /only after 8 data bytes/],
    ['123#1122334455667788_8', /DLC from 9 to F/],
    ['45123#81:00:12345678#11', /CAN XL/],
    [`123#${'0'.repeat(1e6)}`, /\.\.\.": it is longer than 1024 characters$/],
  ];
  for (const [text, message] of causes) {
    t.throws(() => parseFrame(text), { instanceOf: CanUsageError, message });
  }
});

test('makeFrame fills in what follows from the rest, and refuses contradictions', (t) => {
  t.is(formatFrame(makeFrame({ id: 0x800, data: [1] })), '00000800#01');
  t.is(formatFrame(makeFrame({ id: 1, brs: true, dlc: 2 })), '001##10000');
  t.like(makeFrame({ id: 1, data: new Uint8Array(48) }), { format: 'fd', dlc: 14 });
  t.throws(() => makeFrame({ id: 1.5 }), { message: /whole number/ });
  t.throws(() => makeFrame({ id: 1, dlc: 16 }), { message: /0 to 15/ });
  t.throws(() => makeFrame({ id: 1, dlc: 2, data: [1] }), { message: /means 2 data bytes/ });
  t.throws(() => makeFrame({ id: 1, data: [1, 256] }), { message: /byte 1 is 256/ });
  t.throws(() => makeFrame({ id: 1, remote: true, data: [1] }), { message: /no data/ });
  t.throws(() => makeFrame({ id: 1, remote: true, brs: true }), { message: /cannot be remote/ });
  t.throws(() => makeFrame({ id: 1, format: 'classic', brs: true }), { message: /no BRS/ });
});

test('frames survive their text, and are the same only if their texts are', (t) => {
  fc.assert(
    fc.property(anyFrame(), (frame) => {
      t.true(sameFrame(parseFrame(formatFrame(frame)), frame));
    }),
    { seed: 1, numRuns: 300 },
  );
  const texts = ['001#', '002#', '00000001#', '001#R', '001#R1', '001#00', '001#01'];
  texts.push('001##0', '001##1', '001##2');
  for (const a of texts) {
    for (const b of texts) t.is(sameFrame(parseFrame(a), parseFrame(b)), a === b);
  }
});

test('any text gives a frame or a usage error', (t) => {
  const body = fc.string({ unit: fc.constantFrom(...'0189aF#R_. x'), maxLength: 20 });
  fc.assert(
    fc.property(fc.constantFrom('', '123#', '123##'), body, (start, rest) => {
      try {
        const frame = parseFrame(start + rest);
        t.deepEqual(parseFrame(formatFrame(frame)), frame);
      } catch (error) {
        t.true(error instanceof CanUsageError);
      }
    }),
    { seed: 2, numRuns: 1000 },
  );
});

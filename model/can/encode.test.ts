import test from 'ava';
import { CRC15, CRC17, CRC21, type Crc, crcStep, stuffCountBits } from './crc.js';
import { describePosition, encodeFrame, parseFrame, type WireBit } from './index.js';

const show = ({ level, stuff }: WireBit) =>
  stuff === undefined ? `${level}` : stuff === 'dynamic' ? `[${level}]` : `(${level})`;
const encode = (text: string) => encodeFrame(parseFrame(text));
const shown = (text: string) => encode(text).map(show).join('');
const TAIL = '1 1 1 1111111';

test('the CRCs give their published check values', (t) => {
  const check = (crc: Crc) => {
    let register = 0;
    for (const byte of Buffer.from('123456789')) {
      for (let bit = 7; bit >= 0; bit--) register = crcStep(crc, register, (byte >> bit) & 1);
    }
    return register;
  };
  t.deepEqual([CRC15, CRC17, CRC21].map(check), [0x059e, 0x04f03, 0x0ed841]);
});

test('the stuff count is a Gray code with even parity, modulo 8', (t) => {
  t.deepEqual(
    [0, 1, 2, 3, 4, 5, 6, 7, 8].map(stuffCountBits),
    [0b0000, 0b0011, 0b0110, 0b0101, 0b1100, 0b1111, 0b1010, 0b1001, 0b0000],
  );
});

test('a classic frame and an FD frame have their known bits', (t) => {
  const classic = `0 01000100010 000 0[1]101 00000[1]000 00[1]010001 00100010 00110011 01000100
    110011011011010 ${TAIL}`;
  const fd = `0 0000[1]1000010 001010 1000 00[1]00000[1]0 0000[1]0001 00000[1]010 0000[1]0011
    00000[1]100 000[1]00101 00000[1]110 0000[1]0111 (0)0110(1)1101(0)1011(0)1011(0)1111(0)1 ${TAIL}`;
  t.is(shown('222#0011223344'), classic.replace(/\s/g, ''));
  t.is(shown('042##10001020304050607'), fd.replace(/\s/g, ''));
});

test('a stuff bit starts the next run', (t) => {
  t.true(shown('078#').startsWith('00000[1]1111[0]000'));
});

test('a run of five is stuffed after a classic CRC, and not before a stuff count', (t) => {
  const ends = Array.from({ length: 200 }, (_, id) => shown(`${100 + id}#`).slice(0, -10));
  t.true(ends.some((bits) => /(00000\[1]|11111\[0])$/.test(bits)));
  t.false(ends.some((bits) => /(00000|11111)$/.test(bits)));
  t.regex(shown('555##055A0'), /10100000\(1\)/);
});

test('CRC-17 reaches to 16 bytes, and the stuff bits of both FD CRCs are in place', (t) => {
  const pattern = (bytes: number) =>
    encode(`123##0${'55'.repeat(bytes)}`)
      .filter(({ field }) => field === 'crc' || field === 'stuff-count')
      .map(({ field, stuff }) => (stuff ? 'F' : field === 'crc' ? 'C' : 'S'))
      .join('');
  t.is(pattern(16), 'FSSSSFCCCCFCCCCFCCCCFCCCCFC');
  t.is(pattern(20), 'FSSSSFCCCCFCCCCFCCCCFCCCCFCCCCFC');
});

test('each format has its own header fields', (t) => {
  const header = (text: string) =>
    [...new Set(encode(text).map(({ field }) => field))].join(' ').replace(/ dlc.*/, '');
  t.is(header('123#'), 'sof id rtr ide fdf');
  t.is(header('12345678#'), 'sof id srr ide id-extension rtr fdf r0');
  t.is(header('123##0'), 'sof id rrs ide fdf res brs esi');
  t.is(header('12345678##0'), 'sof id srr ide id-extension rrs fdf res brs esi');
});

test('positions read as words', (t) => {
  const words = encode('000##0FF55').map(describePosition);
  t.deepEqual(words.slice(4, 7), [
    'the 4th bit of the ID',
    'the stuff bit after the 4th bit of the ID',
    'the 5th bit of the ID',
  ]);
  for (const expected of [
    'the 11th bit of the ID',
    'RRS',
    'the 2nd bit of data byte 1',
    'the fixed stuff bit before the 1st bit of the stuff count',
    'the 3rd bit of EOF',
  ]) {
    t.true(words.includes(expected), expected);
  }
});

import test from 'ava';
import { encodeFrame, parseFrame } from '../../../model/can/index.js';
import { framePicture } from './frame-picture.js';

function pictureOf(frame, at) {
  const bits = encodeFrame(parseFrame(frame));
  return { title: frame, bits, differs: { at, actual: bits[at].level ? 0 : 1 } };
}

const all = (source, pattern) => [...source.matchAll(pattern)].map(([, found]) => found);
const digitsOf = (source) => all(source, /class="levels"[^>]*>(\d+)/g);

test('a picture has the fields, the stuff bits, the levels and the bit that differs', (t) => {
  const picture = pictureOf('12345678##1FFFF00A5C3', 100);
  const { source } = framePicture(picture);
  const labels = all(source, /<text[^>]*>([^<]*)/g);
  for (const field of [
    'SOF',
    'ID = 48D',
    'ID extension = 05678',
    'BRS',
    'DLC = 5',
    'byte 3 = A5',
    'CRC',
  ]) {
    t.true(labels.includes(field), field);
  }
  for (const [letter, kind] of Object.entries({ S: 'dynamic', F: 'fixed' })) {
    const stuffBits = picture.bits.filter(({ stuff }) => stuff === kind);
    t.is(labels.filter((label) => label === letter).length, stuffBits.length);
  }
  const digits = digitsOf(source);
  t.is(digits.join(''), picture.bits.map(({ level }) => level).join(''));
  const [, x, width] = /class="differs" x="(\d+)"[^>]* width="(\d+)"/.exec(
    source.split('<g transform')[2],
  );
  t.is(digits[0].length + x / width, 100);
});

test('a received frame is drawn with the names that its sender knows', (t) => {
  const namesOf = (frame, length = Infinity) => {
    const bits = encodeFrame(parseFrame(frame))
      .slice(0, length)
      .map((bit) => (['srr', 'rrs'].includes(bit.field) ? { ...bit, field: 'rtr' } : bit));
    return all(framePicture({ title: '', bits }).source, /<title>(SRR|RTR|RRS)</g).join(' ');
  };
  t.is(namesOf('12345678##1AA'), 'SRR RRS');
  t.is(namesOf('1FFFFFFF##1AA'), 'SRR RRS');
  t.is(namesOf('12345678#R'), 'SRR RTR');
  t.is(namesOf('12345678##1AA', 20), 'SRR');
  t.is(namesOf('120##1AA'), 'RRS');
  // Its IDE bit is followed by a recessive stuff bit.
  t.is(namesOf('558#AA'), 'RTR');
});

test('the differing bit of a long frame is never folded away', (t) => {
  const frame = `123##1${'5A'.repeat(64)}`;
  const { length } = pictureOf(frame, 0).bits;
  const folds = Array.from({ length: Math.ceil(length / 7) }, (_, step) => {
    const { source } = framePicture(pictureOf(frame, step * 7));
    t.is(digitsOf(source).join('').length, length);
    t.is(source.replace(/<details.*<\/details>/s, '').split('class="differs"').length, 2);
    return source.includes('<details');
  });
  t.deepEqual([folds[0], folds.at(-1)], [false, true]);
});

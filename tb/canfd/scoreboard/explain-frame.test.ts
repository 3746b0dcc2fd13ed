import test from 'ava';
import { parseFrame } from '../../../model/can/index.js';
import { AREA } from '../../../model/canfd/memory-map.js';
import { idWord } from '../../../model/canfd/words.js';
import { pictureStored } from './explain-frame.js';

const FRAME = parseFrame('12345678#0011223344556677');
const WORDS = [idWord(FRAME), 0x8000_0000, 0x0011_2233, 0x4455_6677];

function marked(word, place) {
  const location = { area: AREA.RX_FIFO_0, element: 0, word };
  const values = [WORDS[word], WORDS[word] ^ (1 << place)];
  const { bits, differs } = pictureStored('', FRAME, location, values);
  return differs && `${bits[differs.at].field} ${bits[differs.at].index}`;
}

test('a wrong bit of a stored word is marked where it was on the wire', (t) => {
  t.deepEqual(
    [31, 21, 20, 19, 18, 1, 0].map((place) => marked(0, place)),
    ['id 0', 'id 10', 'srr 0', 'ide 0', 'id-extension 0', 'id-extension 17', 'rtr 0'],
  );
  t.deepEqual([marked(1, 28), marked(1, 27)], ['dlc 3', 'fdf 0']);
  t.deepEqual([marked(2, 31), marked(3, 0)], ['data 0', 'data 63']);
});

test('a wrong timestamp marks no bit', (t) => {
  t.is(marked(1, 3), undefined);
});

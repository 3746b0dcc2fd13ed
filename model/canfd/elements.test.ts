import test from 'ava';
import { formatFrame, parseFrame } from '../can/index.js';
import { eventWords, frameOfBuffer, logsEvent, priorityOf, receivedWords } from './elements.js';
import { idWord } from './words.js';

const A = Uint32Array.of(0x24600000, 0x50000000, 0x11223344, 0x55aaaaaa);
const B = Uint32Array.of(0xc6dde220, 0x9da50000, 0x00010203, 0x04050607, 0x08090a0b);

test('a buffer gives its frame, and BRSD keeps it at the nominal rate', (t) => {
  t.is(formatFrame(frameOfBuffer(A, false)), '123#1122334455');
  t.is(formatFrame(frameOfBuffer(B, false)), '18DAF110##1000102030405060708090A0B');
  t.false(frameOfBuffer(B, true).brs);
});

test('a received frame has its filter and timestamp, and no spare words or bytes', (t) => {
  const received = (buffer: Uint32Array) => receivedWords(frameOfBuffer(buffer, false), 3, 0x1234);
  t.deepEqual(received(A), [0x24600000, 0x50031234, 0x11223344, 0x55000000]);
  t.deepEqual(received(B), [0xc6dde220, 0x9c031234, 0x00010203, 0x04050607, 0x08090a0b]);
  t.is(receivedWords(parseFrame('123##2'), 0, 0)[1], 0x0a000000);
});

test('an event copies the buffer, with its type and timestamp', (t) => {
  t.deepEqual([logsEvent(A), logsEvent(B)], [false, true]);
  t.deepEqual(eventWords(B, 3, 0x1234), [0xc6dde220, 0x9fa51234]);
  t.deepEqual(eventWords(Uint32Array.of(1, 0x0300ffff), 1, 0), [1, 0x01000000]);
});

test('priority is that of the bus, whatever a base frame leaves unused', (t) => {
  const frames = ['122#R', '123#', '123#R', '048C0000#', '048C0000#R', '048C0001#', '124#'];
  const priorities = frames.map((text) => priorityOf(idWord(parseFrame(text))));
  t.true(priorities.every((priority, index) => index === 0 || priorities[index - 1] < priority));
  t.is(priorityOf(0x2467ffff), 0x24600000);
});

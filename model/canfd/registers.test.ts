import { execFileSync } from 'node:child_process';
import test from 'ava';
import fc from 'fast-check';
import { formatFrame, parseFrame } from '../can/index.js';
import { AREA, addressOf, locate } from './memory-map.js';
import { PARAMETER_SETS } from './parameter-sets.js';
import { DEFAULT_PARAMETERS, PARAMETERS } from './parameters.js';
import { fieldsOf, maskOf, pack, presentMask, resetValue, unpack } from './register-access.js';
import { REG } from './registers.js';
import { dataWords, fillData, formatBits, frameOfHeader, idWord } from './words.js';

const cores = Object.values(PARAMETER_SETS).map((set) => ({ ...DEFAULT_PARAMETERS, ...set }));

test('offsets, implemented bits and reset values are those of the guide', (t) => {
  const described = Object.values(REG).map((r) => [r.offset, maskOf(r), resetValue(r)]);
  const all = 0xffffffff;
  t.deepEqual(described, [
    [0x000, 0x00000003, 0],
    [0x004, 0x0000ffff, 0],
    [0x008, 0x000000ff, 0],
    [0x00c, 0x007f7fff, 0],
    [0x010, 0x0000ffff, 0],
    [0x014, 0x00000f1f, 0],
    [0x018, 0x007f17ff, 1],
    [0x01c, 0xffffff7f, 0],
    [0x020, 0xc003ff7f, 0],
    [0x024, 0xc003ff7f, 0],
    [0x028, 0xffff0001, 0],
    [0x088, 0x00013fff, 0],
    [0x08c, 0x000f0f1f, 0],
    ...[0x090, 0x094, 0x098, 0x09c].map((offset) => [offset, all, 0]),
    [0x0a0, 0x00003f9f, 0],
    [0x0a4, 0x0000001f, 0xf],
    ...[0x0b0, 0x0b4, 0x0b8, 0x0c0].map((offset) => [offset, all, 0]),
    [0x0c4, 0x0000ffff, 0],
    [0x0e0, all, 0],
    [0x0e8, 0x7fbf7fbf, 0],
    [0x0ec, 0x001f3f3f, 0x001f0f0f],
  ]);
});

test('CEN = 0 spares only the level flags, RXMNF, RXBFL, TXCRS and TXRRS', (t) => {
  const spared = fieldsOf(REG.ISR).filter((field) => !field.clearedByDisable);
  t.deepEqual(
    spared.map((field) => field.name),
    ['TXEWMFLL', 'RXMNF', 'RXFWMFLL_1', 'RXBFL', 'TXCRS', 'TXRRS', 'RXFWMFLL'],
  );
});

test('in every core no two fields share a bit, and IER is whole', (t) => {
  for (const core of cores) {
    for (const register of Object.values(REG)) {
      const sum = fieldsOf(register).reduce((total, field) => total + presentMask(field, core), 0);
      t.is(sum, maskOf(register, core), register.name);
    }
    t.is(maskOf(REG.IER, core), 0xc003ff7f);
  }
});

test('the parameter sets use every value of every parameter', (t) => {
  const matters = {
    NUM_OF_RX_MB_BUF: (core) => core.RX_MODE === 1,
    C_RX_FIFO_0_DEPTH: (core) => core.RX_MODE === 0,
    EN_RX_FIFO_1: (core) => core.RX_MODE === 0,
    C_RX_FIFO_1_DEPTH: (core) => core.RX_MODE === 0 && core.EN_RX_FIFO_1 === 1,
  };
  for (const [name, { values }] of Object.entries(PARAMETERS)) {
    const used = cores.filter(matters[name] ?? Boolean).map((core) => core[name]);
    t.deepEqual([...new Set(used)].sort(), [...values].sort(), name);
  }
});

test('each word of the message memory is found at its address, and none past the end', (t) => {
  for (const core of cores) {
    for (const area of Object.values(AREA).filter((each) => each.count(core) > 0)) {
      const [element, word] = [area.count(core) - 1, area.words.length - 1];
      t.deepEqual(locate(addressOf(area, element, word), core), { area, element, word });
      t.not(locate(addressOf(area, element + 1), core)?.area, area);
    }
  }
});

test('fields pack and unpack, and a value that does not fit is refused', (t) => {
  t.is(pack(REG.BTR, { SJW: 0x1f, TS2: 0x1f, TS1: 0x7e }), 0x001f1f7e);
  t.throws(() => pack(REG.BTR, { TS2: 128 }), { message: 'BTR.TS2 has 7 bits; 128 does not fit' });
  const property = fc.property(fc.constantFrom(...Object.values(REG)), fc.integer(), (r, word) => {
    return pack(r, unpack(r, word)) === (word & maskOf(r)) >>> 0;
  });
  t.notThrows(() => fc.assert(property, { seed: 1 }));
});

test('frames map onto the words of the worked examples, and back', (t) => {
  const examples = {
    '123#1122334455': [0x24600000, 0x50000000, 0x11223344, 0x55000000],
    '18DAF110##1000102030405060708090A0B': [
      0xc6dde220, 0x9c000000, 0x00010203, 0x04050607, 0x08090a0b,
    ],
    '123#R4': [0x24700000, 0x40000000],
    '18DAF110#R': [0xc6dde221, 0],
  };
  for (const [text, words] of Object.entries(examples)) {
    const frame = parseFrame(text);
    t.deepEqual([idWord(frame), formatBits(frame), ...dataWords(frame.data)], words);
    t.is(formatFrame(fillData(frameOfHeader(words[0], words[1], 'rx'), words.slice(2))), text);
  }
});

test('the C header compiles, with the values of the guide', (t) => {
  const input = `#include "include/canfd_regs.h"
    static_assert(CANFD_DP_BRPR_OFFSET == 0x88 && CANFD_DP_BRPR_TDCOFF_MASK == 0x3F00, "");
    static_assert(CANFD_RX_FIFO_1_OFFSET(0 + 1) == 0x4148 && CANFD_ESTAT_BUS_OFF == 2, "");`;
  const args = ['-fsyntax-only', '-Wall', '-Werror', '-I.', '-x', 'c++', '-'];
  t.notThrows(() => execFileSync('c++', args, { input }));
});

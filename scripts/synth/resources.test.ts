import test from 'ava';
import { MESSAGE_MEMORIES, memoriesOutsideBlockRam, xilinxSize } from './resources.js';

function cellsOf(types: string) {
  return Object.fromEntries(types.split(' ').map((type, index) => [`cell${index}`, { type }]));
}

test('inverters, LUT RAM and shift registers count as LUTs', (t) => {
  const cells = cellsOf(
    'LUT1 LUT6 INV RAM32M RAM64X1D SRL16E CARRY4 MUXF7 FDRE FDPE LDCE RAMB18E1',
  );
  t.deepEqual(xilinxSize(cells), {
    luts: 10,
    logicLuts: 2,
    inverters: 1,
    memoryLuts: 7,
    flipFlops: 2,
    latches: 1,
    blockRams: 0.5,
  });
});

test('a cell of unknown size is an error', (t) => {
  t.throws(() => xilinxSize(cellsOf('LUT6 DSP48E1')), { message: /DSP48E1/ });
});

test('a memory in LUTs or in flip-flops is named', (t) => {
  const [message, scan, tx, stage] = MESSAGE_MEMORIES;
  const cells = {
    [`${message}.words.0.0`]: { type: 'RAMB36E1' },
    [`${scan}.words.0.0`]: { type: 'DP16KD' },
    [`${stage}.words.0.0`]: { type: 'RAM32M' },
  };
  t.deepEqual(memoriesOutsideBlockRam(cells), [tx, stage]);
});

import test, { type ExecutionContext } from 'ava';
import { encodeFrame, type Field, type Level, parseFrame } from '../../../model/can/index.js';
import { REG } from '../../../model/canfd/registers.js';
import { Mismatch } from './index.js';
import { Rig } from './testing/rig.js';

const CYCLE = 25_000;
const BIT = 10 * CYCLE;

function failure(t: ExecutionContext, rig: Rig, script: () => void): Mismatch {
  const run = (): void => {
    script();
    rig.bits(200);
    rig.finish();
  };
  return t.throws(run, { instanceOf: Mismatch });
}

/** Returns in the first host clock of the core's SOF. */
function sending(frame: string): Rig {
  const rig = new Rig({ hostPeriod: CYCLE }).start();
  rig.load(2, frame);
  rig.write(REG.TRR, 4);
  rig.until(() => rig.core.tx === 0);
  return rig;
}

/** Inverts the pin from `from` to `to`, counted from the SOF that has just begun. */
function invert(rig: Rig, from: number, to: number): void {
  const sof = rig.now - CYCLE / 2;
  rig.alterTx = (level) =>
    (rig.now >= sof + from && rig.now < sof + to ? 1 - level : level) as Level;
}

function startOf(frame: string, field: Field, index: number): number {
  const bits = encodeFrame(parseFrame(frame));
  return BIT * bits.findIndex((bit) => bit.field === field && bit.index === index && !bit.stuff);
}

test('a wrong level in any bit of a frame is named as such', (t) => {
  const frame = '123##0A5';
  for (const [index, { level, field, stuff }] of encodeFrame(parseFrame(frame)).entries()) {
    if (index === 0) continue;
    const rig = sending(frame);
    invert(rig, index * BIT, (index + 1) * BIT);
    const error = t.throws(() => rig.drain(), { instanceOf: Mismatch });
    t.regex(error.expected, level ? /^1 \(recessive/ : /^0 \(dominant/, `${field}`);
    t.is(error.subject.includes('stuff bit'), stuff !== undefined);
    t.regex(error.subject, / of frame 1 \(123##0A5, TX buffer 2, transmitter\)$/);
  }
});

test('the message names the field and the bit', (t) => {
  for (const [field, index, words] of [
    ['crc', 2, 'the 3rd bit of the CRC'],
    ['stuff-count', 0, 'the 1st bit of the stuff count'],
  ] as const) {
    const rig = sending('123##0A5');
    const start = startOf('123##0A5', field, index);
    const error = failure(t, rig, () => invert(rig, start, start + BIT));
    t.true(error.subject.startsWith(`can_phy_tx in ${words} of frame 1`));
    t.is(error.transfers.at(-1)?.address, REG.TRR.offset);
    t.regex(error.message, /write TRR = 0x00000004$/);
  }
});

test('an edge that is off by cycles is called early or late', (t) => {
  const edge = startOf('123#', 'id', 2);
  for (const [from, to, words] of [
    [edge, edge + CYCLE, 'one 1 can_clk cycle (1 nominal quantum) late'],
    [edge - 3 * CYCLE, edge, 'one 3 can_clk cycles (3 nominal quanta) early'],
  ] as const) {
    const rig = sending('123#');
    const error = failure(t, rig, () => invert(rig, from, to));
    t.true(error.actual.startsWith(words));
    t.regex(error.subject, /the 3rd bit of the ID/);
  }
});

test('a frame that overtakes a more urgent one breaks priority', (t) => {
  const rig = new Rig().start();
  const { order } = rig.core;
  rig.core.order = (a, b) => order(b, a);
  rig.load(0, '124#');
  rig.load(1, '123#');
  const error = failure(t, rig, () => rig.write(REG.TRR, 3));
  t.regex(
    error.message,
    /TX priority is broken: the bits so far are those of TX buffer 0 \(124#\)/,
  );
});

test('of equal IDs the lowest buffer must go first', (t) => {
  const rig = new Rig().start();
  rig.core.order = (a, b) => b - a;
  rig.load(0, '123#00');
  rig.load(1, '123#01');
  t.regex(failure(t, rig, () => rig.write(REG.TRR, 3)).message, /priority is broken/);
});

test('a missing ACK is found', (t) => {
  const rig = new Rig().start();
  rig.alterTx = () => 1;
  const error = failure(t, rig, () => rig.receive('123#'));
  t.is(error.subject, 'can_phy_tx in the ACK slot of frame 1 (receiver)');
  t.regex(error.message, /own CRC or stuff count differs/);
});

test('a missing error flag names the error', (t) => {
  const rig = new Rig().start();
  rig.alterTx = () => 1;
  rig.jam = true;
  const error = failure(t, rig, () => {});
  t.regex(error.message, /the active error flag.*\n.*a stuff error in the stuff bit after the 4th/);
});

test('a flag without cause names the bit that was just sampled', (t) => {
  const rig = new Rig({ hostPeriod: CYCLE }).start();
  rig.partnerQueue.push(parseFrame('123#55'));
  rig.until(() => (rig.core.read(REG.SR.offset) & REG.SR.fields.BBSY.mask) !== 0);
  const start = startOf('123#55', 'data', 3);
  const error = failure(t, rig, () => invert(rig, start - 2 * CYCLE, start + 6 * BIT));
  t.regex(error.message, /looks like a flag: the bit just sampled is the 3rd bit of data byte 0/);
});

test('the pin must stay recessive in Loopback mode and while CEN is 0', (t) => {
  for (const [rig, words] of [
    [new Rig().start({ LBACK: 1 }), /stays recessive in Loopback/],
    [new Rig(), /CEN = 0/],
  ] as const) {
    rig.alterTx = () => 0;
    t.regex(failure(t, rig, () => {}).message, words);
  }
});

test('clearing CEN must release the pin at once, and a hard reset within two clocks', (t) => {
  const stops = [(rig: Rig) => rig.write(REG.SRR, 0), (rig: Rig) => rig.hardReset()];
  for (const [index, stop] of stops.entries()) {
    const run = (held: number): void => {
      const rig = sending('000#');
      const release = rig.now + (1 - index + held) * CYCLE;
      rig.alterTx = (level) => (rig.now < release ? 0 : level);
      stop(rig);
      rig.finish();
    };
    run(2 * index);
    t.throws(() => run(2 * index + 1), { message: /can_phy_tx: expected 1/ });
  }
});

test('an edge that is still missing at the end fails the run', (t) => {
  const rig = sending('123#');
  rig.alterTx = () => 0;
  rig.clocks(31);
  t.throws(() => rig.scoreboard.finish(rig.now), { message: /3rd bit of the ID.*expected 1/ });
});

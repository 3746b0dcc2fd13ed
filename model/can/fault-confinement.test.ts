import test from 'ava';
import { BitBench, ones, wire, zeros } from './testing/bit-bench.js';

const FRAME = '123#55';
const FLAG = zeros(6);
const STUFF_ERROR = zeros(6);
/** From the ACK slot through EOF. */
const ACKNOWLEDGED = `0${ones(8)}`;

function benchAt(tec: number, rec: number): BitBench {
  const bench = new BitBench();
  bench.raiseRec(rec);
  bench.raiseTec(tec / 8);
  return bench;
}

test('what follows a receiver’s error or overload changes REC by the rules', (t) => {
  const overload = `${wire(FRAME)}0`;
  const cases: [string, string, number][] = [
    ['an error', STUFF_ERROR + ones(6), 1],
    ['a dominant bit after the flag', STUFF_ERROR + zeros(6 + 1), 9],
    ['seven of them', STUFF_ERROR + zeros(6 + 7), 9],
    ['eight', STUFF_ERROR + zeros(6 + 8), 17],
    ['sixteen', STUFF_ERROR + zeros(6 + 16), 25],
    ['a bit error in the flag', `${STUFF_ERROR}11!`, 9],
    ['a form error in the delimiter', `${STUFF_ERROR}${ones(7)}0`, 2],
    ['seven dominant bits after an overload flag', overload + zeros(6 + 7), 0],
    ['eight after an overload flag', overload + zeros(6 + 8), 8],
    ['a bit error in an overload flag', `${overload}!`, 8],
    ['a bus stuck dominant', zeros(600), 255],
  ];
  for (const [name, script, rec] of cases) {
    const bench = new BitBench();
    bench.play(script);
    t.deepEqual(bench.counters, [0, rec], name);
  }
});

test('what follows a transmitter’s error or success changes TEC by the rules', (t) => {
  const cases: [string, string, number][] = [
    ['no ACK', '1', 16],
    ['seven dominant bits after the flag', `1${zeros(6 + 7)}`, 16],
    ['eight', `1${zeros(6 + 8)}`, 24],
    ['sixteen', `1${zeros(6 + 16)}`, 32],
    ['a bit error in the flag', '111!', 24],
    ['a form error in the delimiter', `1${ones(7)}0`, 24],
    ['all but the last bit of EOF', ACKNOWLEDGED.slice(0, -1), 8],
    ['success', ACKNOWLEDGED, 7],
    ['a bit error in an overload flag', `${ACKNOWLEDGED}0!`, 15],
    ['a receiver’s error once the bus is idle', `${ACKNOWLEDGED}11${STUFF_ERROR}`, 7],
  ];
  for (const [name, script, tec] of cases) {
    const bench = benchAt(8, 0);
    bench.sendUpTo(FRAME, { field: 'ack' });
    bench.play(script);
    t.is(bench.node.status.tec, tec, name);
  }
});

test('REC falls at the ACK slot, and from above 127 to 127', (t) => {
  for (const [before, after] of [
    [0, 0],
    [9, 8],
    [128, 127],
    [140, 127],
  ]) {
    const bench = benchAt(0, before);
    bench.play(wire(FRAME, { field: 'ack' }));
    t.is(bench.node.status.rec, before);
    t.is(bench.play('1'), '0');
    t.like(bench.node.status, { rec: after, errorState: 'active' });
  }
});

test('the error that reaches 128 has an active flag, the next a passive one', (t) => {
  const bench = benchAt(0, 127);
  t.is(bench.play(STUFF_ERROR + ones(17)), ones(6) + FLAG + ones(11));
  t.is(bench.node.status.errorState, 'passive');
  t.is(bench.play(STUFF_ERROR + ones(6)), ones(12));
  t.is(bench.play(`${ones(8)}0${ones(7)}`), `${ones(9)}${FLAG}1`, 'an overload flag is dominant');
});

test('a passive flag ends after six equal bits, not after six bits', (t) => {
  const bench = benchAt(0, 128);
  bench.play(STUFF_ERROR + zeros(5) + ones(5) + zeros(6) + ones(7));
  bench.outcomes();
  bench.play('0');
  t.deepEqual(bench.outcomes(), ['overload']);
  t.is(bench.node.status.rec, 129);
});

test('a passive transmitter’s ACK error counts only if its flag meets a dominant bit', (t) => {
  for (const [flag, tec] of [
    [`${ones(6)}0`, 128],
    ['111110', 136],
    ['001100', 136],
  ] as const) {
    const bench = benchAt(128, 0);
    bench.sendUpTo(FRAME, { field: 'ack' });
    bench.play(`1${flag}`);
    t.is(bench.node.status.tec, tec);
    t.deepEqual(bench.outcomes(), ['ack']);
  }
});

test('a passive node sends ESI = 1', (t) => {
  const bench = benchAt(128, 0);
  bench.offer('123##0');
  const bits = wire('123##2', { field: 'ack' });
  t.is(bench.play(ones(bits.length)), bits);
});

test('a passive transmitter waits eight more bits, also after an overload frame', (t) => {
  const cases: [number, string, number][] = [
    [128, '', 3],
    [136, '', 11],
    [136, `0${ones(14)}`, 11],
  ];
  for (const [tec, overload, wait] of cases) {
    const bench = benchAt(tec, 0);
    bench.sendUpTo(FRAME, { field: 'ack' });
    bench.play(ACKNOWLEDGED + overload);
    bench.offer(FRAME);
    t.is(bench.play(ones(wait + 1)), `${ones(wait)}0`);
  }
});

test('an SOF while a suspend is owed or running makes the node a receiver', (t) => {
  for (const gap of [2, 3, 10]) {
    const bench = benchAt(136, 0);
    bench.sendUpTo(FRAME, { field: 'ack' });
    bench.play(ACKNOWLEDGED);
    bench.offer('000#');
    bench.play(ones(gap) + wire('7FF#'));
    t.deepEqual(bench.outcomes(), ['sent', 'received']);
    t.is(bench.play('1111'), '1110', 'and it owes no suspend for that frame');
  }
});

test('past 255 a node is bus-off, and silent for 128 sequences of 11 recessive bits', (t) => {
  const bench = new BitBench({ autoRecovery: true });
  bench.raiseRec(5);
  bench.raiseTec(31);
  t.like(bench.node.status, { tec: 248, errorState: 'passive' });
  bench.offer(FRAME);
  bench.play('!');
  t.deepEqual(bench.outcomes(), ['bit', 'bus-off']);
  t.like(bench.node.status, { tec: 0, rec: 0, errorState: 'bus-off', activity: 'recovering' });

  bench.offer(FRAME);
  const silence = `${ones(10)}0${ones(21)}0${ones(127 * 11 - 1)}`;
  t.is(bench.play(silence), ones(silence.length));
  t.like(bench.node.status, { rec: 127, errorState: 'bus-off' });
  t.is(bench.play('11'), '10');
  t.deepEqual(bench.outcomes(), ['recovered']);
  t.like(bench.node.status, { tec: 0, rec: 0, errorState: 'active' });
});

test('dominant bits after a flag can cause bus-off without an error', (t) => {
  const bench = benchAt(240, 0);
  bench.offer(FRAME);
  bench.play(`!${zeros(6 + 7)}`);
  t.deepEqual(bench.outcomes(), ['bit']);
  bench.play('0');
  t.deepEqual(bench.outcomes(), ['bus-off']);
});

test('recovery on request starts at a sample, and counts from the next', (t) => {
  const bench = benchAt(256, 0);
  bench.play(ones(2000));
  t.is(bench.node.status.activity, 'bus-off');
  t.true(bench.node.nextStepReadsRecovery);
  bench.node.recoveryRequested = true;
  bench.play(ones(128 * 11));
  t.is(bench.node.status.activity, 'recovering');
  t.false(bench.node.nextStepReadsRecovery);
  bench.play('1');
  t.is(bench.node.status.activity, 'idle');
});

import test from 'ava';
import fc from 'fast-check';
import { encodeFrame, type Field, makeFrame, parseFrame } from './index.js';
import { BIT_CYCLES, BitBench, ones, wire, zeros } from './testing/bit-bench.js';
import { anyFrame } from './testing/frames.js';

const CLASSIC = '123#55AA';
const FD = '123##055AA';
const FAST = '123##155AA';
const FLAG = zeros(6);

const invert = (level: string) => (level === '0' ? '!' : '0');

/** A frame up to its CRC delimiter with one bit inverted, and its fixed stuff bits kept right. */
function withWrong(text: string, field: Field, index: number): string {
  const bits = encodeFrame(parseFrame(text)).slice(
    0,
    wire(text, { field: 'crc-delimiter' }).length,
  );
  let last = 0;
  const levels = bits.map((bit) => {
    const wrong = bit.field === field && bit.index === index;
    last = bit.stuff === 'fixed' ? 1 - last : bit.level ^ Number(wrong);
    return last;
  });
  return levels.join('');
}

test('a receiver acknowledges any frame and delivers it at the sixth bit of EOF', (t) => {
  fc.assert(
    fc.property(anyFrame(), (frame) => {
      const bench = new BitBench();
      const bits = wire(frame);
      t.is(bench.play(bits.slice(0, -2)), `${ones(bits.length - 9)}0${ones(6)}`);
      t.deepEqual(bench.outcomes(), []);
      bench.play('1');
      t.like(bench.events, [{ kind: 'received', sofEnd: 12 * BIT_CYCLES - 1 }]);
      t.deepEqual(bench.events[0].kind === 'received' && bench.events[0].frame, frame);
    }),
    { seed: 4, numRuns: 200 },
  );
});

test('a transmitter sends its bits, and succeeds at the seventh bit of EOF', (t) => {
  for (const text of [CLASSIC, FAST, '12345678#R8_F']) {
    const bench = new BitBench();
    bench.offer(text);
    const bits = wire(text);
    t.is(bench.play(`${ones(bits.length - 9)}0${ones(7)}`), bits.slice(0, -1));
    t.deepEqual(bench.outcomes(), []);
    bench.play('1');
    t.deepEqual(bench.outcomes(), ['sent']);
  }
});

test('a node that loses at any arbitration bit receives the winner, and counts nothing', (t) => {
  const contests = [
    ['123#R', '123#11', 'rtr'],
    ['048C0000#', '123##111', 'srr'],
    ['048C0000#', '123#R', 'ide'],
    ['048C0000#R', '048C0000##011', 'rtr'],
    ['048C0001##0', '048C0000#11', 'id-extension'],
    ['7FF##1', '7FE#R', 'id'],
    ['400#', '000##0FFFF', 'id'],
  ];
  for (const [loser, winner, field] of contests) {
    const bench = new BitBench();
    bench.offer(loser);
    bench.play(wire(winner));
    const find = (kind: string) => bench.events.find((event) => event.kind === kind);
    t.like(find('arbitration-lost'), { position: { field } });
    t.like(find('received'), { frame: parseFrame(winner) });
    t.deepEqual(bench.outcomes(), ['arbitration-lost', 'received']);
    t.deepEqual(bench.counters, [0, 0]);
  }
});

test('each inverted bit of a frame gives its transmitter the right error and a flag', (t) => {
  for (const text of ['000#00', '00000000#R', '010##100', '00000010##0F0']) {
    const bits = encodeFrame(parseFrame(text));
    const lastArbitration = bits.findLastIndex((bit) => /^r(tr|rs)/.test(bit.field) && !bit.stuff);
    const brs = bits.findIndex((bit) => bit.field === 'brs' && bit.level === 1);
    const ack = bits.findIndex((bit) => bit.field === 'ack');
    for (const [at, { level, stuff, field, index }] of bits.entries()) {
      const overwritten = level === 1 && at <= lastArbitration;
      if (at === ack || (overwritten && !stuff)) continue;
      const bench = new BitBench();
      bench.offer(text);
      // After an FD frame's ACK, only a second dominant bit more is wrong.
      const twoBitAck = at === ack + 1 && text.includes('##') ? '0' : '';
      const before = at < ack ? ones(at) : `${ones(ack)}0${ones(at - ack - 1)}${twoBitAck}`;
      bench.play(before + invert(`${level}`));
      t.like(
        bench.events.findLast((event) => event.kind === 'error'),
        {
          error: overwritten ? 'stuff' : stuff === 'fixed' || at >= ack - 1 ? 'form' : 'bit',
          fast: brs >= 0 && at > brs && at < ack,
          position: { field, index, stuff, role: 'transmitter' },
          endsAttempt: true,
        },
        `${text}, bit ${at}`,
      );
      t.is(bench.play(ones(7)), `${FLAG}1`);
      t.deepEqual(bench.counters, [overwritten ? 0 : 8, 0]);
    }
  }
});

test('a wrong dynamic stuff bit is a stuff error, and a wrong fixed one a form error', (t) => {
  for (const text of ['078#C3C3', '00000000##100A0', `078##0${'3C'.repeat(20)}`]) {
    const bits = wire(text);
    for (const [at, { stuff }] of encodeFrame(parseFrame(text)).entries()) {
      if (!stuff) continue;
      const bench = new BitBench();
      bench.play(bits.slice(0, at) + invert(bits[at]));
      t.is(bench.play(ones(7)), `${FLAG}1`);
      t.regex(bench.outcomes().join(), stuff === 'fixed' ? /^(fast )?form$/ : /^(fast )?stuff$/);
      t.deepEqual(bench.counters, [0, 1]);
    }
  }
});

test('the bits after the CRC decide as the acknowledgement rules say, for a transmitter', (t) => {
  const cases = [
    [CLASSIC, '00', 'form'],
    [CLASSIC, '1', 'ack'],
    [FD, '11', 'ack'],
    [FAST, '11', 'ack'],
    [FD, '000', 'form'],
    [FD, '1000', 'form'],
    [FD, `01${ones(7)}`, 'sent'],
    [FD, `001${ones(7)}`, 'sent'],
    [FD, `101${ones(7)}`, 'sent'],
    [FD, `1001${ones(7)}`, 'sent'],
    [CLASSIC, `01${ones(6)}0`, 'form'],
  ];
  for (const [text, bus, outcome] of cases) {
    const bench = new BitBench();
    bench.sendUpTo(text, { field: 'ack' });
    t.is(bench.play(bus), ones(bus.length));
    t.deepEqual(bench.outcomes(), [outcome], `${text} ${bus}`);
    t.is(bench.play('1'), outcome === 'sent' ? '1' : '0');
  }
});

test('the bits after the CRC decide as the acknowledgement rules say, for a receiver', (t) => {
  const good = (text: string) => wire(text, { field: 'crc-delimiter' });
  const cases: [string, string, string, string[]][] = [
    [good(CLASSIC), '0', '1', ['form']],
    [good(FAST), '0', '1', ['fast form']],
    [good(CLASSIC), '1!', '10', ['bit']],
    [good(FAST), '1!', '10', ['bit']],
    [good(CLASSIC), '100', '101', ['form']],
    [good(FD), '1000', '1011', ['form']],
    [good(FD), `1001${ones(6)}0`, `10${ones(9)}`, ['received', 'overload']],
    [good(CLASSIC), `101${ones(5)}0`, `10${ones(7)}`, ['form']],
    [withWrong(CLASSIC, 'crc', 14), '101', '111', ['crc']],
    [withWrong(CLASSIC, 'crc', 14), '0', '1', ['form']],
    [withWrong(CLASSIC, 'crc', 14), '100', '111', ['form']],
    [withWrong(FD, 'crc', 16), '1111', '1111', ['crc']],
    [withWrong(FD, 'stuff-count', 3), '1011', '1111', ['crc']],
    [withWrong(FAST, 'crc', 0), '1001', '1111', ['fast crc']],
    [withWrong(FAST, 'crc', 0), '1010', '1111', ['form']],
  ];
  for (const [frame, bus, sent, outcomes] of cases) {
    const bench = new BitBench();
    bench.play(frame);
    t.is(bench.play(bus + ones(7)), `${sent}${FLAG}1`);
    t.deepEqual(bench.outcomes(), outcomes, bus);
  }
});

test('an FD frame that meets a classic one of its ID has a bit error in FDF', (t) => {
  const bench = new BitBench();
  bench.offer(FD);
  bench.play(wire(CLASSIC, { field: 'dlc' }));
  t.like(bench.events.at(-2), { error: 'bit', position: { field: 'fdf' } });
});

test('a dominant bit in the intermission is an overload, or in the third an SOF to join', (t) => {
  for (const gap of ['0', '10']) {
    const bench = new BitBench();
    bench.play(wire(CLASSIC) + gap);
    t.is(bench.play(ones(7)), `${FLAG}1`);
    t.deepEqual(bench.outcomes(), ['received', 'overload']);
  }
  const bench = new BitBench();
  bench.play(`${wire(CLASSIC)}11`);
  bench.offer('078#');
  const header = wire('078#', { field: 'ack' });
  t.is(bench.play(`0${ones(header.length - 1)}`), `1${header.slice(1)}`);
});

test('in a delimiter, bits 2 to 7 must be recessive and a dominant 8th is an overload', (t) => {
  for (const start of [zeros(6), `${wire(CLASSIC)}0`]) {
    for (let bit = 2; bit <= 8; bit++) {
      const bench = new BitBench();
      bench.play(start + ones(6));
      bench.outcomes();
      t.is(bench.play(`${ones(bit - 1)}0${ones(7)}`), `${ones(bit)}${FLAG}1`);
      t.deepEqual(bench.outcomes(), [bit === 8 ? 'overload' : 'form']);
    }
  }
});

test('res = 1 is a protocol exception that ends 11 bits later, or else a form error', (t) => {
  const header = `${wire(FD, { field: 'res' })}1`;
  const bench = new BitBench();
  t.is(bench.play(header + ones(10)), ones(header.length + 10));
  t.like(bench.node.status, { activity: 'exception', rec: 0 });
  bench.play('1');
  t.is(bench.node.status.activity, 'idle');
  t.deepEqual(bench.outcomes(), ['exception']);

  const strict = new BitBench({ protocolException: false });
  strict.play(header);
  t.deepEqual(strict.outcomes(), ['form']);
});

test('in loopback a node acknowledges, receives and sends its frame, deaf to its input', (t) => {
  const bench = new BitBench({ mode: 'loopback' });
  bench.offer(FAST);
  const sent = bench.play(zeros(wire(FAST).length));
  t.is(sent, `${wire(FAST, { field: 'ack' })}0${ones(8)}`);
  t.deepEqual(bench.outcomes(), ['received', 'sent']);
});

test('a monitor hears its own ACK and flags, takes no frame and counts nothing', (t) => {
  const bench = new BitBench({ mode: 'monitor' });
  const alone = (bits: string) => bits.replaceAll('1', '!');
  bench.offer(CLASSIC);
  bench.play(alone(`111${wire(CLASSIC)}111${zeros(6)}${ones(17)}`));
  t.deepEqual(bench.outcomes(), ['received', 'stuff']);
  t.like(bench.node.status, { rec: 0, activity: 'idle' });
});

test('a node that withholds its ACK still receives, and tells whether another gave one', (t) => {
  for (const [bus, acknowledged] of [
    ['0', true],
    ['100', true],
    ['1', false],
  ] as const) {
    const bench = new BitBench();
    bench.node.acknowledge = false;
    const bits = wire(makeFrame({ id: 1, format: 'fd' }), { field: 'ack' }) + bus + ones(7);
    t.is(bench.play(bits), ones(bits.length));
    t.like(bench.events.at(-1), { kind: 'received', acknowledged });
  }
});

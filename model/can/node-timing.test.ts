import test from 'ava';
import { type BitTiming, CanNode, type Level, type NodeEvent, parseFrame } from './index.js';
import { ones, runTo, wire } from './testing/bit-bench.js';

/** A nominal bit is 40 cycles with its sample after 28, and a data bit 10 with it after 8. */
const TIMING: BitTiming = {
  nominal: { prescaler: 4, tseg1: 6, tseg2: 3, sjw: 2 },
  data: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
};
/** The start of a bit, well after bus integration. */
const START = 800;

function listening(...changes: number[]) {
  const events: NodeEvent[] = [];
  const node = new CanNode({ timing: TIMING }, (event) => events.push(event));
  for (const [index, cycle] of changes.entries()) node.setRx(cycle, (index % 2) as Level);
  return { node, events };
}

/** Sends a frame over a loop of `delay` cycles, which `invertAt` inverts for one cycle. */
function sendLooped(text: string, delay: number, tdcOffset?: number, invertAt = -1) {
  const events: NodeEvent[] = [];
  const node = new CanNode({ timing: { ...TIMING, tdcOffset } }, (event) => events.push(event));
  node.offer(START, parseFrame(text));
  const tx: Level[] = [];
  const starts = new Map<string, number>();
  for (let cycle = 0; !events.some((event) => event.kind === 'error'); cycle++) {
    tx.push(node.tx);
    const { field, index, stuff } = node.positionAt(cycle);
    if (!stuff && !starts.has(`${field} ${index}`)) starts.set(`${field} ${index}`, cycle);
    node.setRx(cycle, ((tx[cycle - delay] ?? 1) ^ Number(cycle === invertAt)) as Level);
    runTo(node, cycle + 1);
  }
  const start = (name: string) => starts.get(name) ?? Number.NaN;
  return { node, start, error: events.find((event) => event.kind === 'error') };
}

test('the bus is idle at the 11th sample, and from then on costs no step', (t) => {
  const { node, events } = listening();
  runTo(node, 1e6);
  t.like(events, [{ cycle: 10 * 40 + 28, status: { activity: 'idle' } }]);
  t.is(node.nextCycle, Infinity);
});

test('bits run on through an idle bus, also past cycle 2^32', (t) => {
  const { node, events } = listening();
  const far = 40 * 2 ** 40;
  node.offer(far - 39, parseFrame('123#'));
  runTo(node, far - 1);
  t.is(node.tx, 1);
  runTo(node, far);
  t.is(node.tx, 0);
  node.setRx(far + 2, 0);
  runTo(node, far + 28);
  t.like(events.at(-1), { kind: 'sof', cycle: far + 28 });
});

test('hard synchronisation makes the edge’s quantum Sync, and restarts no quantum', (t) => {
  for (let offset = 0; offset < 40; offset++) {
    const { node, events } = listening(START + offset);
    runTo(node, START + 70);
    t.like(events.at(-1), { kind: 'sof', cycle: START + offset - (offset % 4) + 28 });
  }
});

test('a pulse between the ends of two quanta is not seen; a longer one is no SOF', (t) => {
  const kinds = (...changes: number[]) => {
    const { node, events } = listening(...changes);
    runTo(node, 2 * START);
    return events
      .slice(1)
      .map((event) => (event.kind === 'status' ? event.status.activity : event.kind));
  };
  t.deepEqual(kinds(START, START + 3), []);
  t.deepEqual(kinds(START, START + 27), ['idle-edge', 'busy', 'idle']);
});

test('resynchronisation moves the sample by the phase error, up to SJW', (t) => {
  const shifts = [-3, -2, -1, 0, 1, 2, 3, 6].map((error) => {
    const { node } = listening(START, START + 40, START + 80 + 4 * error);
    runTo(node, START + 68);
    do node.step();
    while (node.sampled === undefined);
    return (node.lastCycle - (START + 108)) / 4;
  });
  t.deepEqual(shifts, [-2, -2, -1, 0, 1, 2, 2, 2]);
});

/** Where a node that has heard `bits` samples next, after an edge that is five quanta late. */
function shiftByLateEdge(bits: string): number {
  const { node } = listening();
  for (const [index, bit] of [...bits].entries()) node.setRx(START + 40 * index, +bit as Level);
  const start = START + 40 * bits.length;
  node.setRx(start + 20, 0);
  runTo(node, start + 24);
  return (node.nextCycle - start - 28) / 4;
}

test('an edge synchronises hard in res and in intermission bits 2 and 3, and not before', (t) => {
  const frame = `${wire('555#', { field: 'ack' })}0${ones(8)}`;
  const before = [frame, `${frame}1`, `${frame}11`, wire('555##0', { field: 'res' })];
  t.deepEqual([...before, wire('555##0', { field: 'rrs' })].map(shiftByLateEdge), [2, 5, 5, 5, 2]);
});

test('a pulse between two samples restarts bus integration', (t) => {
  const { node, events } = listening(200, 204);
  runTo(node, 2 * START);
  t.like(events, [{ cycle: 200 + 10 * 40 + 28, status: { activity: 'idle' } }]);
});

test('an edge in Phase2 of an idle bit starts the own SOF at the end of its quantum', (t) => {
  const { node, events } = listening(START - 11);
  node.offer(START - 20, parseFrame('123#'));
  runTo(node, START + 16);
  t.like(events.slice(1), [
    { kind: 'idle-edge', cycle: START - 8 },
    { kind: 'started', cycle: START - 8 },
    { kind: 'status' },
    { kind: 'sof', cycle: START + 16 },
  ]);
});

test('an edge in the last quantum of an idle bit’s Phase1 is an SOF to join', (t) => {
  const { node, events } = listening(START + 24);
  node.offer(START + 1, parseFrame('123#'));
  runTo(node, START + 52);
  t.is(node.tx, 1);
  t.like(events.slice(-2), [{ kind: 'started', cycle: START + 52 }, { kind: 'sof' }]);
});

test('the rate switches at the samples of BRS and of the CRC delimiter', (t) => {
  const { start, error } = sendLooped('555##155', 2);
  t.is(start('brs 0'), START + 40 * wire('555##155', { field: 'brs' }).length);
  t.is(start('esi 0') - start('brs 0'), 28 + 2);
  t.is(start('dlc 0') - start('esi 0'), 10);
  t.is(start('ack 0') - start('crc-delimiter 0'), 8 + 12);
  t.like(error, { error: 'ack', fast: false });
});

test('a loop delay of two data bits needs delay compensation', (t) => {
  t.like(sendLooped('555##155', 20).error, { error: 'bit', fast: true });
  const { node, error } = sendLooped('555##155', 20, 5);
  t.like(error, { error: 'ack' });
  t.is(node.status.tdcv, 25);
  t.is(sendLooped('555##055', 20, 5).node.status.tdcv, 0);
});

test('a bit is checked in one cycle only, and reported at the first sample after it', (t) => {
  const bit = sendLooped('555##155', 12, 5).start('data 2');
  const errorFor = (offset: number, cycle: number) =>
    sendLooped('555##155', 12, offset, bit + cycle).error;
  t.like(errorFor(5, 16), { error: 'ack' });
  t.like(errorFor(5, 18), { error: 'ack' });
  t.like(errorFor(4, 16), { error: 'bit', fast: true, cycle: bit + 18 });
  t.like(errorFor(5, 17), { error: 'bit', fast: true, cycle: bit + 28 });
});

test('the last CRC bit is checked until the delimiter’s sample, and no later', (t) => {
  const bit = sendLooped('555##155', 12, 4).start('crc 16');
  t.like(sendLooped('555##155', 12, 4, bit + 16).error, {
    error: 'bit',
    position: { field: 'crc-delimiter' },
  });
  t.like(sendLooped('555##155', 12, 5, bit + 17).error, { error: 'ack' });
});

test('input for a cycle that has passed is refused', (t) => {
  const { node } = listening();
  node.step();
  t.throws(() => node.setRx(27, 0), { message: /cycle 27 comes too late/ });
});

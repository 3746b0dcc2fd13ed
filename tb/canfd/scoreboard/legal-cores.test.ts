import test from 'ava';
import type { NodeEvent } from '../../../model/can/index.js';
import { Controller } from '../../../model/canfd/controller.js';
import { AREA, addressOf } from '../../../model/canfd/memory-map.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { REG } from '../../../model/canfd/registers.js';
import { ClockGrid } from '../../sim/clocks/clock-grid.js';
import { Random } from '../../sim/random.js';
import { BranchSet } from './branch-set.js';
import { HostMemory } from './host-memory.js';
import { crossingWindows, TooManyStates } from './index.js';
import type { Latency } from './testing/fake-core.js';
import { runRandomHost } from './testing/random-host.js';
import { EARLIEST, LATEST, Rig } from './testing/rig.js';
import { View } from './view.js';

function randomLatency(): Latency {
  const random = new Random(1);
  return (_, earliest, latest) => earliest + random.float() * (latest - earliest);
}

const LATENCIES = { earliest: () => EARLIEST, latest: () => LATEST, random: randomLatency };

test('random hosts raise no false alarm on cores with any legal latencies', (t) => {
  const boards = Array.from({ length: 24 }, (_, seed) => runRandomHost(seed, 400).scoreboard);
  t.true(boards.reduce((frames, board) => frames + board.frames, 0) > 100);
});

for (const [name, latency] of Object.entries(LATENCIES)) {
  test(`32 single requests and then 32 single cancels need few states (${name})`, (t) => {
    const rig = new Rig({ latency: latency() }).start();
    rig.write(REG.IETCS, ~0);
    rig.write(REG.IER, ~0);
    for (let buffer = 0; buffer < 32; buffer++) rig.load(buffer, `${131 - buffer}#`);
    for (let buffer = 0; buffer < 32; buffer++) rig.write(REG.TRR, 1 << buffer);
    rig.bits(20);
    for (let buffer = 0; buffer < 32; buffer++) rig.write(REG.TCR, 1 << buffer);
    while (rig.read(REG.TRR) !== 0) rig.write(REG.ICR, ~0);
    rig.finish();
    t.is(rig.scoreboard.frames, 1);
    t.true(rig.mostStates <= 64, `${rig.mostStates} states`);
  });

  test(`identical frames in many buffers come down to one state (${name})`, (t) => {
    const rig = new Rig({ latency: latency() }).start();
    for (let buffer = 0; buffer < 8; buffer++) rig.load(buffer, '123#AA', true);
    for (let buffer = 7; buffer >= 0; buffer--) rig.write(REG.TRR, 1 << buffer);
    rig.drain();
    for (let slot = 0; slot < 8; slot++) rig.read(addressOf(AREA.TX_EVENT, slot, 1));
    rig.finish();
    t.deepEqual([rig.scoreboard.frames, rig.scoreboard.states], [8, 1]);
  });

  test(`loopback frames that the host never reads do not multiply states (${name})`, (t) => {
    const rig = new Rig({ latency: latency() }).start({ LBACK: 1 });
    rig.load(0, '123##1AA', true);
    for (let frame = 0; frame < 70; frame++) {
      rig.write(REG.TRR, 1);
      rig.bits(90);
    }
    rig.finish();
    t.deepEqual([rig.read(REG.FSR), rig.scoreboard.states], [0x4000, 1]);
    t.true(rig.mostStates <= 40, `${rig.mostStates} states`);
  });

  test(`bus-off ends on request, and the frame then goes out (${name})`, (t) => {
    const rig = new Rig({ latency: latency() }).start();
    rig.load(0, '000#');
    rig.write(REG.TRR, 1);
    rig.until(() => rig.core.tx === 0);
    rig.jam = true;
    while ((rig.read(REG.SR) & 0x180) !== 0x100) rig.bits(1);
    rig.jam = false;
    rig.write(REG.MSR, REG.MSR.fields.SBR.mask);
    rig.bits(700);
    t.is(rig.read(REG.SR), 0x508);
    rig.read(REG.ECR);
    rig.drain();
    t.is(rig.read(REG.ISR), 0x30a);
    rig.finish();
  });

  test(`TSR and its flag pass through a wrap, also with CTS close to it (${name})`, (t) => {
    const flags = [-40, -8, 8].map((lead) => {
      const rig = new Rig({ latency: latency(), hostPeriod: 25_000 }).enable();
      const wrap = rig.canClock.riseAfter(rig.now) + 2 ** 20;
      rig.bits(20);
      rig.skipTo(wrap - 200);
      rig.clocks(200 + lead);
      rig.write(REG.TSR, 1);
      for (let read = 0; read < 50; read++) for (const r of [REG.TSR, REG.ISR]) rig.read(r);
      rig.finish();
      return rig.read(REG.ISR);
    });
    t.deepEqual([flags[0], flags[2]], [0, 0x20]);
  });
}

test('the listener hears each event once, from the branch that survives', (t) => {
  const events: NodeEvent[] = [];
  const rig = new Rig({ latency: LATEST, onEvent: (event) => events.push(event) }).start();
  rig.load(0, '123#');
  rig.write(REG.TRR, 1);
  rig.drain();
  rig.receive('456#');
  rig.finish();
  const kinds = events.map(({ kind }) => kind).filter((kind) => kind !== 'status');
  t.deepEqual(kinds, ['started', 'sof', 'sent', 'idle-edge', 'sof', 'received']);
});

test('a field counts as checked once it is read away from its reset value, or acts', (t) => {
  const rig = new Rig();
  rig.write(REG.FSR, REG.FSR.fields.IRI.mask);
  rig.write(REG.ICR, ~0);
  rig.readRegisters();
  t.deepEqual([...rig.scoreboard.checkedFields()], []);
  rig.start().receive('123#');
  rig.bits(20);
  rig.read(REG.FSR);
  rig.write(REG.FSR, ~0);
  rig.write(REG.ICR, ~0);
  t.deepEqual([...rig.scoreboard.checkedFields()].sort(), ['FSR.FL', 'FSR.IRI', 'ICR.CRXOK']);
});

test('32 single requests in loopback leave one state for each frame that may go first', (t) => {
  const rig = new Rig().start({ LBACK: 1 });
  for (let buffer = 0; buffer < 32; buffer++) rig.load(buffer, `${131 - buffer}#`, true);
  for (let buffer = 0; buffer < 32; buffer++) rig.write(REG.TRR, 1 << buffer);
  rig.drain();
  rig.bits(40);
  t.is(rig.scoreboard.states, 32);
  rig.read(addressOf(AREA.RX_FIFO_0, 0));
  t.is(rig.scoreboard.states, 1);
});

test('past its limit the scoreboard says that it cannot follow', (t) => {
  const clock = new ClockGrid(25_000, 0);
  const hostMemory = new HostMemory(DEFAULT_PARAMETERS);
  const windows = crossingWindows(clock, clock);
  const setting = { hostMemory, windows, hostPeriod: clock.period, hostClock: clock };
  const view = new View(setting, new Controller(DEFAULT_PARAMETERS));
  const grow = (count: number) =>
    new BranchSet(view, undefined).update(0, () => Array(count).fill(view));
  t.true(grow(4096));
  t.throws(() => grow(4097), { instanceOf: TooManyStates, message: /more than 4096 states/ });
});

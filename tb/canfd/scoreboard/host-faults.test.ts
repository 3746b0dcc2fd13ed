import test, { type ExecutionContext } from 'ava';
import { AREA, addressOf } from '../../../model/canfd/memory-map.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { REG } from '../../../model/canfd/registers.js';
import { ClockGrid } from '../../sim/clocks/clock-grid.js';
import { Mismatch, Scoreboard, UndefinedBehaviour } from './index.js';
import type { Latency } from './testing/fake-core.js';
import { EARLIEST, LATEST, Rig, type RigOptions } from './testing/rig.js';

const SHOWS_LATE: Latency = (kind, earliest) => earliest + (kind === 'show' ? 1e6 : 0);

function misread(t: ExecutionContext, rig: Rig, address: number, flip: number): Mismatch {
  rig.alterRead = (_, data) => data ^ flip;
  return t.throws(() => rig.read(address), { instanceOf: Mismatch });
}

function afterFrame(options?: RigOptions): Rig {
  const rig = new Rig(options).start();
  rig.receive('123#1122334455');
  rig.bits(20);
  return rig;
}

function bareScoreboard(): Scoreboard {
  const clock = new ClockGrid(25_000, 0);
  return new Scoreboard({ parameters: DEFAULT_PARAMETERS, hostClock: clock, canClock: clock });
}

test('every bit of every register is checked', (t) => {
  for (let address = 0; address < 0x100; address += 4) {
    for (let bit = 0; bit < 32; bit++) {
      const { subject } = misread(t, new Rig(), address, 1 << bit);
      const register = Object.values(REG).find(({ offset }) => offset === address);
      t.true(subject.startsWith(register?.name ?? 'reserved address'));
    }
  }
});

test('every area of the memory is checked, and so are the gaps', (t) => {
  for (const [RX_MODE, address, subject] of [
    [0, 0x09fc, 'TX buffer 31 DW15'],
    [0, 0x0a04, 'filter pair 0 AFIR'],
    [0, 0x2004, 'TX event slot 0 DLC'],
    [0, 0x4148, 'RX FIFO 1 slot 1 ID'],
    [0, 0x7ffc, 'reserved address 0x7FFC'],
    [1, 0x2e7c, 'mailbox 47 DW15'],
    [1, 0x2f04, 'mailbox mask 1 MRB'],
    [1, 0x0a00, 'reserved address 0x0A00'],
  ] as const) {
    const rig = new Rig({ parameters: { RX_MODE } });
    rig.write(address, 0x12345678);
    rig.hardReset();
    rig.read(address + 3);
    t.is(misread(t, rig, address, 0x100).subject, subject);
  }
});

test('a wrong word of a frame names the slot, the frame and the bytes', (t) => {
  const error = misread(t, afterFrame(), addressOf(AREA.RX_FIFO_0, 0, 3), 0x55000055);
  t.is(error.subject, 'RX FIFO 0 slot 0 DW1');
  t.is(error.expected, 'byte 4 = 0x55, byte 7 = 0x00 in 0x55000000');
  t.is(error.actual, 'byte 4 = 0x00, byte 7 = 0x55 in 0x00000055');
  t.regex(error.message, /It holds frame 1 \(123#1122334455\)/);
});

test('a wrong fill level names the filter that took or refused the last frame', (t) => {
  const taken = misread(t, afterFrame(), REG.FSR.offset, 0x100);
  t.regex(taken.message, /expected FL = 1 .*\n.*frame 1 .* taken by filter 0 .* FIFO 0 slot 0/);
  const rig = new Rig();
  rig.write(addressOf(AREA.FILTER, 0, 0), 0xffe00000);
  rig.start().receive('123#');
  rig.bits(20);
  const refused = misread(t, rig, REG.ISR.offset, 0x10);
  t.regex(refused.message, /RXOK = 0.*\n.*refused by filter 0 \(ID 0x00000000, mask 0xFFE00000\)/);
});

test('a wrong error counter names the error', (t) => {
  const rig = new Rig().start({ DAR: 1 });
  rig.partnerConnected = false;
  rig.write(REG.TRR, 1);
  rig.drain();
  const { message } = misread(t, rig, REG.ECR.offset, 9);
  t.regex(message, /ECR: expected TEC = 8 .* got TEC = 1 .*\n.*an ack error in the ACK slot/);
});

test('a timestamp is exact, also after CTS once the phase of the divider is known', (t) => {
  t.regex(misread(t, afterFrame(), 0x2104, 1).expected, /^TIMESTAMP = /);
  const rig = new Rig({ latency: (_, earliest, latest) => (earliest + latest) / 2 }).start();
  rig.write(REG.TSR, 1);
  rig.bits(4);
  // The stamps of 16 frames in all phases of the divider leave it no doubt.
  for (let frame = 0; frame < 17; frame++) {
    rig.until(() => rig.canClock.riseAfter(rig.now) % 80 === (10 * frame) % 80);
    rig.receive('123#');
    rig.bits(20);
    if (frame < 16) rig.read(addressOf(AREA.RX_FIFO_0, frame, 1));
  }
  const last = addressOf(AREA.RX_FIFO_0, 16, 1);
  t.is(misread(t, rig, last, 1).subject, 'RX FIFO 0 slot 16 DLC');
});

test('TSR counts once in 16 cycles, not in every one, nor once in 15 or 17', (t) => {
  const readAfter = (cycles: number, divisor: number): number => {
    const rig = new Rig({ hostPeriod: 25_000 }).enable();
    rig.clocks(cycles);
    rig.alterRead = () => Math.floor((cycles - 8) / divisor) << 16;
    return rig.read(REG.TSR) >>> 16;
  };
  t.is(readAfter(1608, 16), 100);
  for (const divisor of [1, 15, 17]) t.throws(() => readAfter(1608, divisor), { message: /TSR/ });
});

test('TSR never runs backwards, nor stays behind its flag', (t) => {
  const back = new Rig().start();
  const count = back.read(REG.TSR);
  back.alterRead = () => count - 0x10000;
  t.throws(() => back.read(REG.TSR), { message: /TSR: expected TIMESTAMP_CNT = \d+/ });

  const behind = new Rig({ hostPeriod: 25_000 }).start();
  behind.skipTo(2 ** 20 - 100);
  behind.until(() => behind.core.read(REG.ISR.offset) !== 0);
  behind.read(REG.ISR);
  behind.alterRead = () => 0xffff0000;
  t.throws(() => behind.read(REG.TSR), { message: /TSCNT_OFLW has shown a wrap/ });
});

test('what has shown inside its window cannot go back', (t) => {
  const rig = new Rig().start();
  rig.receive('123#');
  t.is(rig.read(REG.FSR), 0x100);
  t.is(misread(t, rig, REG.ISR.offset, 0x10).expected, 'RXOK = 1 in 0x00000010');
});

test('in loopback the copy must show before the request clears', (t) => {
  const rig = new Rig().start({ LBACK: 1 });
  rig.write(REG.TRR, 1);
  while (rig.read(REG.TRR) !== 0);
  t.is(misread(t, rig, REG.FSR.offset, 0x100).subject, 'FSR');
});

test('two loopback frames may come in either order, but not as two of one', (t) => {
  const rig = new Rig().start({ LBACK: 1 });
  rig.load(0, '002#');
  rig.load(1, '001#');
  for (const bit of [1, 2]) rig.write(REG.TRR, bit);
  rig.drain();
  rig.read(0x2100);
  t.is(misread(t, rig, 0x2148, 3 << 21).subject, 'RX FIFO 0 slot 1 ID');
});

test('a locked buffer may not be given back, and a cancelled one may not be sent', (t) => {
  const locked = new Rig().start();
  locked.write(REG.TRR, 1);
  locked.until(() => locked.core.tx === 0);
  locked.write(REG.TCR, 1);
  locked.bits(20);
  t.regex(misread(t, locked, REG.TRR.offset, 1).message, /TX buffer 0 \(000#\) is on the bus/);

  const sent = new Rig({ latency: (kind, a) => a + (kind === 'cancel' ? 2e6 : 5e5) }).start();
  sent.write(REG.TRR, 1);
  sent.write(REG.TCR, 1);
  sent.alterRead = () => 0;
  sent.read(REG.TRR);
  t.throws(() => sent.drain(), { message: /can_phy_tx in bus idle.*expected 1/ });
});

test('a filter that changes during a frame may count or not, and no other may', (t) => {
  const run = (latency: Latency): Rig => {
    const rig = new Rig({ latency }).start();
    rig.receive('123#');
    rig.write(REG.AFR, 4);
    rig.bits(20);
    return rig;
  };
  const filters = [EARLIEST, LATEST].map((latency) => run(latency).read(0x2104) >>> 16);
  t.deepEqual(filters, [0, 2]);
  t.regex(misread(t, run(EARLIEST), 0x2104, 1 << 16).actual, /^FILTER = 1/);
});

test('only a hard reset may leave a slot half written', (t) => {
  const halfWritten = (): Rig => {
    const rig = new Rig({ latency: (kind, a, b) => (kind === 'show' ? b : a) }).start();
    rig.receive('123#1122334455');
    return rig;
  };
  const rig = halfWritten();
  rig.hardReset();
  t.deepEqual([rig.read(0x2100), rig.read(0x2108)], [0, 0x11223344]);
  t.is(misread(t, rig, 0x2100, 0x24600000).subject, 'RX FIFO 0 slot 0 ID');

  const stopped = halfWritten();
  stopped.core.completeFrames = () => {};
  stopped.write(REG.SRR, 0);
  t.is(stopped.read(REG.FSR), 0);
  t.throws(() => stopped.read(0x2108), { instanceOf: Mismatch });
});

test('an interrupt without cause, or one that ends without cause, names the flags', (t) => {
  const run = (enables: number, level: 0 | 1): void => {
    const rig = afterFrame();
    rig.write(REG.IER, enables);
    rig.clocks(4);
    rig.alterLine = () => level;
    rig.bits(20);
  };
  t.throws(() => run(2, 1), { message: /expected 0.*\n.*ISR: RXOK. Enabled in IER: TXOK/ });
  t.throws(() => run(0x10, 0), { message: /expected 1 for ISR.RXOK, got 0/ });
});

test('an event in the very clock of a clearing write must not be lost', (t) => {
  const fails = (delay: number, clearWins: boolean): boolean => {
    const rig = new Rig({ latency: SHOWS_LATE }).start();
    const { core } = rig;
    rig.write(REG.IER, ~0);
    rig.receive('123#');
    rig.clocks(delay);
    const hostEdge = core.hostEdge.bind(core);
    core.hostEdge = (now) => {
      hostEdge(now);
      if (clearWins) core.controller.write(REG.ICR.offset, ~0);
      core.hostEdge = hostEdge;
    };
    try {
      rig.write(REG.ICR, ~0);
      rig.bits(40);
      rig.finish();
      return false;
    } catch (error) {
      t.regex((error as Mismatch).expected, /1 for ISR.RXOK/);
      return true;
    }
  };
  const delays = Array.from({ length: 20 }, (_, index) => 25 + index);
  t.is(delays.filter((delay) => fails(delay, false)).length, 0);
  t.is(delays.filter((delay) => fails(delay, true)).length, 1);
});

test('a read may be older than an interrupt that rose while it waited', (t) => {
  const rig = new Rig({ latency: SHOWS_LATE, readDelay: 100 }).start();
  rig.write(REG.IER, ~0);
  rig.receive('123#');
  t.deepEqual([rig.read(REG.ISR), rig.read(REG.ISR)], [0, 0x10]);
  rig.finish();
});

test('an answer other than OKAY fails', (t) => {
  const { scoreboard, now: time } = new Rig();
  const transfer = { kind: 'write', address: 4, data: 0, response: 2, time } as const;
  const message = /the response to a write of MSR: expected 0 \(OKAY\), got 2/;
  t.throws(() => scoreboard.hostTransfer(transfer), { message });
});

test('nothing is checked before the first reset, and a run that checked nothing fails', (t) => {
  const scoreboard = bareScoreboard();
  scoreboard.txPin(10, 0);
  scoreboard.interruptPin(10, 1);
  scoreboard.hostTransfer({ kind: 'read', address: 0, data: 77, response: 3, time: 25_000 });
  t.throws(() => scoreboard.finish(1e6), { instanceOf: Mismatch, message: /first hard reset/ });
  t.throws(() => new Rig().scoreboard.finish(1e6), { message: /a read or an output edge/ });
});

test('observations must come in order of time', (t) => {
  const scoreboard = bareScoreboard();
  scoreboard.advance(2000);
  t.throws(() => scoreboard.rxPin(1000, 0), { message: /1 ns follows 2 ns/ });
});

test('stimulus that the core leaves undefined is refused', (t) => {
  const refuses = (message: RegExp, script: (rig: Rig) => void, options?: RigOptions): void => {
    t.throws(() => script(new Rig(options)), { instanceOf: UndefinedBehaviour, message });
  };
  refuses(/changed TX buffer 1 ID while its TRR bit may be 1/, (rig) => {
    rig.write(REG.TRR, 2);
    rig.load(1, '123#');
  });
  refuses(/changed filter pair 0 AFMR while its AFR bit/, (rig) => rig.start().write(0xa00, 1));
  refuses(/a nominal bit has 3 can_clk cycles; below 8/, (rig) => rig.write(REG.SRR, 2));
  refuses(/shorter than 8 host clocks/, (rig) => rig.enable(), { hostPeriod: 32_000 });
  const sendFast = (rig: Rig, register: typeof REG.DP_BTR | typeof REG.DP_BRPR, word: number) => {
    rig.enable().write(REG.SRR, 0);
    rig.write(register, word);
    rig.write(REG.SRR, 2);
    rig.receive('123##0');
    rig.load(0, '123##1');
    rig.write(REG.TRR, 1);
    rig.drain();
  };
  refuses(/switched its rate, but a data bit has 3/, (rig) => sendFast(rig, REG.DP_BTR, 0));
});

import test from 'ava';
import type { NodeEvent, NodeStatus } from '../can/index.js';
import { Controller } from './controller.js';
import { engineConfig, statusChangeOf } from './engine-link.js';
import { AREA } from './memory-map.js';
import { type CoreParameters, DEFAULT_PARAMETERS } from './parameters.js';
import type { Register } from './register-access.js';
import { REG } from './registers.js';

const { SRR, MSR, SR, ECR, ESR, ISR, IER, ICR, TRR, TCR, FSR, WMR, RCS0, RCS2, TXE_FSR } = REG;
const IDLE: NodeStatus = { tec: 0, rec: 0, errorState: 'active', activity: 'idle', tdcv: 0 };
const POSITION = { field: 'data', index: 0, stuff: undefined, role: 'transmitter' } as const;

class Core extends Controller {
  constructor(parameters: Partial<CoreParameters> = {}) {
    super({ ...DEFAULT_PARAMETERS, ...parameters });
  }

  r(register: Register): number {
    this.settle();
    return this.read(register.offset);
  }

  w(register: Register, data: number): number {
    return this.write(register.offset, data);
  }

  report(changes: Partial<NodeStatus>, ...events: NodeEvent[]): void {
    const status = { ...IDLE, ...changes };
    const change = statusChangeOf([...events, { kind: 'status', cycle: 0, status }], status);
    if (change) this.showStatus(change);
    this.settle();
  }

  start(mode = 0): this {
    this.w(MSR, mode);
    this.w(SRR, 2);
    this.report({});
    return this;
  }

  take(index: number, kind: 'taken' | 'full' = 'taken'): void {
    this.deliver(this.route({ kind, index }));
    this.settle();
  }
}

function error(kind: 'ack' | 'bit' | 'crc' | 'form' | 'stuff', fast = false): NodeEvent {
  return { kind: 'error', cycle: 0, error: kind, fast, position: POSITION, endsAttempt: true };
}

test('reset values and writable bits follow the parameters', (t) => {
  const core = new Core({ NUM_OF_TX_BUF: 8, EN_RX_FIFO_1: 0 });
  t.deepEqual([core.r(SR), core.r(WMR), core.r(REG.TXE_WMR)], [1, 0xf, 0xf]);
  t.is(new Core().r(WMR), 0x001f0f0f);
  for (const register of [TRR, WMR, IER, RCS0, REG.BTR, SR]) core.w(register, ~0);
  const words = [TRR, WMR, IER, RCS0, REG.BTR, SR].map((register) => core.r(register));
  t.deepEqual(words, [0xff, 0x3f, 0xc003ff7f, 0, 0x007f7fff, 1]);
  core.write(0x2c, ~0);
  t.is(core.read(0x2c), 0);
});

test('settings lock while CEN is 1, and SRST wins over CEN', (t) => {
  const core = new Core().start(0x10);
  core.w(REG.BRPR, 5);
  core.w(MSR, 0xee);
  t.deepEqual([core.r(REG.BRPR), core.r(MSR)], [0, 0x10]);
  core.w(SRR, 3);
  t.deepEqual([core.r(SRR), core.r(MSR), core.r(SR)], [0, 0, 1]);
});

test('SR shows each mode and state', (t) => {
  const modes = [0, 1, 2, 4, 3, 5, 6].map((mode) => new Core().start(mode).r(SR));
  t.deepEqual(modes, [0x98, 0x94, 0x92, 0x1098, 0x92, 0x94, 0x92]);
  const core = new Core().start();
  const after = (status: Partial<NodeStatus>): number => {
    core.report(status);
    return core.r(SR);
  };
  t.is(after({ activity: 'busy' }), 0xa8);
  t.is(after({ activity: 'exception' }), 0x288);
  t.is(after({ tec: 95, tdcv: 34 }), 0x220098);
  t.is(after({ rec: 96 }), 0xd8);
  t.is(after({ tec: 128, errorState: 'passive' }), 0x1d8);
  t.is(after({ activity: 'bus-off', errorState: 'bus-off' }), 0x108);
  t.is(after({ activity: 'recovering', errorState: 'bus-off', rec: 100 }), 0x508);
  t.is(core.r(ECR), 0x6400);
});

test('Sleep waits for an idle bus and an empty TRR, and each cause wakes the core', (t) => {
  const wakers = [
    (core: Core) => core.w(MSR, 0),
    (core: Core) => core.w(TRR, 1),
    (core: Core) => core.report({}, { kind: 'idle-edge', cycle: 0 }),
    (core: Core) => core.report({ activity: 'busy' }),
  ];
  for (const wake of wakers) {
    const core = new Core().start();
    core.w(TRR, 2);
    core.w(MSR, 1);
    t.is(core.r(SR), 0x98);
    core.completeAttempt(1, 'none');
    t.deepEqual([core.r(SR), core.r(ISR)], [0x94, 0x402]);
    wake(core);
    t.deepEqual([core.r(SR) & 0xf, core.r(MSR), core.r(ISR)], [8, 0, 0xc02]);
  }
});

test('a core that sleeps with SNOOP wakes into Snoop mode and stays there', (t) => {
  const core = new Core().start(5);
  core.w(MSR, 0);
  core.w(MSR, 1);
  core.w(TRR, 1);
  t.deepEqual([core.r(SR), core.r(TRR)], [0x1098, 0]);
});

test('each error sets one ESR bit', (t) => {
  const bits = [false, true].flatMap((fast) =>
    (['crc', 'form', 'stuff', 'bit'] as const).map((kind) => {
      const core = new Core().start();
      core.report({}, error(kind, fast));
      return core.r(ESR);
    }),
  );
  t.deepEqual(bits, [1, 2, 4, 8, 0x100, 0x200, 0x400, 0x800]);
  const core = new Core().start();
  core.report({ tec: 8 }, error('ack'));
  t.deepEqual([core.r(ISR), core.r(ESR), core.r(ECR)], [0x100, 0x10, 8]);
  core.w(ESR, 0x10);
  t.is(core.r(ESR), 0);
});

test('SBR is accepted only in bus-off, and clears with it', (t) => {
  const core = new Core().start();
  core.w(MSR, 0x40);
  t.is(core.r(MSR), 0);
  const off = { activity: 'bus-off', errorState: 'bus-off' } as const;
  core.report(off, error('bit'), { kind: 'bus-off', cycle: 0 });
  core.w(MSR, 0x40);
  t.deepEqual([core.r(MSR), core.r(ISR)], [0x40, 0x300]);
  core.report({}, { kind: 'recovered', cycle: 0 });
  t.deepEqual([core.r(MSR), core.r(ISR)], [0, 0x308]);
});

test('CEN = 0 clears the marked flags, and keeps requests and stored frames', (t) => {
  const core = new Core().start();
  core.w(TRR, 5);
  core.take(0);
  core.report({ tec: 8 }, error('bit'));
  core.raise(0xc003ff7f);
  core.w(SRR, 0);
  const words = [SR, ECR, ESR, ISR, TRR, FSR].map((register) => core.r(register));
  t.deepEqual(words, [1, 0, 0, 0x80037000, 5, 0x100]);
});

test('a cancel needs a request, and the per-buffer enables gate both flags', (t) => {
  const core = new Core();
  core.w(TRR, 3);
  core.w(TCR, 6);
  core.w(REG.IETCS, 3);
  core.w(REG.IETRS, 1);
  t.deepEqual([core.r(TCR), core.eventType(0), core.eventType(1)], [2, 3, 1]);
  core.failAttempt(0);
  core.failAttempt(1);
  t.deepEqual([core.r(TRR), core.r(TCR), core.r(ISR)], [1, 0, 0x4000]);
  core.completeAttempt(0, 'stored');
  t.deepEqual([core.r(TRR), core.r(ISR), core.r(TXE_FSR)], [0, 0x6002, 0x100]);
  core.w(TXE_FSR, 0x180);
  t.is(core.r(TXE_FSR), 1);
});

test('with DAR a failed attempt is the last, and gives no TXOK', (t) => {
  const core = new Core().start(0x10);
  core.w(TRR, 1);
  core.failAttempt(0);
  t.deepEqual([core.r(TRR), core.r(ISR)], [0, 0]);
});

test('65 unread frames overflow the FIFO, and the watermark flag outlasts ICR', (t) => {
  const core = new Core().start();
  for (let frame = 1; frame <= 65; frame++) {
    core.take(0);
    t.is(core.r(ISR), frame <= 15 ? 0x10 : frame <= 64 ? 0x1010 : 0x1050);
  }
  t.is(core.w(ICR, ~0), 0x50);
  t.deepEqual([core.r(FSR), core.r(ISR)], [0x4000, 0x1000]);
  for (let frame = 0; frame < 66; frame++) core.w(FSR, 0x80);
  t.deepEqual([core.r(FSR), core.r(ISR)], [0, 0x1000]);
  core.w(ICR, ~0);
  t.is(core.r(ISR), 0);
});

test('filters above RXFP feed FIFO 1, if there is one', (t) => {
  const levels = [1, 0].map((EN_RX_FIFO_1) => {
    const core = new Core({ EN_RX_FIFO_1 });
    core.w(WMR, 0x00030f0f);
    for (const filter of [3, 4, 31]) core.take(filter);
    core.w(FSR, 0x00800080);
    return core.r(FSR);
  });
  t.deepEqual(levels, [0x01010001, 0x00000201]);
});

test('a mailbox goes through its four states', (t) => {
  const core = new Core({ RX_MODE: 1 }).start();
  core.w(REG.IERBF1, 2);
  core.w(RCS2, 2);
  t.is(core.entryState(33), 'active');
  core.take(33);
  t.deepEqual([core.entryState(33), core.holds(AREA.MAILBOX, 33)], ['full', true]);
  t.deepEqual([core.r(RCS2), core.r(ISR)], [0x20002, (33 << 18) | 0x8010]);
  core.take(33, 'full');
  t.is(core.r(ISR), (33 << 24) | (33 << 18) | 0x18010);
  core.w(ICR, ~0);
  core.w(RCS2, 0);
  t.deepEqual([core.r(ISR), core.r(RCS2), core.entryState(33)], [33 << 18, 0x20000, 'inactive']);
});

test('the timing registers give 500 kbit/s and 2 Mbit/s at 80 MHz', (t) => {
  const core = new Core();
  core.w(REG.BTR, 0x001f1f7e);
  core.w(REG.DP_BRPR, 0x00012000);
  core.w(REG.DP_BTR, 0x0007071e);
  core.w(MSR, 0xa4);
  t.deepEqual(
    engineConfig((offset) => core.read(offset)),
    {
      timing: {
        nominal: { prescaler: 1, tseg1: 127, tseg2: 32, sjw: 32 },
        data: { prescaler: 1, tseg1: 31, tseg2: 8, sjw: 8 },
        tdcOffset: 32,
      },
      mode: 'monitor',
      protocolException: false,
      autoRecovery: true,
    },
  );
});

test('a clone goes its own way, and the key tells them apart', (t) => {
  const core = new Core().start();
  const clone = core.clone();
  t.is(clone.key(), core.key());
  core.take(0);
  t.is(clone.read(FSR.offset), 0);
  t.not(clone.key(), core.key());
});

import test from 'ava';
import { parseFrame } from '../../../model/can/index.js';
import { AREA, addressOf } from '../../../model/canfd/memory-map.js';
import { REG } from '../../../model/canfd/registers.js';
import { crossingWindows, Mismatch } from './index.js';
import type { Crossing } from './testing/fake-core.js';
import { Rig } from './testing/rig.js';

const PERIOD = 25_000;
const BIT = 10 * PERIOD;

function poll(rig: Rig, ...registers: (typeof REG)[keyof typeof REG][]): void {
  for (let read = 0; read < 1200; read++) for (const register of registers) rig.read(register);
}

function request(rig: Rig): Rig {
  rig.load(0, '123#');
  rig.write(REG.TRR, 1);
  return rig;
}

interface Case {
  readonly crossing: Crossing;
  /** The least delay past the window that must be found. */
  readonly excess: number;
  readonly subject: RegExp;
  readonly script: (rig: Rig) => void;
}

// A read can return the cycle before its request, so two host clocks is the least that shows.
const CASES: Record<string, Case> = {
  'the status': {
    crossing: 'status',
    excess: 2 * PERIOD,
    subject: /^SR$/,
    script: (rig) => poll(rig.enable(), REG.SR),
  },
  'the counter': {
    crossing: 'count',
    excess: PERIOD,
    subject: /^TSR$/,
    script: (rig) => poll(rig.enable(), REG.TSR),
  },
  'a stored frame': {
    crossing: 'show',
    excess: 2 * PERIOD,
    subject: /^FSR$/,
    script: (rig) => {
      rig.start().receive('123#');
      poll(rig, REG.FSR);
    },
  },
  'a success': {
    crossing: 'show',
    excess: 2 * PERIOD,
    subject: /^TRR$/,
    script: (rig) => poll(request(rig.start()), REG.TRR),
  },
  'an interrupt that the host only waits for': {
    crossing: 'show',
    excess: 3 * PERIOD,
    subject: /^ip2bus_intrevent$/,
    script: (rig) => {
      rig.start().write(REG.IER, REG.IER.fields.ERXOK.mask);
      rig.receive('123#');
      rig.bits(40);
    },
  },
  'a failed attempt': {
    crossing: 'failure',
    excess: 2 * PERIOD,
    subject: /^TRR$/,
    script: (rig) => {
      rig.partnerConnected = false;
      poll(request(rig.start({ DAR: 1 })), REG.TRR);
    },
  },
  'a cancel': {
    crossing: 'cancel',
    excess: 2 * PERIOD,
    subject: /^TCR$/,
    script: (rig) => {
      request(rig).write(REG.TCR, 1);
      poll(rig, REG.TCR);
    },
  },
  'a request': {
    crossing: 'request',
    excess: BIT,
    subject: /^can_phy_tx in SOF of frame 1 /,
    script: (rig) => request(rig.start()).drain(),
  },
  SBR: {
    crossing: 'recovery',
    excess: BIT,
    subject: /^SR$/,
    script: (rig) => {
      rig.start().write(REG.TRR, 1);
      rig.until(() => rig.core.tx === 0);
      rig.jam = true;
      rig.bits(300);
      rig.write(REG.MSR, REG.MSR.fields.SBR.mask);
      poll(rig, REG.SR);
    },
  },
  CTS: {
    crossing: 'clear',
    excess: PERIOD,
    subject: /^RX FIFO 0 slot \d+ DLC$/,
    script: (rig) => {
      // A stamp shows one cycle of delay only if it is taken just as the counter advances.
      rig.start();
      for (let phase = 0; phase < 16; phase++) {
        rig.until(() => rig.canClock.riseAfter(rig.now) % 80 === phase);
        rig.write(REG.TSR, 1);
        rig.until(() => rig.canClock.riseAfter(rig.now) % 80 === 60);
        rig.receive('123#');
        rig.bits(20);
        rig.read(addressOf(AREA.RX_FIFO_0, phase, 1));
      }
    },
  },
};

for (const [name, { crossing, excess, subject, script }] of Object.entries(CASES)) {
  test(`${name} may take its whole window, and no more`, (t) => {
    const run = (extra: number): void => {
      const latency = (kind: Crossing, _: number, latest: number): number =>
        latest + (kind === crossing ? extra : 0);
      const rig = new Rig({ hostPeriod: PERIOD, canPeriod: PERIOD, latency });
      script(rig);
      rig.finish();
    };
    t.notThrows(() => run(0));
    t.regex(t.throws(() => run(excess), { instanceOf: Mismatch }).subject, subject);
  });
}

test('a frame may show at the step that makes it valid, and not before', (t) => {
  const run = (early: number): void => {
    const rig = new Rig({ hostPeriod: PERIOD, canPeriod: PERIOD }).start();
    rig.partnerQueue.push(parseFrame('123#'));
    rig.until(() => rig.now === validAt - (early + 1) * PERIOD);
    rig.alterRead = () => 0x100;
    rig.read(REG.FSR);
  };
  const probe = new Rig({ hostPeriod: PERIOD, canPeriod: PERIOD }).start();
  probe.partnerQueue.push(parseFrame('123#'));
  probe.until(() => probe.core.read(REG.FSR.offset) !== 0);
  const validAt = probe.now - PERIOD;
  run(0);
  t.throws(() => run(1), { message: /FSR: expected FL = 0 in 0x00000000, got FL = 1/ });
});

test('the windows are whole picoseconds, rounded up', (t) => {
  t.deepEqual(crossingWindows({ period: 10_000.3 }, { period: 25_000 }), {
    status: 560_005,
    restart: 290_002,
    frame: 1_280_039,
    request: 1_580_039,
    line: 20_001,
    answer: 1_280_039,
  });
});

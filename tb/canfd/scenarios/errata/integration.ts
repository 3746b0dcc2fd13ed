// Published bugs in joining the bus: at the start, after a protocol exception and after bus-off.
import { encodeFrame, type Frame, formatFrame, type Level } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { randomFrame } from '../../../agents/can/index.js';
import type { Random } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { forceBusOff, strayBit } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { IDLE_SEQUENCE_BITS, levelsBefore, repeat } from '../rig/wire.js';

/** A frame that stops just before FDF, and the quiet bus that then reads as FDF = 1 and res = 1. */
function upToException(random: Random): Level[] {
  return [...levelsBefore(randomFrame(random, { format: 'fd' }), 'fdf'), 1, 1];
}

/** Whole bits, which leaves out the few cycles that the pins take. */
function bitsBetween({ bench }: Rig, start: number, end: number): number {
  return Math.round((end - start) / bench.bitTime);
}

export const exceptionOnQuietBus: Scenario = {
  name: 'errata-exception-on-quiet-bus',
  claim: 'After a protocol exception on a bus that stays recessive, the core is idle in 11 bits',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, partner, expect, random, sim } = rig;
    const exception = async (meanwhile?: () => Promise<unknown>): Promise<number> => {
      const played = rig.playLevels(upToException(random)).then(() => sim.now);
      const [endOfRes] = await Promise.all([played, bench.bits(2).then(meanwhile)]);
      return endOfRes;
    };

    for (let round = 0; round < 4; round++) {
      const frame = randomFrame(random, { maxLength: 12 });
      await exception();
      await bench.bits(IDLE_SEQUENCE_BITS - 2);
      expect('SR in the exception', (await driver.readWord(REG.SR)) & 0xffff, 0x288);
      await sim.timer(2 * bench.bitTime + bench.scoreboard.windows.status);
      expect('SR after it', (await driver.readWord(REG.SR)) & 0xffff, 0x98);

      let endOfRes = await exception(() => driver.queue(frame));
      expect(
        "bits from res to the core's SOF",
        bitsBetween(rig, endOfRes, await rig.nextSof()),
        11,
      );
      await driver.served();
      await bench.settle();
      await rig.check('the frames sent', { heard: [frame] });

      endOfRes = await exception();
      const [sof, { attempts }] = await Promise.all([rig.nextSof(), partner.send(frame)]);
      expect("bits from res to the partner's SOF", bitsBetween(rig, endOfRes, sof), 11);
      await bench.settle();
      expect("the partner's attempts", attempts, 1);
      await rig.check('the frames received', { stored: [frame] });
    }
    expect('ESR', await driver.readWord(REG.ESR), 0);
  },
};

export const sofAtEndOfIntegration: Scenario = {
  name: 'errata-sof-at-end-of-integration',
  claim:
    'An FD frame that starts in any cycle around the end of integration is received or ignored',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, expect, random, sim } = rig;
    rig.partner.stop();
    const startOver = async (): Promise<void> => {
      await driver.stop();
      await driver.write(REG.SRR, { CEN: 1 });
    };
    const integrations = {
      'CEN = 1': startOver,
      'an exception': () => rig.playLevels(upToException(random)),
    };

    for (const [cause, integrate] of Object.entries(integrations)) {
      const outcomes = new Set<string>();
      const end = IDLE_SEQUENCE_BITS * bench.bitTime;
      for (
        let wait = end - 2 * bench.bitTime;
        wait <= end + bench.bitTime;
        wait += rig.hostPeriod
      ) {
        const frame = randomFrame(random, { format: 'fd', brs: false, dlc: random.pick([1, 11]) });
        await integrate();
        await sim.timer(wait);
        await rig.playLevels(encodeFrame(frame).map((bit) => bit.level));
        await bench.settle();

        const stored = (await rig.observe('stored')).map(formatFrame);
        const [fall, ...rest] = rig.takeTxEdges();
        const driven = rest.map((edge) => bitsBetween(rig, fall, edge));
        const isReceived = stored.length > 0;
        expect(
          `the frames stored and the bits driven, ${wait} ps after ${cause}`,
          [stored, driven],
          isReceived ? [[formatFrame(frame)], [1]] : [[], []],
        );
        expect('ESR', await driver.readWord(REG.ESR), 0);
        outcomes.add(isReceived ? 'received' : 'ignored');
      }
      expect(`the outcomes after ${cause}`, [...outcomes], ['ignored', 'received']);
    }
  },
};

/** Broken frames with error flags, and gaps between them that hold this many idle sequences. */
function faultyTraffic(random: Random, sequences: number): Level[] {
  const brokenFrame = (frame: Frame): Level[] => {
    const levels = levelsBefore(frame, 'crc');
    return [...levels.slice(0, random.int(1, levels.length)), ...repeat(0, random.int(6, 12))];
  };
  const levels: Level[] = [1, 1];
  for (let left = sequences; ; ) {
    levels.push(...brokenFrame(randomFrame(random, { maxLength: 1 })));
    if (left === 0) return levels;
    const drawn = random.pick([10, 11, 21, 22, random.int(1, 100)]);
    const gap = Math.min(drawn, (left + 1) * IDLE_SEQUENCE_BITS - 1);
    levels.push(...repeat(1, gap));
    left -= Math.floor(gap / IDLE_SEQUENCE_BITS);
  }
}

export const recoveryAmidErrors: Scenario = {
  name: 'errata-recovery-amid-errors',
  claim:
    'Bus-off with REC above 0 ends after exactly 128 idle sequences amid faulty traffic, ' +
    'with both counters 0 and a correct next frame',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, partner, expect, random, sim } = rig;
    for (const ABR of [0, 1]) {
      partner.stop();
      await driver.stop();
      await bench.start({ mode: { ABR } });
      const REC = random.int(1, 20);
      for (let error = 0; error < REC; error++) await strayBit(rig);
      expect('ECR before', await driver.read(REG.ECR), { REC, TEC: 0 });

      const frame = randomFrame(random);
      const hold = await forceBusOff(rig, frame);
      expect('BSOFF', (await driver.takeInterrupts()).BSOFF, 1);
      if (!ABR) await driver.write(REG.MSR, { SBR: 1 });
      await bench.settle();
      rig.takeTxEdges();
      hold.release();
      await rig.playLevels(faultyTraffic(random, 127));

      const lastFlag = rig.playLevels(repeat(0, 12));
      await bench.bits(6);
      partner.start();
      expect('ECR with one sequence to go', await driver.read(REG.ECR), { REC: 127, TEC: 0 });
      expect('SR', (await driver.readWord(REG.SR)) & 0xffff, 0x508);
      await lastFlag;
      expect('the edges of can_phy_tx in bus-off', rig.takeTxEdges(), []);
      const lastSequence = sim.now;
      expect('bits to the SOF', bitsBetween(rig, lastSequence, await rig.nextSof()), 11);
      await sim.timer(bench.scoreboard.windows.status);
      expect('ECR after', await driver.read(REG.ECR), { REC: 0, TEC: 0 });

      await driver.served();
      await rig.check('the next frame', { heard: [frame] });
      const { BSFRD, ERROR } = await driver.takeInterrupts();
      expect('the flags since bus-off began', { BSFRD, ERROR }, { BSFRD: 1, ERROR: 0 });
    }
  },
};

import { REG, TIMESTAMP_CYCLES } from '../../../../model/canfd/registers.js';
import { idWord } from '../../../../model/canfd/words.js';
import type { Scenario } from '../../scenario.js';
import { Rig } from '../rig/rig.js';
import { takeEvents } from './batch.js';

const SLOTS = 32;

const contents: Scenario = {
  name: 'tx-event-contents',
  claim:
    'Each frame with EFC logs its ID, format, marker and SOF time, in order and round the ring',
  async run(context) {
    const { sim, random, expect } = context;
    const rig = await Rig.start(context);
    const { grid } = rig.bench.canClock;
    const lags: number[] = [];
    let logged = 0;
    while (logged <= SLOTS + 8) {
      const expected = [];
      for (let count = random.int(1, 6); count > 0; count--) {
        const frame = rig.frame({ maxLength: 16 });
        const MM = random.chance(0.8) ? random.int(0, 0xff) : undefined;
        await rig.begin(frame, { marker: MM });
        const start = grid.riseAfter(sim.now);
        await rig.quiet();
        const format = {
          DLC: frame.dlc,
          FDF: Number(frame.format === 'fd'),
          BRS: Number(frame.brs),
        };
        if (MM !== undefined) expected.push({ idWord: idWord(frame), ...format, ET: 3, MM, start });
      }
      expect('TXE_FSR', await rig.driver.read(REG.TXE_FSR), {
        TXE_FL: expected.length,
        TXE_IRI: 0,
        TXE_RI: logged % SLOTS,
      });
      const events = await takeEvents(rig);
      for (const [index, { start, ...fields }] of expected.entries()) {
        const { TIMESTAMP, ...rest } = events[index];
        expect(`event ${logged++}`, rest, fields);
        lags.push(start - TIMESTAMP_CYCLES * TIMESTAMP);
      }
    }
    const spread = Math.max(...lags) - Math.min(...lags);
    expect('the stamps follow the SOFs within one count', spread < TIMESTAMP_CYCLES, true);
    await rig.driver.write(REG.TXE_FSR, { TXE_IRI: 1 });
    const { TXE_FL, TXE_RI } = await rig.driver.read(REG.TXE_FSR);
    expect('TXE_FSR after a release from the empty FIFO', [TXE_FL, TXE_RI], [0, logged % SLOTS]);
  },
};

const watermark: Scenario = {
  name: 'tx-event-watermark',
  claim:
    'TXEWMFLL sets above the watermark and clears only at or below it; ' +
    'the 33rd event is dropped with TXEOFLW',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver, random, expect } = rig;
    for (const TXE_FWM of [random.int(1, 30), 31]) {
      await driver.stop();
      await driver.write(REG.TXE_WMR, { TXE_FWM });
      await rig.join();
      for (let count = 1; count <= SLOTS + 2; count++) {
        await rig.send(rig.frame({ maxLength: 0, extended: false }), { marker: count });
        const { TXOK, TXEWMFLL, TXEOFLW } = await driver.takeInterrupts();
        const { TXE_FL } = await driver.read(REG.TXE_FSR);
        expect(
          `after ${count} events, with a watermark of ${TXE_FWM}`,
          { TXE_FL, TXOK, TXEWMFLL, TXEOFLW },
          {
            TXE_FL: Math.min(count, SLOTS),
            TXOK: 1,
            TXEWMFLL: Number(count > TXE_FWM),
            TXEOFLW: Number(count > SLOTS),
          },
        );
      }
      await rig.send(rig.frame());
      await rig.check('a frame without EFC, with the FIFO full', { flags: ['TXOK', 'TXEWMFLL'] });
      for (let level = SLOTS - 1; level >= 0; level--) {
        expect('the oldest marker', (await driver.takeEvent())?.MM, SLOTS - level);
        // It is sticky, so it shows the level before this release.
        await rig.check(`${level} events left`, { flags: level >= TXE_FWM ? ['TXEWMFLL'] : [] });
      }
    }
  },
};

export const EVENT_SCENARIOS = [contents, watermark];

import { REG } from '../../../../model/canfd/registers.js';
import { bufferMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { enterBusOff, JAMMED_FRAME, raiseRec, raiseTec } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';

const RUN_BITS = 11;
const RUNS = 128;

/** Leaves the bus recessive for each of these lengths in turn, and reads while it is dominant. */
async function expectRuns(rig: Rig, lengths: number[], REC: number): Promise<void> {
  await rig.play('0', ...lengths.map((bits) => `${'1'.repeat(bits)}0`));
  const hold = rig.bench.bus.force(0);
  await rig.crossing();
  const what = `recovery, after runs of ${lengths.join(', ')} recessive bits`;
  await rig.check(what, { REC, TEC: 0, SR: STATUS.recovering, pulses: [] });
  hold.release();
}

const entry: Scenario = {
  name: 'bus-off-entry',
  claim: 'TEC = 255 is still error passive; the error that passes it takes the core off the bus',
  async run(context) {
    const rig = await Rig.start(context);
    rig.inject({ at: { field: 'data', index: 1 }, frames: 32 });
    const buffer = await rig.request(JAMMED_FRAME);
    await rig.checkAtEnd('32 failed attempts', {
      SR: STATUS.busOff,
      TEC: 0,
      flags: ['ERROR', 'BSOFF'],
      errors: ['BERR'],
      TRR: bufferMask(buffer),
    });
    await rig.observe('pulses');
    await rig.play(rig.frame(), '111 000000');
    await rig.bench.bits(RUNS * RUN_BITS + 50);
    await rig.check('traffic, then a long silence, without SBR', {
      SR: STATUS.busOff,
      REC: 0,
      stored: [],
      flags: [],
      pulses: [],
    });

    await rig.driver.cancel(buffer);
    await rig.crossing();
    await rig.restart({ mode: { DAR: 1 } });
    await raiseRec(rig, 9);
    for (const [amount, TEC] of [
      [248, 247],
      [8, 254],
    ]) {
      await raiseTec(rig, amount);
      await rig.checkAtEnd('close to bus-off', { TEC: TEC + 1, REC: 9, SR: STATUS.passive });
      await rig.send(JAMMED_FRAME);
    }
    await raiseTec(rig, 8);
    await rig.checkAtEnd('bus-off with DAR', { SR: STATUS.busOff, TEC: 0, REC: 0, TRR: 0 });
  },
};

const onRequest: Scenario = {
  name: 'bus-off-recovery-on-request',
  claim: 'After SBR, REC counts runs of eleven recessive bits; the 128th lets the requests go out',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    const jammed = await enterBusOff(rig);
    const urgent = rig.frame({ id: 1 });
    await rig.request(urgent, { buffer: jammed ^ 1 });
    await rig.check('bus-off', { SR: STATUS.busOff, flags: ['ERROR', 'BSOFF'], errors: ['FMER'] });
    await rig.observe('pulses');

    // The partner would answer the dominant bits between the runs with error flags.
    rig.partner.stop();
    const hold = bench.bus.force(0);
    await driver.write(REG.MSR, { SBR: 1 });
    await driver.write(REG.MSR, { SBR: 0 });
    await rig.crossing();
    await rig.check('SBR, which a 0 does not clear', { MSR: 0x40, SR: STATUS.recovering });
    hold.release();
    await expectRuns(rig, [10, 10, 10], 0);
    await expectRuns(rig, [11], 1);
    await expectRuns(rig, [21], 2);
    await expectRuns(rig, [22, 10], 4);
    rig.partner.start();
    await expectRuns(rig, [124 * RUN_BITS - 1], 127);
    await rig.checkAtEnd('after the last run', {
      SR: STATUS.normal,
      MSR: 0,
      TEC: 0,
      REC: 0,
      flags: ['BSFRD', 'TXOK'],
      heard: [urgent, JAMMED_FRAME],
    });
    await rig.exchange('after recovery');
  },
};

const automatic: Scenario = {
  name: 'bus-off-recovery-automatic',
  claim: 'With ABR the core recovers by itself after 1,408 recessive bits, time after time',
  async run(context) {
    const { sim, expect } = context;
    const rig = await Rig.start(context, { mode: { ABR: 1 } });
    for (const SBR of [0, 1]) {
      await raiseTec(rig, 256);
      const released = sim.now;
      await rig.replacePartner();
      await rig.driver.write(REG.MSR, { SBR });
      await rig.check('recovering', {
        SR: STATUS.recovering,
        MSR: SBR ? 0xc0 : 0x80,
        flags: ['ERROR', 'BSOFF'],
        errors: ['FMER'],
      });
      await rig.dominantEdge();
      expect('the bits until SOF', Math.round((sim.now - released) / rig.bench.bitTime), 1408);
      await rig.checkAtEnd('recovered', {
        SR: STATUS.normal,
        MSR: 0x80,
        flags: ['BSFRD', 'TXOK'],
        heard: [JAMMED_FRAME],
      });
    }
    await rig.exchange('after recovery');
  },
};

const staleRequest: Scenario = {
  name: 'bus-off-stale-request',
  claim: 'SBR is ignored outside bus-off and cleared by CEN = 0, so it starts no later recovery',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    const { driver } = rig;
    const writeSbr = async (state: string, MSR: number) => {
      await driver.write(REG.MSR, { DAR: 1, SBR: 1 });
      await rig.check(`SBR ${state}`, { MSR });
    };
    await writeSbr('while error active', 0x10);
    await raiseTec(rig, 136);
    await rig.quiet();
    await writeSbr('while error passive', 0x10);
    await raiseTec(rig, 120);
    await rig.checkAtEnd('the first bus-off', { SR: STATUS.busOff });
    await writeSbr('in bus-off', 0x50);
    await driver.stop();
    await rig.check('CEN = 0 in recovery', { MSR: 0x10, SR: STATUS.configuration });
    await writeSbr('in Configuration mode', 0x10);
    await rig.enable();
    await enterBusOff(rig);
    await rig.checkAtEnd('the second bus-off', { SR: STATUS.busOff, REC: 0 });
  },
};

export const BUS_OFF_SCENARIOS = [entry, onRequest, automatic, staleRequest];

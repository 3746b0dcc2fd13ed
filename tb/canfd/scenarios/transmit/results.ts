// Each result of an attempt for each buffer, and cancels where the other scenarios have none.
import { parseFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { enterBusOff, STUFF_ERROR } from '../rig/provoke.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import { loadAll } from './batch.js';

/** After SOF, the one has a recessive bit, and the other four dominant bits and a stuff bit. */
const STARTS_RECESSIVE = parseFrame('555#');
const STARTS_DOMINANT = parseFrame('02A#');
/** An error frame, and an SOF in the third bit of intermission. */
const EARLY_SOF = `${STUFF_ERROR} 111111 11111111 110`;

const everyResult: Scenario = {
  name: 'tx-every-result',
  claim:
    'With DAR, each buffer is given back after lost arbitration and after an error, also on ' +
    "another node's SOF",
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    const { bench, driver } = rig;
    const frames = context.parameters.NUM_OF_TX_BUF;
    rig.partner.stop();
    // Nobody goes on with a frame that has won, so each loss ends in a stuff error as well.
    for (const [frame, wireBit, flags] of [
      [STARTS_RECESSIVE, 1, ['ARBLST', 'ERROR']],
      [STARTS_DOMINANT, 5, ['ERROR']],
    ] as const) {
      const buffers = await loadAll(rig, Array(frames).fill(frame));
      rig.inject({ at: { wireBit }, force: 0, frames });
      await driver.request(...buffers);
      await rig.checkAtEnd(`bit ${wireBit} overwritten`, { flags, TRR: 0, TEC: 0, REC: frames });
    }

    for (const [frame, bit, flags, TEC] of [
      [STARTS_RECESSIVE, '0', ['ARBLST', 'ERROR'], 0],
      [STARTS_DOMINANT, 'R', ['ERROR'], 8],
    ] as const) {
      const [buffer] = await loadAll(rig, [frame]);
      const request = bench.bits(2).then(() => driver.request(buffer));
      await Promise.all([rig.play(EARLY_SOF, bit), request]);
      await rig.checkAtEnd("the bit after another's SOF overwritten", { flags, TRR: 0, TEC });
    }
  },
};

const cancelAnywhere: Scenario = {
  name: 'tx-cancel-in-every-state',
  claim:
    'A cancel completes in integration, in recovery, on the idle bus, and with DAR on the bus, ' +
    'whatever the result',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1, ABR: 1 } });
    const { bench, driver } = rig;
    const gone = { TRR: 0, TCR: 0 };
    for (const [field, index, flags] of [
      [undefined, 0, ['TXOK']],
      ['id', 10, ['ARBLST', 'ERROR']],
      ['crc-delimiter', 0, ['ERROR']],
    ] as const) {
      if (field) rig.inject({ at: { field, index }, force: 0 });
      const buffer = await rig.begin(STARTS_RECESSIVE);
      await driver.cancel(buffer);
      await rig.checkAtEnd('a cancel of a single shot', { ...gone, flags });
    }

    const requestAndCancel = async (SR: number) => {
      await rig.observe('pulses');
      await driver.request(0);
      await driver.cancel(0);
      await rig.crossing();
      await rig.check('a cancel before any attempt', { ...gone, SR, pulses: [] });
    };
    await driver.load(0, STARTS_RECESSIVE);
    await rig.restart();
    await enterBusOff(rig);
    await requestAndCancel(STATUS.recovering);

    await driver.stop();
    const hold = bench.bus.force(0);
    await driver.write(REG.SRR, { CEN: 1 });
    await requestAndCancel(STATUS.configuration);
    hold.release();

    // The core joins the bus at a sample point, and this Phase2 outlasts both writes and the cancel.
    const nominal = { prescaler: 4, tseg1: 7, tseg2: 100, sjw: 1 };
    await rig.restart({ timing: { ...SHORT_BITS, nominal } });
    await requestAndCancel(STATUS.normal);
  },
};

export const RESULT_SCENARIOS = [everyResult, cancelAnywhere];

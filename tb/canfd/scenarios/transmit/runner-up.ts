import type { Scenario } from '../../scenario.js';
import { loadAll } from './batch.js';
import { race, startRaceRig } from './race.js';

/** In host clocks: from the next SOF back over the intermission, to before the success is stored. */
const REACH = 44;
const [FIRST, CANCELLED, LAST] = [0x2aa, 0x555, 0x6aa];

export const cancelOfRunnerUp: Scenario = {
  name: 'tx-race-cancel-runner-up',
  claim:
    'A cancel of the next frame that is served in any cycle around a success ends that request ' +
    'alone, and the frame is sent whole or not at all',
  async run(context) {
    const rig = await startRaceRig(context);
    const frames = [FIRST, CANCELLED, LAST].map((id) => rig.frame({ id, extended: false, dlc: 0 }));
    const buffers = await loadAll(rig, frames);
    const cancelAfter = async (wait: () => Promise<void>) => {
      await rig.restart();
      await Promise.all([rig.driver.request(...buffers), rig.dominantEdge()]);
      await wait();
      await rig.driver.cancel(buffers[1]);
      // A frame on offer goes out even if its request is lost, which only TRR shows.
      await rig.bench.bits(12);
      await rig.observe('TRR');
      await rig.quiet();
      const ids = (await rig.observe('heard')).map(({ id }) => id);
      const isLate = ids.includes(CANCELLED);
      context.expect('the IDs sent', ids, isLate ? [FIRST, CANCELLED, LAST] : [FIRST, LAST]);
      await rig.check('after the cancel', { TRR: 0, TCR: 0, errors: [] });
      return isLate;
    };
    await race(rig, 'the cancel', cancelAfter, REACH);
  },
};

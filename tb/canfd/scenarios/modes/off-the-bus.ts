import { REG } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { enterBusOff, enterException } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';

const snoopException: Scenario = {
  name: 'mode-snoop-exception',
  claim: 'A protocol exception in Snoop mode leads back to Snoop mode',
  async run(context) {
    const rig = await Rig.start(context, { mode: { SNOOP: 1 } });
    await rig.check('before the exception', { SR: STATUS.snoop });
    const hold = await enterException(rig);
    const SR = STATUS.exception | REG.SR.fields.SNOOP.mask;
    await rig.check('the exception', { SR, flags: ['PEE'], errors: [] });
    hold.release();
    await rig.checkAtEnd('after the exception', { SR: STATUS.snoop, pulses: [] });
  },
};

const stopsWhileWaiting: Scenario = {
  name: 'reset-while-waiting-for-idle',
  claim: 'CEN = 0 and both resets end bus integration, an exception and automatic recovery',
  async run(context) {
    const rig = await Rig.start(context, { mode: { ABR: 1, DAR: 1 } });
    const { bench, driver } = rig;
    for (const stop of [() => driver.stop(), () => driver.softReset(), () => bench.hardReset()]) {
      const stopIn = async (state: keyof typeof STATUS) => {
        await rig.crossing();
        await rig.check(`the state ${state}`, { SR: STATUS[state] });
        await stop();
        await rig.check(`a stop in the state ${state}`, { SR: STATUS.configuration, REC: 0 });
      };
      await enterBusOff(rig);
      await stopIn('recovering');
      await rig.join();

      const hold = await enterException(rig);
      await stopIn('exception');
      await rig.configure();
      await driver.write(REG.SRR, { CEN: 1 });
      await stopIn('configuration');
      hold.release();
      await rig.join();
    }
    await rig.exchange('traffic after the stops');
  },
};

export const OFF_THE_BUS_SCENARIOS = [snoopException, stopsWhileWaiting];

import { REG } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STATUS } from '../rig/observed.js';
import { Rig } from '../rig/rig.js';
import { loadAll } from '../transmit/batch.js';
import { race, shortFrame, startRaceRig } from '../transmit/race.js';

const ASLEEP = { SR: STATUS.sleep, MSR: 0x01 };
const AWAKE = { SR: STATUS.normal, MSR: 0 };

function requestSleep({ driver }: Rig): Promise<void> {
  return driver.write(REG.MSR, { SLEEP: 1 });
}

const wakeUps: Scenario = {
  name: 'mode-sleep-wake-up',
  claim: 'The host, a request, a frame or a glitch ends Sleep mode, and no frame is lost over it',
  async run(context) {
    const rig = await Rig.start(context, { mode: { SLEEP: 1 } });
    const frame = rig.frame();
    const glitch = [{ level: 0, cycles: 1 }] as const;
    for (const [cause, wake, traffic] of [
      ['the host', () => rig.driver.write(REG.MSR, {}), { flags: ['WKUP'], pulses: [] }],
      ['a glitch', () => rig.play(glitch), { flags: ['WKUP'], pulses: [] }],
      ['a frame', () => rig.partner.send(frame), { flags: ['WKUP', 'RXOK'], stored: [frame] }],
      ['a request', () => rig.request(frame), { flags: ['WKUP', 'TXOK'], heard: [frame] }],
    ] as const) {
      await rig.checkAtEnd(`before ${cause} wakes the core`, { ...ASLEEP, flags: ['SLP'] });
      await wake();
      await rig.checkAtEnd(`woken by ${cause}`, { ...AWAKE, ...traffic, errors: [] });
      await requestSleep(rig);
    }
  },
};

const everyBuffer: Scenario = {
  name: 'mode-sleep-every-buffer',
  claim: 'A request of any one buffer ends Sleep mode at once, before its frame starts',
  async run(context) {
    const rig = await Rig.start(context, { stall: 0 });
    for (const buffer of rig.buffers()) {
      await requestSleep(rig);
      await rig.check(`before the request of buffer ${buffer}`, ASLEEP);
      await rig.request(rig.frame({ maxLength: 0, extended: false }), { buffer });
      // The SOF would end Sleep mode too, so only a read before it tells.
      await rig.check(`after the request of buffer ${buffer}`, { MSR: 0, SR: STATUS.normal });
      await rig.quiet();
    }
  },
};

const deferred: Scenario = {
  name: 'mode-sleep-deferred',
  claim: 'Sleep mode waits until the bus is idle and no request is pending',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    const frames = [1, 2, 3].map((id) => rig.frame({ id, extended: false }));
    const buffers = await loadAll(rig, frames);
    const expectDeferred = async (what: string, flag: 'TXOK' | 'RXOK') => {
      await bench.bits(10);
      await rig.check(`SLEEP ${what}`, { SR: STATUS.busy, MSR: 0x01, flags: [] });
      await rig.checkAtEnd(`after SLEEP ${what}`, { ...ASLEEP, TRR: 0, flags: [flag, 'SLP'] });
      await rig.restart();
    };
    void rig.partner.send(frames[0]);
    await bench.bits(8);
    await requestSleep(rig);
    await expectDeferred("in another's frame", 'RXOK');

    await driver.request(...buffers);
    await Promise.all([requestSleep(rig), rig.dominantEdge()]);
    await expectDeferred('behind three requests', 'TXOK');

    await driver.stop();
    await driver.request(...buffers);
    await requestSleep(rig);
    await rig.enable();
    await expectDeferred('and requests from Configuration mode', 'TXOK');
  },
};

const races: Scenario = {
  name: 'mode-sleep-races',
  claim:
    'No frame and no wake-up is lost when SLEEP is written in the cycles of an SOF or a request',
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const frame = shortFrame(rig);
    // An early write is undone by the wake-up. A late one is served after the frame.
    for (const SLEEP of [0, 1]) {
      await race(rig, `SLEEP = 1 in ${SLEEP ? 'Sleep' : 'Normal'} mode`, async (wait) => {
        await rig.restart({ mode: { SLEEP } });
        await Promise.all([rig.play('111', frame), wait().then(() => requestSleep(rig))]);
        await rig.quiet();
        const isLate = (await rig.observe('MSR')) === 1;
        const hasWoken = (await rig.observe('flags')).includes('WKUP');
        if (SLEEP || !isLate) context.expect('WKUP', hasWoken, true);
        await rig.check('the frame', {
          ...(isLate ? ASLEEP : AWAKE),
          stored: [frame],
          pulses: [1],
        });
        return isLate;
      });
    }
    const [buffer] = await loadAll(rig, [frame]);
    await rig.restart({ mode: {} });
    for (const delay of sweep(context.random, 0, 6)) {
      const request = bench.hostClock.cycles(delay).then(() => driver.request(buffer));
      await Promise.all([requestSleep(rig), request]);
      await rig.checkAtEnd(`a request ${delay} clocks after SLEEP`, {
        ...AWAKE,
        heard: [frame],
        flags: ['SLP', 'WKUP', 'TXOK'],
      });
    }
  },
};

export const SLEEP_SCENARIOS = [wakeUps, everyBuffer, deferred, races];

import type { Frame } from '../../../../model/can/index.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { JAMMED_FRAME, raiseRec, raiseTec, STUFF_ERROR, watchGaps } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';

function statusAt(count: number): number {
  if (count >= 128) return STATUS.passive;
  return count >= 96 ? STATUS.warning : STATUS.normal;
}

/** Raises TEC without leaving the partner's REC high. It needs DAR. */
async function addToTec(rig: Rig, amount: number): Promise<void> {
  await raiseTec(rig, amount);
  await rig.quiet();
  await rig.replacePartner();
  await rig.check('the error that raised TEC', { errors: ['FMER'] });
}

const transmitCounter: Scenario = {
  name: 'error-states-tec',
  claim:
    'TEC gives the warning from 96 and error passive from 128, which ESI shows, and back again',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    const sendFd = async (TEC: number, esi: boolean) => {
      const frame = rig.frame({ format: 'fd' });
      await rig.send(frame);
      await rig.check('a good frame', { TEC, SR: statusAt(TEC), heard: [{ ...frame, esi }] });
    };
    await addToTec(rig, 96);
    await rig.check('at the warning limit', { TEC: 96, SR: STATUS.warning });
    for (let TEC = 95; TEC >= 88; TEC--) await sendFd(TEC, false);
    await addToTec(rig, 40);
    await rig.check('at the passive limit', { TEC: 128, SR: STATUS.passive });
    await sendFd(127, true);
    await sendFd(126, false);
    await addToTec(rig, 128);
    await rig.check('short of bus-off', { TEC: 254, SR: STATUS.passive });
    await sendFd(253, true);
  },
};

const receiveCounter: Scenario = {
  name: 'error-states-rec',
  claim:
    'REC gives the warning from 96 and passive flags after 128, stops at 255, ' +
    'and falls to 127 with a good frame',
  async run(context) {
    const rig = await Rig.start(context);
    rig.partner.stop();
    const countUp = async (first: number, last: number) => {
      for (let REC = first; REC <= last; REC++) {
        await rig.observe('pulses');
        await rig.play(STUFF_ERROR);
        await rig.checkAtEnd('a stuff error', {
          REC,
          SR: statusAt(REC),
          pulses: REC > 128 ? [] : [6],
        });
      }
    };
    await raiseRec(rig, 89);
    await countUp(90, 97);
    await raiseRec(rig, 25);
    await countUp(123, 130);

    // Six equal bits end a passive flag, so here the dominant bit is the first after it: 1 + 8.
    await rig.play(STUFF_ERROR, '111 000000 0');
    await rig.checkAtEnd('a passive flag that starts over', { REC: 139, pulses: [] });
    await rig.play(STUFF_ERROR, '111111 11111111 0');
    await rig.checkAtEnd('an overload flag, which is never passive', { REC: 140, pulses: [6] });

    await raiseRec(rig, 137);
    await rig.play(STUFF_ERROR);
    await rig.checkAtEnd('REC at its end', {
      REC: 255,
      TEC: 0,
      SR: STATUS.passive,
      flags: ['ERROR'],
    });

    await rig.replacePartner();
    const own = rig.frame({ format: 'fd' });
    await rig.send(own);
    await rig.check('a frame sent meanwhile', { heard: [{ ...own, esi: true }], REC: 255 });
    for (const REC of [127, 126]) {
      const frame = rig.frame();
      await rig.observe('pulses');
      await rig.play(frame);
      await rig.checkAtEnd('a good frame', {
        REC,
        SR: STATUS.warning,
        pulses: [1],
        stored: [frame],
      });
    }
    const bits = rig.wire(rig.frame({ format: 'classic' }));
    await rig.play(bits.slice(0, -4), '0');
    await rig.checkAtEnd('a form error after REC fell at the ACK', { REC: 126, stored: [] });
  },
};

const alone: Scenario = {
  name: 'error-alone-on-the-bus',
  claim: 'Without an ACK, TEC stops at 128, unless a dominant bit falls into the passive flag',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    rig.partner.stop();
    for (let attempt = 1; attempt <= 18; attempt++) {
      await rig.send(rig.frame());
      const TEC = Math.min(128, 8 * attempt);
      await rig.check(`attempt ${attempt}`, { TEC, SR: statusAt(TEC), errors: ['ACKER'] });
    }
    rig.inject({ at: { field: 'eof', index: 1 }, force: 0, bits: 2 });
    await rig.send(JAMMED_FRAME);
    await rig.check('two dominant bits in the passive flag', { TEC: 136, errors: ['ACKER'] });
  },
};

const suspend: Scenario = {
  name: 'error-suspend',
  claim:
    'An error-passive transmitter waits eight more bits and lets another node go first, ' +
    'but not after lost arbitration',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    const { driver } = rig;
    const classic = (id: number) => rig.frame({ id, extended: false, format: 'classic' });
    const buffers = rig.buffers(4);
    const requestAll = async (frames: Frame[]) => {
      for (const [index, frame] of frames.entries()) await driver.load(buffers[index], frame);
      await driver.request(...buffers.slice(0, frames.length));
    };
    await addToTec(rig, 136);
    const gaps = watchGaps(rig);
    const [urgent, next, rival] = [classic(1), classic(2), classic(0x700)];

    await requestAll([urgent, next]);
    await rig.dominantEdge();
    const yielded = rig.partner.send(rival);
    await rig.quiet();
    context.expect("the partner's attempts, as it lost only once", (await yielded).attempts, 2);
    context.expect('the gaps around its frame', gaps.splice(0), [0, 0]);

    await requestAll([classic(0x701), classic(0x702)]);
    await rig.dominantEdge();
    await rig.partner.send(rival);
    await rig.quiet();
    context.expect('the gap after lost arbitration', gaps.splice(0).slice(1), [0]);

    for (let TEC = 132; TEC >= 130; TEC--) await rig.send(urgent);
    await rig.check('before four frames in a row', { TEC: 130 });
    gaps.length = 0;
    await requestAll([1, 2, 3, 4].map(classic));
    await rig.quiet();
    context.expect('the gaps after frames that leave TEC at 129 to 127', gaps.slice(1), [8, 8, 0]);
  },
};

const countdown: Scenario = {
  name: 'error-states-countdown',
  claim: 'From every value, a good frame takes exactly 1 off TEC or REC',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    const frame = rig.frame({ format: 'classic', extended: false, dlc: 0 });
    await addToTec(rig, 248);
    for (let TEC = 247; TEC >= 0; TEC--) {
      await rig.send(frame);
      await rig.check('a frame sent', { TEC, SR: statusAt(TEC) });
    }
    rig.partner.stop();
    await raiseRec(rig, 129);
    await rig.replacePartner();
    for (let REC = 127; REC >= 0; REC--) {
      await rig.deliver(frame);
      await rig.check('a frame received', { REC, SR: statusAt(REC), stored: [frame] });
    }
  },
};

export const FAULT_CONFINEMENT_SCENARIOS = [
  transmitCounter,
  receiveCounter,
  countdown,
  alone,
  suspend,
];

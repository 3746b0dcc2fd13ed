import { type BitTiming, cyclesPerBit, parseFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STATUS } from '../rig/observed.js';
import { JAMMED_FRAME, raiseTec, STUFF_ERROR } from '../rig/provoke.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import type { Stretch } from '../rig/wire.js';
import { intoData, RATES, sweepPhaseErrors } from './synchronisation.js';

/** Room for phase errors below, at and well above SJW, on both sides. */
const LONG_PHASES: BitTiming = {
  nominal: { prescaler: 1, tseg1: 6, tseg2: 5, sjw: 2 },
  data: { prescaler: 1, tseg1: 5, tseg2: 5, sjw: 2 },
};
/** Cycles from the start of the core's SOF until it hears a script that starts at that edge. */
const SCRIPT_LAG = 3;
const GLITCH: Stretch = { level: 0, cycles: 1 };

const pause = (cycles: number): Stretch => ({ level: 1, cycles });
const limited = (error: number): number => Math.max(-2, Math.min(2, error));

const phaseErrors: Scenario = {
  name: 'bit-phase-errors',
  claim: 'A transmitter at the nominal rate, like a receiver at both, follows every edge up to SJW',
  async run(context) {
    const rig = await Rig.start(context, { timing: LONG_PHASES, mode: { DAR: 1 } });
    const { sim, canClock } = rig.bench;
    for (const rate of RATES) {
      await sweepPhaseErrors(rig, `${rate} rate`, intoData(rig, rate), LONG_PHASES[rate], limited);
    }

    await rig.restart();
    rig.partner.stop();
    const { nominal } = LONG_PHASES;
    const bit = cyclesPerBit(nominal);
    for (const error of sweep(context.random, -nominal.tseg2, nominal.tseg1)) {
      // The glitch falls between the two recessive bits after SOF, and the third bit shows its effect.
      await rig.begin(parseFrame('6AA#'));
      const start = sim.now;
      await Promise.all([
        rig.play([pause(2 * bit + error - SCRIPT_LAG), GLITCH]),
        rig.dominantEdge(),
      ]);
      const jump = Math.round((sim.now - start) / canClock.grid.period - 3 * bit) || 0;
      context.expect(`a transmitter's jump, phase error ${error}`, jump, limited(error));
      await rig.quiet();
    }
  },
};

const NARROW_JUMP: BitTiming = { ...SHORT_BITS, nominal: { ...SHORT_BITS.nominal, sjw: 1 } };
const EDGES = [-2, 0, 4];

/** A glitch puts the core's bits in step with the script, so that the next edge has this error. */
function leadIn(error: number): Stretch[] {
  return [GLITCH, pause(cyclesPerBit(NARROW_JUMP.nominal) - 1 + error)];
}

const betweenFrames: Scenario = {
  name: 'bit-hard-synchronisation-between-frames',
  claim:
    'An early, timely or late edge starts a frame in intermission, suspend and idle, and ' +
    'restarts the count of recessive bits in integration and recovery',
  async run(context) {
    const rig = await Rig.start(context, { timing: NARROW_JUMP, mode: { DAR: 1, ABR: 1 } });
    const receiveAfter = async (where: string, error: number, before: string) => {
      const frame = rig.frame({ brs: false });
      await rig.play(before, leadIn(error), frame);
      await rig.checkAtEnd(`a frame in ${where}, phase error ${error}`, { stored: [frame] });
    };
    const glitches = [...EDGES, ...EDGES, ...EDGES, ...EDGES, ...EDGES].flatMap(leadIn);
    rig.partner.stop();
    for (const error of EDGES) {
      await receiveAfter('idle', error, '');
      await receiveAfter('intermission', error, `${STUFF_ERROR} 111111 11111111 1`);
    }

    await raiseTec(rig, 128);
    await rig.quiet();
    for (const error of EDGES) {
      // A bit error in SOF, the passive flag, its delimiter, intermission, and two bits of suspend.
      await rig.begin(JAMMED_FRAME);
      await receiveAfter('suspend', error, 'R 111111 11111111 111 11');
    }

    await raiseTec(rig, 104);
    await rig.play(glitches);
    await rig.check('glitches in recovery', { SR: STATUS.recovering, REC: 0 });

    await rig.driver.stop();
    await rig.driver.write(REG.SRR, { CEN: 1 });
    await rig.play('1', glitches);
    await rig.check('glitches in integration', { SR: STATUS.configuration });
  },
};

export const PHASE_ERROR_SCENARIOS = [phaseErrors, betweenFrames];

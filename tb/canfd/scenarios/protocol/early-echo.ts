import { type BitTiming, parseFrame } from '../../../../model/can/index.js';
import type { Scenario } from '../../scenario.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import { findBit, totalCycles } from '../rig/wire.js';

const TIMING: BitTiming = {
  nominal: { prescaler: 1, tseg1: 11, tseg2: 8, sjw: 1 },
  data: SHORT_BITS.data,
  tdcOffset: 0,
};
/** Cycles before the end of FDF: after its sample point, and more than the core's own delay. */
const LEAD = 5;

export const earlyEcho: Scenario = {
  name: 'tdc-early-echo',
  claim:
    'A bus that is dominant before the measured edge gives TDCV = 0 with TDCOFF 0, and then ' +
    'each bit is compared in its first cycle',
  async run(context) {
    const rig = await Rig.start(context, { timing: TIMING, mode: { DAR: 1 } });
    const { tap, canClock } = rig.bench;
    const frame = parseFrame('555##155');
    await rig.send(frame);
    await rig.check('a clean edge', { TDCV: 2, heard: [frame], errors: [] });

    const bits = rig.wire(frame);
    const untilEnd = (field: 'fdf' | 'brs'): number =>
      totalCycles(bits.slice(0, findBit(bits, { field }) + 1));
    const beginWithEarlyEdge = async (): Promise<void> => {
      await rig.begin(frame);
      await canClock.cycles(untilEnd('fdf') - LEAD);
      tap.force(0, 2 * LEAD * canClock.grid.period);
    };
    await beginWithEarlyEdge();
    // In the first cycle of ESI, the receive pin still shows BRS.
    await rig.checkAtEnd('an early edge', { TDCV: 0, heard: [], errors: ['F_BERR'] });

    // One of these pulses makes ESI right in its first cycle, so that the flag comes a bit later.
    for (let shift = -LEAD; shift <= LEAD; shift++) {
      await rig.restart();
      await beginWithEarlyEdge();
      await canClock.cycles(untilEnd('brs') - untilEnd('fdf') + shift);
      tap.force(0, canClock.grid.period);
      await rig.checkAtEnd(`a pulse ${shift} cycles from the end of BRS`, { TDCV: 0, heard: [] });
    }
  },
};

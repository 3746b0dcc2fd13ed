import { type Frame, parseFrame } from '../../../../model/can/index.js';
import type { Fault } from '../../../agents/can/index.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { raiseTec } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';

const CLASSIC = parseFrame('2AA#55');
const EXTENDED = parseFrame('0AAAAAAA#');
const FD = parseFrame('2AA##055');

interface Place {
  readonly frame: Frame;
  /** The bits that are inverted. The last one is the error under test. */
  readonly bits: readonly Fault['at'][];
  /** What an error on the way there adds to TEC. */
  readonly before?: number;
  /** Nobody acknowledges. */
  readonly alone?: boolean;
}

const at = (frame: Frame, bit: Fault['at']): Place => ({ frame, bits: [bit] });
const afterAnError = (...bits: Fault['at'][]): Place => ({
  frame: CLASSIC,
  bits: [{ field: 'crc-delimiter' }, ...bits],
  before: 8,
});

const PLACES: Readonly<Record<string, Place>> = {
  SOF: at(CLASSIC, { wireBit: 0 }),
  'the base ID': at(CLASSIC, { field: 'id', index: 2 }),
  'RTR of a base frame': at(CLASSIC, { field: 'rtr' }),
  IDE: at(CLASSIC, { field: 'ide' }),
  'the ID extension': at(EXTENDED, { field: 'id-extension', index: 1 }),
  'RTR of an extended frame': at(EXTENDED, { field: 'rtr', extended: true }),
  FDF: at(FD, { field: 'fdf' }),
  res: at(FD, { field: 'res' }),
  BRS: at(FD, { field: 'brs' }),
  ESI: at(FD, { field: 'esi' }),
  DLC: at(CLASSIC, { field: 'dlc' }),
  'the data': at(CLASSIC, { field: 'data' }),
  'the stuff count': at(FD, { field: 'stuff-count' }),
  'the CRC': at(CLASSIC, { field: 'crc' }),
  'the CRC delimiter': at(CLASSIC, { field: 'crc-delimiter' }),
  'the ACK delimiter': at(CLASSIC, { field: 'ack-delimiter' }),
  EOF: at(CLASSIC, { field: 'eof', index: 3 }),
  'the flag after a missing ACK': { ...at(CLASSIC, { field: 'eof', index: 1 }), alone: true },
  'the flag after a missing ACK of an FD frame': {
    ...at(FD, { field: 'eof', index: 2 }),
    alone: true,
  },
  'an error delimiter': afterAnError({ field: 'error-delimiter', index: 3 }),
  'an overload flag': afterAnError({ field: 'intermission' }, { field: 'overload-flag', index: 2 }),
};

/** TEC before the error, and what the error leads to. */
const RUNGS = [
  { TEC: 8, ABR: 0, outcome: { TEC: 16, SR: STATUS.normal } },
  { TEC: 128, ABR: 0, outcome: { TEC: 136, SR: STATUS.passive } },
  { TEC: 248, ABR: 0, outcome: { SR: STATUS.busOff } },
  { TEC: 248, ABR: 1, outcome: { SR: STATUS.recovering } },
] as const;

export const errorLadder: Scenario = {
  name: 'error-ladder',
  claim:
    "A transmitter's error in any field adds 8 to TEC while active or passive, and at 248 leads " +
    'to bus-off, with and without automatic recovery',
  async run(context) {
    const rig = await Rig.start(context);
    for (const { TEC, ABR, outcome } of RUNGS) {
      for (const [name, { frame, bits, before = 0, alone }] of Object.entries(PLACES)) {
        await rig.restart({ mode: { DAR: 1, ABR } });
        if (TEC > before) {
          await raiseTec(rig, TEC - before);
          await rig.quiet();
          await rig.replacePartner();
        }
        if (alone) rig.partner.stop();
        for (const bit of bits) rig.inject(alone ? { at: bit, force: 0 } : { at: bit });
        await rig.send(frame);
        await rig.check(`an error in ${name} at TEC ${TEC}`, outcome);
      }
    }
  },
};

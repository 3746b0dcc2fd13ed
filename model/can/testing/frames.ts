import fc from 'fast-check';
import { dataLength, MAX_BASE_ID, MAX_EXTENDED_ID, makeFrame } from '../frame.js';
import type { Frame, Level } from '../types.js';

const level = fc.constantFrom<Level>(0, 1);

/** Frames of every format, with a DLC up to `largestDlc`. */
export function anyFrame(largestDlc = 15): fc.Arbitrary<Frame> {
  return fc
    .record({
      id: fc.nat(MAX_EXTENDED_ID),
      extended: fc.boolean(),
      kind: fc.constantFrom('classic', 'remote', 'fd', 'fast', 'fast'),
      esi: fc.boolean(),
      dlc: fc.nat(largestDlc),
      bytes: fc.uint8Array({ minLength: 64, maxLength: 64 }),
      reserved: fc.record({ srr: level, rrs: level, r0: level }),
    })
    .map(({ id, extended, kind, esi, dlc, bytes, reserved }) => {
      const format = kind === 'fd' || kind === 'fast' ? 'fd' : 'classic';
      const remote = kind === 'remote';
      return makeFrame({
        id: extended ? id : id & MAX_BASE_ID,
        extended,
        format,
        remote,
        brs: kind === 'fast',
        esi: esi && format === 'fd',
        dlc,
        data: bytes.slice(0, dataLength(dlc, format, remote)),
        ...reserved,
      });
    });
}

import { CRC15, CRC17, CRC21, crcStep, stuffCountBits } from '../../model/can/crc.js';
import {
  type BitLabel,
  encodeFrame,
  type Frame,
  type Level,
  type WireBit,
} from '../../model/can/index.js';
import { opposite } from './bit.js';

const LONGEST_RUN = 5;
const FIXED_STUFF_SPACING = 4;

/**
 * The frame's bits with some of them wrong, and all that follows from those made to fit: stuff
 * bits, stuff count and CRC. A receiver then has only the one thing to object to.
 */
export function recode(frame: Frame, isWrong: (bit: BitLabel) => boolean): WireBit[] {
  const plain = encodeFrame(frame).filter(({ stuff }) => stuff === undefined);
  const fd = frame.format === 'fd';
  const width = plain.filter(({ field }) => field === 'crc').length;
  const crc = [CRC17, CRC21].find((each) => each.width === width) ?? CRC15;
  const end = plain.findIndex(({ field }) => field === 'crc-delimiter');
  const inFdCrcField = ({ field }: BitLabel): boolean =>
    fd && (field === 'stuff-count' || field === 'crc' || field === 'crc-delimiter');

  const wire: WireBit[] = [];
  let register = crc.initial;
  let stuffBits = 0;
  let last: Level = 1;
  let run = 0;
  const put = (bit: WireBit, isCovered: boolean): void => {
    wire.push(bit);
    run = bit.level === last ? run + 1 : 1;
    last = bit.level;
    if (isCovered) register = crcStep(crc, register, bit.level);
  };
  const rightLevel = ({ field, index, level }: WireBit): Level => {
    if (field === 'crc') return ((register >> (width - 1 - index)) & 1) as Level;
    if (field === 'stuff-count') return ((stuffCountBits(stuffBits) >> (3 - index)) & 1) as Level;
    return level;
  };

  for (const [n, bit] of plain.slice(0, end).entries()) {
    if (inFdCrcField(bit) && bit.index % FIXED_STUFF_SPACING === 0) {
      put({ ...bit, stuff: 'fixed', level: opposite(last) }, false);
    }
    const level = rightLevel(bit);
    put({ ...bit, level: isWrong(bit) ? opposite(level) : level }, bit.field !== 'crc');
    if (run === LONGEST_RUN && !inFdCrcField(plain[n + 1])) {
      stuffBits++;
      put({ ...bit, stuff: 'dynamic', level: opposite(last) }, fd);
    }
  }
  return [...wire, ...plain.slice(end)];
}

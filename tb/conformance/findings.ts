// The wording of a failure.
import { describePosition, type Field, formatFrame } from '../../model/can/index.js';
import { formatTime } from '../sim/index.js';
import type { Bit } from './bit.js';
import { CaseFailure } from './errors.js';
import { FLAG_BITS } from './script.js';

const FLAGS: readonly Field[] = ['active-flag', 'overload-flag'];

function describeBit(bit: Bit): string {
  const { field, index, passage } = bit;
  const position =
    FLAGS.includes(field) && index >= FLAG_BITS
      ? `dominant bit ${index - FLAG_BITS + 1} after the flag`
      : describePosition(bit);
  const { number, frame, direction } = passage;
  return `${position} (frame ${number}, ${direction} the node: ${formatFrame(frame)})`;
}

export function finding(
  time: number,
  where: 'in' | 'after',
  bit: Bit,
  expected: string,
  seen: string,
): CaseFailure {
  const stage = bit.isSetUp ? ', while setting the case up' : '';
  return new CaseFailure(
    `At ${formatTime(time)}${stage}, ${where} ${describeBit(bit)}: expected ${expected}, seen ${seen}`,
    bit.isSetUp,
  );
}

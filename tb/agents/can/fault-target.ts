import {
  CanUsageError,
  EOF_BITS,
  encodeFrame,
  FIELDS,
  type Field,
  type Frame,
  type StuffKind,
} from '../../../model/can/index.js';
import type { Random } from '../../sim/index.js';
import { checkCount } from './checks.js';
import type { ExpectedBit } from './monitor.js';

/** The first bit that fits, as a receiver on the bus labels it. */
export interface FieldTarget {
  /** May be left out for a stuff bit in any field. */
  readonly field?: Field;
  /** From 0. */
  readonly index?: number;
  /** A stuff bit of this kind. Without it, stuff bits never fit. */
  readonly stuff?: StuffKind;
  /** For `rtr` and `rrs`: the bit after the ID extension, not the one after the base ID. */
  readonly extended?: boolean;
}

/** A bit by its number on the wire: SOF is 0, and stuff bits count. */
export interface WireTarget {
  readonly wireBit: number;
}

/** A random bit from SOF through EOF. Given the frame to come, each of its bits is as likely. */
export interface RandomTarget {
  readonly random: Random;
  readonly frame?: Frame;
}

export type FaultTarget = FieldTarget | WireTarget | RandomTarget;

/** Asked about each bit of one frame in turn. */
export type BitMatcher = (bit: ExpectedBit, wireBit: number) => boolean;

const SHORTEST_FRAME_BITS = 44;
const SHORTEST_CRC_BITS = 15;
/** A listener's flags are always active, and it has no state of its own to be seen in. */
const UNSEEN: readonly Field[] = ['passive-flag', 'suspend', 'idle', 'integration', 'bus-off'];
const TARGET_FIELDS = FIELDS.filter((field) => !UNSEEN.includes(field));

export function checkTarget(target: FaultTarget): void {
  if ('random' in target) return;
  if ('wireBit' in target) {
    checkCount(target.wireBit, 0, 'wireBit');
    return;
  }
  checkCount(target.index ?? 0, 0, 'index');
  const { field, stuff } = target;
  if (field === undefined ? stuff !== undefined : TARGET_FIELDS.includes(field)) return;
  throw new CanUsageError(
    `A fault cannot aim at the field ${field}; choose from ${TARGET_FIELDS.join(', ')}`,
  );
}

/** Makes the matcher for one frame. */
export function matcherFor(target: FaultTarget): BitMatcher {
  if ('random' in target) return randomMatcher(target);
  if ('wireBit' in target) return (_, wireBit) => wireBit === target.wireBit;
  return fieldMatcher(target);
}

function fieldMatcher({ field, index, stuff, extended = false }: FieldTarget): BitMatcher {
  const likeRtr = field === 'srr' || field === 'rtr' || field === 'rrs';
  const label = likeRtr ? 'rtr' : field;
  const afterExtension = extended && field !== 'srr';
  let seenExtension = false;
  return ({ position }) => {
    seenExtension ||= position.field === 'id-extension';
    return (
      position.stuff === stuff &&
      (label === undefined || position.field === label) &&
      (index === undefined || position.index === index) &&
      (!likeRtr || seenExtension === afterExtension)
    );
  };
}

function randomMatcher({ random, frame }: RandomTarget): BitMatcher {
  if (frame) return matcherFor({ wireBit: random.int(0, encodeFrame(frame).length - 1) });
  // The frame is unknown, so choose among places that every frame has.
  const choose = random.weighted<() => BitMatcher>([
    [6, () => matcherFor({ wireBit: random.int(0, SHORTEST_FRAME_BITS - 1) })],
    [6, () => dataMatcher(random.float())],
    [3, () => fieldMatcher({ field: 'crc', index: random.int(0, SHORTEST_CRC_BITS - 1) })],
    [3, () => fieldMatcher({ field: random.pick(['crc-delimiter', 'ack', 'ack-delimiter']) })],
    [2, () => fieldMatcher({ field: 'eof', index: random.int(0, EOF_BITS - 1) })],
  ]);
  return choose();
}

/** The bit at a fraction of the data field, or the first of the CRC if there is no data. */
function dataMatcher(fraction: number): BitMatcher {
  return ({ position: { field, index }, dataLength }) =>
    field === 'crc' || (field === 'data' && index >= Math.floor(fraction * 8 * dataLength));
}

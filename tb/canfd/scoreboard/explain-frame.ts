// The frame that a finding is about, bit by bit.
import {
  type BitLabel,
  encodeFrame,
  type Field,
  type Frame,
  type Level,
} from '../../../model/can/index.js';
import type { Location } from '../../../model/canfd/memory-map.js';
import { WORD } from '../../../model/canfd/words.js';
import type * as Stored from '../../results/failure.js';

/** As they are stored, where a field's name is any text. */
export type PicturedBit = Stored.PicturedBit & { readonly field: Field };
export type FramePicture = Omit<Stored.FramePicture, 'bits'> & {
  readonly bits: readonly PicturedBit[];
};

export interface WrongBit {
  readonly label: BitLabel;
  readonly expected: Level;
  /** Absent if only the time of its edge was wrong. */
  readonly actual?: Level;
}

/** The bits on the wire that each field of a stored word comes from. */
const WIRE_FIELDS: Readonly<Record<string, readonly Field[]>> = {
  ID: ['id'],
  SRR: ['srr', 'rtr', 'rrs'],
  IDE: ['ide'],
  ID_EXT: ['id-extension'],
  RTR: ['rtr', 'rrs'],
  DLC: ['dlc'],
  FDF: ['fdf'],
  BRS: ['brs'],
  ESI: ['esi'],
};

export function hasLabel(bit: PicturedBit, { field, index, stuff }: BitLabel): boolean {
  return bit.field === field && bit.index === index && bit.stuff === stuff;
}

/** Undefined if the wrong bit is no part of the frame. */
export function pictureSent(title: string, frame: Frame, bit: WrongBit): FramePicture | undefined {
  const bits = encodeFrame(frame);
  const at = bits.findIndex((each) => hasLabel(each, bit.label));
  return at < 0 ? undefined : { title, bits, differs: { at, actual: bit.actual } };
}

/** Where on the wire bit `place` of a stored word was: the fields that it may be in, and its index. */
function originOf({ area, word }: Location, place: number): [readonly Field[], number] {
  const name = area.words[word];
  if (name.startsWith('DW')) return [['data'], 32 * Number(name.slice(2)) + 31 - place];
  const { fields } = name === 'DLC' ? WORD.RX_DLC : WORD.ID;
  const field = Object.values(fields).find(({ mask }) => (mask >>> place) & 1);
  return field ? [WIRE_FIELDS[field.name] ?? [], field.lsb + field.width - 1 - place] : [[], 0];
}

/** Marks the first wrong bit of a word that was read back, if that bit came over the wire. */
export function pictureStored(
  title: string,
  frame: Frame,
  location: Location,
  [expected, actual]: [expected: number, actual: number],
): FramePicture {
  const bits = encodeFrame(frame);
  const place = 31 - Math.clz32(expected ^ actual);
  const [fields, index] = originOf(location, place);
  const at = bits.findIndex(
    (bit) => fields.includes(bit.field) && bit.index === index && !bit.stuff,
  );
  const level = ((actual >>> place) & 1) as Level;
  const isOnWire = at >= 0 && bits[at].level !== level;
  return { title, bits, differs: isOnWire ? { at, actual: level } : undefined };
}

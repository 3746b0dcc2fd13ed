import { type Frame, sameFrame } from '../../../model/can/index.js';
import { AREA, type Area, ELEMENT_WORDS } from '../../../model/canfd/memory-map.js';
import { countAfter, type Fit, fitsOf, type Stamp, TIMESTAMP_PERIOD } from './timestamps.js';

/** A frame that was valid on the bus. */
export interface BusFrame {
  /** From 1, in the order of the bus. */
  readonly number: number;
  readonly frame: Frame;
  readonly stamp: Stamp;
}

/** A DLC word whose timestamp is not known to the cycle. */
export interface StampedValue {
  readonly untimed: number;
  readonly stamp: Stamp;
}

export type Value = number | StampedValue;

/** A word of RAM: its value, or all those that it may have. */
export type Word = Value | readonly Value[];

export interface Slot {
  readonly words: readonly Word[];
  /** The last frame that the core wrote here. */
  readonly source: BusFrame | undefined;
}

export function withStamp(untimed: number, stamp: Stamp): Value {
  const { first, last } = stamp.origins[0];
  if (stamp.origins.length > 1 || first < last) return { untimed, stamp };
  return untimed + countAfter(stamp.cycle - first);
}

export function valuesOf(word: Word): readonly Value[] {
  return Array.isArray(word) ? word : [word as Value];
}

export function stampFits({ untimed, stamp }: StampedValue, data: number): Fit[] {
  const count = data - untimed;
  if (count < 0 || count >= TIMESTAMP_PERIOD) return [];
  return fitsOf(stamp.origins, count, stamp.cycle, stamp.cycle);
}

export function admits(value: Value, data: number): boolean {
  return typeof value === 'number' ? value === data : stampFits(value, data).length > 0;
}

function sameValue(a: Value, b: Value): boolean {
  if (typeof a === 'number' || typeof b === 'number') return a === b;
  return a.untimed === b.untimed && a.stamp === b.stamp;
}

function missingFrom(word: Word, other: Word): Value[] {
  const known = valuesOf(word);
  return valuesOf(other).filter((value) => !known.some((own) => sameValue(own, value)));
}

export function either(a: Word, b: Word): Word {
  const added = a === b ? [] : missingFrom(a, b);
  return added.length === 0 ? a : [...valuesOf(a), ...added];
}

export function wordKey(word: Word): string {
  const keyOf = (value: Value): number | string =>
    typeof value === 'number' ? value : `${value.untimed}@${value.stamp.cycle}`;
  return valuesOf(word).map(keyOf).join('/');
}

const AREAS = [AREA.TX_EVENT, AREA.RX_FIFO_0, AREA.RX_FIFO_1, AREA.MAILBOX];
const PLACES = AREAS.flatMap((area) =>
  Array.from({ length: area.most }, (_, element) => ({ area, element })),
);
const FIRST_SLOT = new Map(AREAS.map((area) => [area, PLACES.findIndex((p) => p.area === area)]));
const BLANK: Slot = { words: Array(ELEMENT_WORDS).fill(0), source: undefined };

/** Whether the core writes this area, or only the host does. */
export function isStored(area: Area): boolean {
  return FIRST_SLOT.has(area);
}

function slotIndex(area: Area, element: number): number {
  return (FIRST_SLOT.get(area) as number) + element;
}

/** The RX elements and TX events. Immutable, so that views share all that they agree on. */
export class StoredMemory {
  static readonly POWER_UP = new StoredMemory(PLACES.map(() => BLANK));

  private constructor(private readonly slots: readonly Slot[]) {}

  slot(area: Area, element: number): Slot {
    return this.slots[slotIndex(area, element)];
  }

  withWord(area: Area, element: number, index: number, word: Word): StoredMemory {
    const { words, source } = this.slot(area, element);
    return this.withSlot(area, element, { words: words.with(index, word), source });
  }

  /** Replaces the first words of a slot. */
  withFrame(area: Area, element: number, first: readonly Word[], source: BusFrame): StoredMemory {
    const words = this.slot(area, element).words.map((old, index) => first[index] ?? old);
    return this.withSlot(area, element, { words, source });
  }

  /** Whether this memory may hold all that the other one may. */
  covers(other: StoredMemory): boolean {
    const coversSlot = ({ words }: Slot, theirs: Slot): boolean =>
      words.every((word, index) => missingFrom(word, theirs.words[index]).length === 0);
    return this.everyDifference(other, coversSlot);
  }

  /** Whether the two hold the same frames in the slots that `inUse` names. */
  holdsSameFrames(other: StoredMemory, inUse: (area: Area, element: number) => boolean): boolean {
    return this.everyDifference(other, ({ source: ours }, { source: theirs }, index) => {
      const { area, element } = PLACES[index];
      return !inUse(area, element) || (!!ours && !!theirs && sameFrame(ours.frame, theirs.frame));
    });
  }

  /** Each word may be what it is in either memory. */
  union(other: StoredMemory): StoredMemory {
    if (other === this) return this;
    const join = (ours: Slot, index: number): Slot => {
      const theirs = other.slots[index];
      if (ours === theirs) return ours;
      const words = ours.words.map((word, at) => either(word, theirs.words[at]));
      return { words, source: ours.source ?? theirs.source };
    };
    return new StoredMemory(this.slots.map(join));
  }

  private withSlot(area: Area, element: number, slot: Slot): StoredMemory {
    return new StoredMemory(this.slots.with(slotIndex(area, element), slot));
  }

  private everyDifference(
    other: StoredMemory,
    test: (ours: Slot, theirs: Slot, index: number) => boolean,
  ): boolean {
    const passes = (slot: Slot, index: number): boolean =>
      slot === other.slots[index] || test(slot, other.slots[index], index);
    return other === this || this.slots.every(passes);
  }
}

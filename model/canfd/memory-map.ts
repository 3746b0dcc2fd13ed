import { type CoreParameters, hasFifo1, hasFifos, mailboxCount } from './parameters.js';

/** The core decodes this many bytes; address bits 1:0 are ignored. */
export const ADDRESS_SPACE = 0x8000;

/** A frame element: the ID word, the DLC word and 16 data words. */
export const ELEMENT_WORDS = 18;

/** An array of equal elements in the message memory. */
export interface Area {
  readonly name: string;
  readonly title: string;
  readonly base: number;
  /** The names of an element's words, in order. */
  readonly words: readonly string[];
  readonly writable: boolean;
  /** Elements in the largest core, and in a given one. */
  readonly most: number;
  readonly count: (parameters: CoreParameters) => number;
}

const FRAME_WORDS = ['ID', 'DLC', ...Array.from({ length: 16 }, (_, index) => `DW${index}`)];

function defineAreas<Name extends string>(
  specs: Record<Name, Omit<Area, 'name'>>,
): Record<Name, Area> {
  const entries = Object.entries<Omit<Area, 'name'>>(specs);
  const areas = entries.map(([name, spec]) => [name, { ...spec, name }]);
  return Object.fromEntries(areas);
}

export const AREA = defineAreas({
  TX_BUFFER: {
    title: 'TX buffer',
    base: 0x0100,
    words: FRAME_WORDS,
    writable: true,
    most: 32,
    count: (parameters) => parameters.NUM_OF_TX_BUF,
  },
  FILTER: {
    title: 'filter pair',
    base: 0x0a00,
    words: ['AFMR', 'AFIR'],
    writable: true,
    most: 32,
    count: (parameters) => (hasFifos(parameters) ? 32 : 0),
  },
  TX_EVENT: {
    title: 'TX event slot',
    base: 0x2000,
    words: ['ID', 'DLC'],
    writable: false,
    most: 32,
    count: () => 32,
  },
  RX_FIFO_0: {
    title: 'RX FIFO 0 slot',
    base: 0x2100,
    words: FRAME_WORDS,
    writable: true,
    most: 64,
    count: (parameters) => (hasFifos(parameters) ? parameters.C_RX_FIFO_0_DEPTH : 0),
  },
  RX_FIFO_1: {
    title: 'RX FIFO 1 slot',
    base: 0x4100,
    words: FRAME_WORDS,
    writable: true,
    most: 64,
    count: (parameters) => (hasFifo1(parameters) ? parameters.C_RX_FIFO_1_DEPTH : 0),
  },
  MAILBOX: {
    title: 'mailbox',
    base: 0x2100,
    words: FRAME_WORDS,
    writable: true,
    most: 48,
    count: mailboxCount,
  },
  MAILBOX_MASK: {
    title: 'mailbox mask',
    base: 0x2f00,
    words: ['MRB'],
    writable: true,
    most: 48,
    count: mailboxCount,
  },
});

export function elementBytes(area: Area): number {
  return 4 * area.words.length;
}

export function addressOf(area: Area, element: number, word = 0): number {
  return area.base + element * elementBytes(area) + 4 * word;
}

export interface Location {
  readonly area: Area;
  readonly element: number;
  readonly word: number;
}

/** The word of the message memory at this address, if such a core has one there. */
export function locate(address: number, parameters: CoreParameters): Location | undefined {
  for (const area of Object.values(AREA)) {
    const index = (address - area.base) >> 2;
    const element = Math.floor(index / area.words.length);
    if (element >= 0 && element < area.count(parameters)) {
      return { area, element, word: index % area.words.length };
    }
  }
  return undefined;
}

import {
  ADDRESS_SPACE,
  AREA,
  type Area,
  addressOf,
  ELEMENT_WORDS,
  type Location,
  locate,
} from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';

/** The TX buffers, filter pairs and mailbox masks. Only the host writes them, so they are known. */
export class HostMemory {
  private readonly words = new Uint32Array(ADDRESS_SPACE / 4);
  private readonly locations = new Map<number, Location | null>();

  constructor(private readonly parameters: CoreParameters) {}

  /** The word of any area at this address. */
  locate(address: number): Location | null {
    let location = this.locations.get(address);
    if (location === undefined) {
      location = locate(address, this.parameters) ?? null;
      this.locations.set(address, location);
    }
    return location;
  }

  word(area: Area, element: number, word = 0): number {
    return this.words[addressOf(area, element, word) >> 2];
  }

  write({ area, element, word }: Location, data: number): void {
    this.words[addressOf(area, element, word) >> 2] = data;
  }

  txBuffer(buffer: number): Uint32Array {
    const first = addressOf(AREA.TX_BUFFER, buffer) >> 2;
    return this.words.subarray(first, first + ELEMENT_WORDS);
  }
}

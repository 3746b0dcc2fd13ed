import type { Frame } from './types.js';

interface Offer {
  readonly cycle: number;
  readonly frame: Frame | undefined;
}

/** Which frame is on offer to a node from which clock edge on. */
export class Offers {
  /** In order of their cycles; each holds until the next. */
  private offers: Offer[] = [];

  /** Replaces all that was offered for `cycle` and later. No step comes at or before `past`. */
  set(cycle: number, frame: Frame | undefined, past: number): void {
    const offers = this.offers;
    while (offers.length > 0 && offers[offers.length - 1].cycle >= cycle) offers.pop();
    if (frame !== offers.at(-1)?.frame) offers.push({ cycle, frame });
    while (offers.length > 1 && offers[1].cycle <= past) offers.shift();
  }

  at(cycle: number): Frame | undefined {
    for (let i = this.offers.length - 1; i >= 0; i--) {
      if (this.offers[i].cycle <= cycle) return this.offers[i].frame;
    }
    return undefined;
  }

  /** The first edge from `cycle` on at which a frame is on offer, or Infinity. */
  firstFrom(cycle: number): number {
    if (this.at(cycle) !== undefined) return cycle;
    for (const offer of this.offers) {
      if (offer.cycle > cycle && offer.frame !== undefined) return offer.cycle;
    }
    return Infinity;
  }

  copyFrom(other: Offers): void {
    this.offers = other.offers.slice();
  }
}

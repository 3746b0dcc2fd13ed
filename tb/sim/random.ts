/** A bijective scramble of 32 bits. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}

/** A seed of 53 bits that depends on nothing but `seed` and `name`. */
export function deriveSeed(seed: number, name: string): number {
  let low = scramble(seed ^ 0x9e3779b9);
  let high = scramble(Math.floor(seed / 2 ** 32) + low);
  for (let index = 0; index < name.length; index++) {
    low = scramble(low + name.charCodeAt(index) + 1) ^ high;
    high = scramble(high + low);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Seeded random numbers (the sfc32 generator): the same on every machine. */
export class Random {
  readonly seed: number;
  private readonly state: Int32Array;

  constructor(seed: number) {
    if (!Number.isSafeInteger(seed)) throw new RangeError(`a seed is a whole number, not ${seed}`);
    this.seed = seed;
    this.state = Int32Array.of(0x6a09e667, scramble(seed), scramble(Math.floor(seed / 2 ** 32)), 1);
    for (let round = 0; round < 16; round++) this.uint32();
  }

  /** A stream of its own, set by this one's seed and the name, whatever has been drawn so far. */
  fork(name: string): Random {
    return new Random(deriveSeed(this.seed, name));
  }

  uint32(): number {
    const state = this.state;
    const result = (state[0] + state[1] + state[3]) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    state[3]++;
    return result >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  float(): number {
    return this.uint53() / 2 ** 53;
  }

  /** From `min` to `max`, both included. */
  int(min: number, max: number): number {
    const count = max - min + 1;
    if (!Number.isSafeInteger(min) || !Number.isSafeInteger(count) || count < 1) {
      throw new RangeError(`cannot draw a whole number from ${min} to ${max}`);
    }
    const isSmall = count <= 2 ** 32;
    const range = isSmall ? 2 ** 32 : 2 ** 53;
    const buckets = Math.floor(range / count);
    for (;;) {
      // Draws beyond the last full bucket would favour some results.
      const offset = Math.floor((isSmall ? this.uint32() : this.uint53()) / buckets);
      if (offset < count) return min + offset;
    }
  }

  chance(probability: number): boolean {
    return this.uint32() < probability * 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    if (items.length === 0) throw new RangeError('cannot pick from an empty list');
    return items[this.int(0, items.length - 1)];
  }

  weighted<const T>(choices: readonly (readonly [weight: number, item: T])[]): T {
    let total = 0;
    for (const [weight] of choices) total += weight >= 0 ? weight : Number.NaN;
    if (!(total > 0 && total < Infinity)) {
      throw new RangeError('weights must be finite and not negative, and one must be above 0');
    }
    const target = this.float() * total;
    let sum = 0;
    for (const [weight, item] of choices) {
      sum += weight;
      if (target < sum) return item;
    }
    // The product above can round up to the total.
    return this.weighted(choices);
  }

  /** A shuffled copy. */
  shuffle<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.int(0, last);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }

  bytes(count: number): Uint8Array {
    const result = new Uint8Array(count);
    for (let index = 0; index < count; index++) result[index] = this.uint32();
    return result;
  }

  private uint53(): number {
    return (this.uint32() >>> 11) * 2 ** 32 + this.uint32();
  }
}

/** A running hash of what the monitors saw, to tell whether two runs were the same. */
export class History {
  private low = 0x811c9dc5 | 0;
  private high = 0x1b873593;

  add(time: number, source: number, value: number): void {
    this.mix(time | 0);
    this.mix(source ^ (Math.floor(time / 2 ** 32) << 17));
    this.mix(value | 0);
  }

  toString(): string {
    return [this.high, this.low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }

  private mix(word: number): void {
    const mixed = Math.imul(this.low ^ word, 0x9e3779b1);
    this.low = mixed ^ (mixed >>> 15);
    this.high = (Math.imul(this.high, 0x01000193) + this.low) | 0;
  }
}

const MIN_GAP = 64;

/** First in, first out. An array's own `shift` is slow once the array is long. */
export class Fifo<T> {
  private items: (T | undefined)[] = [];
  private head = 0;
  private tail = 0;

  get length(): number {
    return this.tail - this.head;
  }

  get first(): T | undefined {
    return this.head < this.tail ? this.items[this.head] : undefined;
  }

  at(index: number): T | undefined {
    return index < this.length ? this.items[this.head + index] : undefined;
  }

  push(item: T): void {
    this.items[this.tail++] = item;
  }

  /** Puts an item back in front. */
  unshift(item: T): void {
    this.refill([item, ...this.toArray()]);
  }

  shift(): T | undefined {
    const { items, head, tail } = this;
    if (head === tail) return undefined;
    const item = items[head];
    items[head] = undefined;
    if (head + 1 === tail) this.head = this.tail = 0;
    else this.moveHead();
    return item;
  }

  toArray(): T[] {
    return this.items.slice(this.head, this.tail) as T[];
  }

  /** Apart from `shift`, which so stays small enough for V8 to inline. */
  private moveHead(): void {
    if (++this.head >= MIN_GAP && this.head >= this.length) this.refill(this.toArray());
  }

  private refill(items: T[]): void {
    this.items = items;
    this.head = 0;
    this.tail = items.length;
  }
}

const MIN_LIMIT = 32;

/** A list whose items stop mattering without notice. It stays small in a long simulation. */
export class PrunedList<T> {
  private items: T[] = [];
  private limit = MIN_LIMIT;

  constructor(private readonly matters: (item: T) => boolean) {}

  add(item: T): void {
    if (this.items.length >= this.limit) this.limit = MIN_LIMIT + 2 * this.current().length;
    this.items.push(item);
  }

  current(): readonly T[] {
    this.items = this.items.filter(this.matters);
    return this.items;
  }
}

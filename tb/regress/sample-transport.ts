// Coverage on its way from a worker. A list of items is large and rarely new, so it travels once.
import { hashOf } from '../compile/cache.js';
import type { CoverageItem, CoverageSample } from '../coverage/index.js';

type Items = readonly CoverageItem[];

export interface PackedSample extends Omit<CoverageSample, 'items'> {
  readonly key: string;
  readonly items?: Items;
}

export class SamplePacker {
  private readonly keys = new WeakMap<Items, string>();
  private readonly sent = new Set<string>();

  pack({ items, ...rest }: CoverageSample): PackedSample {
    const key = this.keys.get(items) ?? hashOf(items);
    const isNew = !this.sent.has(key);
    this.keys.set(items, key);
    this.sent.add(key);
    return { ...rest, key, items: isNew ? items : undefined };
  }
}

export class SampleUnpacker {
  private readonly lists = new Map<string, Items>();

  unpack({ key, items: sent, ...rest }: PackedSample): CoverageSample {
    const items = this.lists.get(key) ?? sent;
    if (!items) throw new Error('A worker sent counts without ever having sent their items');
    this.lists.set(key, items);
    return { ...rest, items };
  }
}

// Results on their way from a worker or into a journal. A list of coverage items is large and
// rarely new, so it travels once.

import { memoised } from '../base/memoised.js';
import { hashOf } from '../compile/cache/cache.js';
import type { CoverageItem, CoverageSample } from '../coverage/index.js';
import type { JobResult } from '../project/job-kind.js';

type Items = readonly CoverageItem[];

interface PackedSample extends Omit<CoverageSample, 'items'> {
  readonly key: string;
  readonly items?: Items;
}

export interface PackedResult extends Omit<JobResult, 'samples'> {
  readonly samples?: readonly PackedSample[];
}

export class ResultPacker {
  private readonly keyOf = memoised((items: Items) => hashOf(items));
  private readonly sent = new Set<string>();

  pack(result: JobResult): PackedResult {
    return { ...result, samples: result.samples?.map((sample) => this.packSample(sample)) };
  }

  private packSample({ items, ...rest }: CoverageSample): PackedSample {
    const key = this.keyOf(items);
    const isNew = !this.sent.has(key);
    this.sent.add(key);
    return { ...rest, key, items: isNew ? items : undefined };
  }
}

export class ResultUnpacker {
  private readonly lists = new Map<string, Items>();

  /** Undefined if the result that carried its items never arrived. */
  unpack({ samples: packed = [], ...result }: PackedResult): JobResult | undefined {
    const samples = packed.flatMap(({ key, items: sent, ...rest }) => {
      const items = this.lists.get(key) ?? sent;
      if (items) this.lists.set(key, items);
      return items ? [{ ...rest, items }] : [];
    });
    return samples.length === packed.length ? { ...result, samples } : undefined;
  }
}

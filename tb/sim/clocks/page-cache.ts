// The TypeScript end of `PageCache` in kernel/offload.h.
import type { Scheduler } from '../scheduler/scheduler.js';

export const PAGE_BYTES = 256;
const LINE_BITS = 9;
const LINES = 1 << LINE_BITS;
const NONE = -1;

const lineOf = (page: number): number => Math.imul(page, 0x9e3779b1) >>> (32 - LINE_BITS);

/** The pages of a memory that the kernel may read and write. A page has a number below 2^45. */
export class PageCache {
  private readonly pages: Float64Array;
  /** Their count, and then the lines. */
  private readonly dirty: Int32Array;
  private readonly isDirty: Uint8Array;
  private readonly bytes: Uint8Array;

  constructor(
    private readonly sim: Scheduler,
    { buffer, byteOffset }: Uint8Array,
  ) {
    const endOf = (view: ArrayBufferView) => view.byteOffset + view.byteLength;
    this.pages = new Float64Array(buffer, byteOffset, LINES).fill(NONE);
    this.dirty = new Int32Array(buffer, endOf(this.pages), 1 + LINES).fill(0);
    this.isDirty = new Uint8Array(buffer, endOf(this.dirty), LINES).fill(0);
    this.bytes = new Uint8Array(buffer, endOf(this.isDirty), LINES * PAGE_BYTES);
  }

  has(page: number): boolean {
    return this.pages[lineOf(page)] === page;
  }

  /** It may take the place of another page. */
  put(page: number, bytes: Uint8Array): void {
    this.pages[lineOf(page)] = page;
    this.bytes.set(bytes, lineOf(page) * PAGE_BYTES);
  }

  /** Forgets the pages from `first` to `last`. A memory may still be used after its simulation. */
  drop(first: number, last: number): void {
    if (this.sim.isClosed) return;
    if (last - first >= LINES) this.pages.fill(NONE);
    else {
      for (let page = first; page <= last; page++) {
        if (this.has(page)) this.pages[lineOf(page)] = NONE;
      }
    }
  }

  /** Hands over the pages that the kernel has written since the last call. */
  takeWritten(store: (page: number, bytes: Uint8Array) => void): void {
    const { dirty } = this;
    for (; dirty[0] > 0; dirty[0]--) {
      const line = dirty[dirty[0]];
      this.isDirty[line] = 0;
      store(this.pages[line], this.bytes.subarray(line * PAGE_BYTES, (line + 1) * PAGE_BYTES));
    }
  }
}

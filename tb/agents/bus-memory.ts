import { type Clock, PAGE_BYTES, type PageCache } from '../sim/index.js';
import type { StallOption } from './agent.js';
import type { Kind } from './bus-route.js';
import type { ResetOption } from './reset-watch.js';
import { checkRange, type Fill, SparseMemory } from './sparse-memory.js';
import {
  type Address,
  addressPlus,
  alignedTo,
  asAddress,
  bytesOf,
  hasLane,
  type Word,
  wordOf,
} from './words.js';

/** Addresses that answer with an error. A write there changes nothing, and a read gives 0. */
export interface ErrorRegion {
  readonly address: number;
  /** In bytes. */
  readonly size: number;
  /** `'SLVERR'` by default. APB and Wishbone have one error, which both stand for. */
  readonly response?: 'SLVERR' | 'DECERR';
  /** Both kinds by default. */
  readonly only?: 'read' | 'write';
}

type AnyRegion = Omit<ErrorRegion, 'address'> & { readonly address: Address };

export interface MemoryOptions extends ResetOption, StallOption {
  /** What has not been written reads as this byte, or as `'random'` ones; 0 by default. */
  readonly fill?: Fill;
  readonly errors?: readonly AnyRegion[];
}

/** For the `AgentKind` of the slave that puts a memory on a bus. */
export const MEMORY = { options: ['stall', 'fill', 'errors'], stream: 'bus memory' };

/** A memory as its slave uses it. A word is the aligned one of `lanes` bytes that has the address. */
export interface Storage {
  /** AXI's code for the response to `length` bytes; 0 is OKAY. */
  responseTo(kind: Kind, address: Address, length?: number): number;
  load(address: Address, lanes: number): Word;
  store(address: Address, lanes: number, word: Word, strobe: Word | undefined): void;
  read(address: Address, length: number): Uint8Array;
  write(address: Address, bytes: Uint8Array): void;
  /** False if a test has replaced `read` or `write`, which then must see each beat as it passes. */
  isPlain(): boolean;
  /** The kernel's copies of pages. The memory drops those that go out of date. */
  useCache(cache: PageCache): void;
  cachePageOf(address: Address): void;
  /** Takes over what the kernel has written to the cache. */
  writeBack(): void;
}

export interface MemorySlave {
  /** False if the bus has transfers of this kind, but no pin to fail them with. */
  canFail(kind: Kind): boolean;
}

const RESPONSE_CODES = { SLVERR: 2, DECERR: 3 };

/**
 * A memory on the pins of a design that is a master. Its own `read` and `write` methods are a back
 * door, which takes no time. A reset drops the transfers under way and keeps the bytes.
 */
export abstract class BusMemory extends SparseMemory {
  private readonly regions = new Set<{ start: Address; end: Address; code: number; only?: Kind }>();
  private readonly slave: MemorySlave;
  #cache: PageCache | undefined;

  protected constructor(
    prefix: string,
    clock: Clock,
    options: MemoryOptions,
    connect: (storage: Storage) => MemorySlave,
  ) {
    // Without a clock, it is the slave that explains the arguments.
    super(clock?.sim?.random.fork(`${MEMORY.stream} ${prefix}`), options.fill);
    const storePage = (page: number, bytes: Uint8Array) => super.write(page * PAGE_BYTES, bytes);
    this.slave = connect({
      responseTo: (kind, address, length = 1) => this.responseTo(kind, address, length),
      load: (address, lanes) => wordOf(this.read(alignedTo(address, lanes), lanes)),
      store: (address, lanes, word, strobe) => {
        const start = alignedTo(address, lanes);
        const bytes = bytesOf(word, lanes);
        const merge = (old: number, lane: number) =>
          hasLane(strobe ?? 0, lane) ? bytes[lane] : old;
        this.write(start, strobe === undefined ? bytes : this.read(start, lanes).map(merge));
      },
      read: (address, length) => this.read(address, length),
      write: (address, bytes) => this.write(address, bytes),
      isPlain: () => this.read === super.read && this.write === BusMemory.prototype.write,
      useCache: (cache) => {
        this.#cache = cache;
      },
      cachePageOf: (address) => this.#cachePageOf(address),
      writeBack: () => this.#cache?.takeWritten(storePage),
    });
    for (const region of options.errors ?? []) this.addErrorRegion(region);
  }

  override write(address: Address, bytes: ArrayLike<number>): void {
    super.write(address, bytes);
    this.#dropPages(address, bytes.length);
  }

  /** Where regions overlap, the oldest decides. */
  addErrorRegion({ address, size, response = 'SLVERR', only }: AnyRegion): { cancel(): void } {
    checkRange(address, size);
    if (!Object.hasOwn(RESPONSE_CODES, response)) {
      throw new RangeError(`an error response is 'SLVERR' or 'DECERR', not ${response}`);
    }
    const kinds = only ? [only] : (['read', 'write'] as const);
    const mute = kinds.find((kind) => !this.slave.canFail(kind));
    if (mute) throw new TypeError(`the bus has no port for the response to a ${mute}`);
    const end = addressPlus(address, size);
    const region = { start: address, end, code: RESPONSE_CODES[response], only };
    this.regions.add(region);
    this.#dropPages(address, size);
    return { cancel: () => void this.regions.delete(region) };
  }

  #cachePageOf(address: Address): void {
    if (typeof address !== 'number') return;
    const page = Math.floor(address / PAGE_BYTES);
    const start = page * PAGE_BYTES;
    if (this.#cache?.has(page) !== false) return;
    if (this.responseTo('read', start, PAGE_BYTES) || this.responseTo('write', start, PAGE_BYTES))
      return;
    this.#cache.put(page, this.read(start, PAGE_BYTES));
  }

  #dropPages(address: Address, length: number): void {
    const start = asAddress(address);
    if (this.#cache === undefined || typeof start !== 'number') return;
    const first = Math.floor(start / PAGE_BYTES);
    this.#cache.drop(
      first,
      first + Math.ceil(((start % PAGE_BYTES) + Number(length)) / PAGE_BYTES) - 1,
    );
  }

  private responseTo(kind: Kind, address: Address, length: number): number {
    for (const { start, end, code, only = kind } of this.regions) {
      const overlaps = address < end && start < end && addressPlus(address, length) > start;
      if (overlaps && only === kind) return code;
    }
    return 0;
  }
}

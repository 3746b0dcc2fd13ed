import { hex } from '../../base/hex.js';
import { unknownOptions } from '../../base/options.js';
import { plural } from '../../base/text.js';
import type { Clock } from '../../sim/index.js';
import { checkedCount } from '../agent.js';
import { BusAgent, CREATE_OFFLOAD } from '../bus-agent.js';
import type { MasterOptions } from '../bus-master.js';
import type { Kind } from '../bus-route.js';
import type { HostPort } from '../host-port.js';
import {
  type Address,
  bytesOf,
  checkedBytes,
  checkFits,
  checkSpan,
  offsetIn,
  type Word,
  wordOf,
} from '../words.js';
import { BURST_TYPES, type Burst, type BurstType, spanOf, splitIntoBursts } from './burst.js';
import { laneOf } from './lane.js';
import { type Access, MasterLane } from './master-lane.js';
import { type AxiPins, axiPins } from './pins.js';

export interface AxiMasterOptions extends MasterOptions {
  /** How many read bursts, and how many write bursts, may be under way at once; 8 by default. */
  readonly outstanding?: number;
  /** The most beats in a burst; by default all that AxLEN can count. */
  readonly maxBeats?: number;
}

/** Each goes to the pin of its name, and is 0 by default. */
export interface AxiAttributes {
  readonly id?: Word;
  readonly prot?: number;
  readonly cache?: number;
  readonly qos?: number;
  readonly region?: number;
  readonly user?: Word;
}

export interface AxiAccessOptions extends AxiAttributes {
  /** `'INCR'` by default. With the others, the bytes are in the order of the beats. */
  readonly burst?: BurstType;
  /** The bytes of a beat: a power of two, by default the width of the bus. */
  readonly size?: number;
}

export interface AxiWriteOptions extends AxiAccessOptions {
  /** One for each byte: whether to write it. All by default. */
  readonly strobes?: ArrayLike<boolean | number>;
}

const ATTRIBUTES = ['id', 'prot', 'cache', 'qos', 'region', 'user'] as const;
const READ_OPTIONS = Object.fromEntries(
  [...ATTRIBUTES, 'burst', 'size'].map((name) => [name, true as const]),
);
const ACCESS_OPTIONS = { read: READ_OPTIONS, write: { ...READ_OPTIONS, strobes: true as const } };
const MAX_BEATS = 256;

/** Drives an AXI4 slave. Accesses of one kind and ID keep their order; others may overtake. */
export class AxiMaster extends BusAgent implements HostPort {
  private readonly lanes: readonly MasterLane[];
  private readonly maxBeats: number;

  constructor(dut: object, prefix: string, clock: Clock, options: AxiMasterOptions = {}) {
    const known = ['stall', 'outstanding', 'maxBeats'];
    super(dut, prefix, clock, options, { kind: 'an AxiMaster', options: known });
    const outstanding = checkedCount('outstanding', options.outstanding ?? 8);
    this.maxBeats = Math.min(checkedCount('maxBeats', options.maxBeats ?? MAX_BEATS), MAX_BEATS);
    const offload = this[CREATE_OFFLOAD](AxiMaster.prototype.onEdge, false);
    this.lanes = axiPins(this.ports).map(
      (pins) =>
        new MasterLane(laneOf(pins, 'master', this.channel.bind(this)), outstanding, offload),
    );
    const { lanes, reset } = this;
    offload?.start({
      prepare: () =>
        !reset.isAsserted &&
        lanes.some((lane) => lane.isBusy) &&
        lanes.every((lane) => lane.prepareOffload()),
      catchUp: () => {
        for (const lane of lanes) lane.catchUp();
      },
    });
    this.start();
  }

  /** Any number of bytes from any address, in as many bursts as that takes. */
  read(address: Address, length: number, options: AxiAccessOptions = {}): Promise<Uint8Array> {
    return this.attempt(() => this.issue('read', address, length, options, (bytes) => bytes));
  }

  write(address: Address, bytes: ArrayLike<number>, options: AxiWriteOptions = {}): Promise<void> {
    return this.attempt(() =>
      this.issue('write', address, checkedBytes(bytes, 'write'), options, () => {}),
    );
  }

  /** Its beats are no wider than the word, so it reads no register beside it. */
  read32(address: Address, options?: AxiAccessOptions): Promise<number> {
    return this.readWord(address, 4, options, Number);
  }

  write32(address: Address, data: number, options?: AxiWriteOptions): Promise<void> {
    return this.writeWord(address, 4, data, options);
  }

  read64(address: Address, options?: AxiAccessOptions): Promise<bigint> {
    return this.readWord(address, 8, options, BigInt);
  }

  write64(address: Address, data: Word, options?: AxiWriteOptions): Promise<void> {
    return this.writeWord(address, 8, data, options);
  }

  protected onEdge(): boolean {
    let isBusy = false;
    for (const lane of this.lanes) isBusy = lane.advance() || isBusy;
    return isBusy;
  }

  protected override onReset(): void {
    for (const lane of this.lanes) lane.cutShort();
  }

  private readWord<T>(
    address: Address,
    length: number,
    options: AxiAccessOptions | undefined,
    as: (word: Word) => T,
  ): Promise<T> {
    return this.attempt(() => {
      const narrowed = { size: this.sizeFor('read', length), ...options };
      return this.issue('read', address, length, narrowed, (bytes) => as(wordOf(bytes)));
    });
  }

  private writeWord(address: Address, length: number, data: Word, options?: AxiWriteOptions) {
    return this.attempt(() => {
      checkFits(data, 8 * length, `the data of write${8 * length}`);
      return this.write(address, bytesOf(data, length), {
        size: this.sizeFor('write', length),
        ...options,
      });
    });
  }

  private sizeFor(kind: Kind, length: number): number {
    const { lanes, request } = this.laneFor(kind).pins;
    return request.payload.size ? Math.min(length, lanes) : lanes;
  }

  private laneFor(kind: Kind): MasterLane {
    const lane = this.lanes.find(({ pins }) => pins.kind === kind);
    if (!lane) throw new TypeError(`${this.name} has no ports for a ${kind}`);
    return lane;
  }

  private issue<T>(
    kind: Kind,
    address: Address,
    content: number | Uint8Array,
    options: AxiWriteOptions,
    resultOf: (bytes: Uint8Array) => T,
  ): Promise<T> {
    const lane = this.laneFor(kind);
    const length = kind === 'read' ? (content as number) : (content as Uint8Array).length;
    const [unknown] = unknownOptions(`an AXI4 ${kind}`, options, ACCESS_OPTIONS[kind]);
    if (unknown) throw new TypeError(unknown.replace(', and ignores it', ''));
    const bursts = this.burstsFor(lane.pins, address, length, options);
    const attributes = this.attributesFor(lane.pins, options);
    const strobes = options.strobes && Array.from(options.strobes, Boolean);
    if (kind === 'write') this.checkStrobes(lane.pins, bursts, length, strobes);
    const bytes = kind === 'read' ? new Uint8Array(length) : (content as Uint8Array);

    const title = `the ${kind} of ${plural(length, 'byte')} at ${hex(address)}`;
    const pending = this.pending<T>(title, () => lane.awaited(access));
    const access: Access = {
      fail: pending.fail,
      cutShort: pending.cutShort,
      resolve: () => pending.resolve(resultOf(bytes)),
      bytes,
      strobes,
      attributes,
    };
    if (bursts.length === 0) access.resolve();
    else lane.add(access, bursts);
    return pending.promise;
  }

  private burstsFor(
    pins: AxiPins,
    address: Address,
    length: number,
    options: AxiAccessOptions,
  ): Burst[] {
    const { addr, len, size: sizePin, burst: typePin } = pins.request.payload;
    const { burst: type = 'INCR', size = pins.lanes } = options;
    if (!BURST_TYPES.includes(type)) {
      throw new RangeError(`a burst is 'FIXED', 'INCR' or 'WRAP', not ${type}`);
    }
    if (!(Number.isInteger(Math.log2(size)) && size >= 1 && size <= pins.lanes)) {
      throw new RangeError(`size is a power of two from 1 to ${pins.lanes} bytes, not ${size}`);
    }
    if (!typePin && type !== 'INCR') throw this.noPortFor('a burst type');
    if (!sizePin && size !== pins.lanes) throw this.noPortFor('a size');
    checkSpan(address, type === 'INCR' ? length : Math.min(length, 1), addr.width, addr.name);
    const maxBeats = Math.min(this.maxBeats, len ? 2 ** len.width : 1);
    return splitIntoBursts(address, length, { type, size, maxBeats });
  }

  private attributesFor(pins: AxiPins, options: AxiAttributes): AxiAttributes {
    for (const name of ATTRIBUTES) {
      const value = options[name] ?? 0;
      if (value === 0) continue;
      const pin = pins.request.payload[name];
      if (pin) checkFits(value, pin.width, pin.name);
      else if (Number(value) !== 0) throw this.noPortFor(`the option ${name}`);
    }
    const { id, prot, cache, qos, region, user } = options;
    return { id, prot, cache, qos, region, user };
  }

  private checkStrobes(pins: AxiPins, bursts: Burst[], length: number, strobes?: boolean[]): void {
    if (strobes && strobes.length !== length) {
      throw new RangeError(`${plural(length, 'byte')} need as many strobes, not ${strobes.length}`);
    }
    if (pins.writeData?.payload.strb || bursts.length === 0) return;
    const isWhole = spanOf(bursts[0], 0, pins.lanes).length === pins.lanes;
    if (!isWhole || offsetIn(length, pins.lanes) !== 0 || strobes?.includes(false)) {
      throw this.noPortFor('a strobe, so it writes only whole words');
    }
  }

  private noPortFor(what: string): RangeError {
    return new RangeError(`${this.name} has no port for ${what}`);
  }
}

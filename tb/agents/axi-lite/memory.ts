import type { OptionNames } from '../../base/options.js';
import { type Clock, type EdgeCallback, warnOfUnknownOptions } from '../../sim/index.js';
import { addressOn, BusPorts, type Word } from '../bus-ports.js';
import type { Kind } from '../bus-route.js';
import { type ResetOption, ResetWatch } from '../reset-watch.js';
import { checkRange, type Fill, SparseMemory } from '../sparse-memory.js';
import { Stalls } from '../stalls.js';
import { axiLitePins, type LanePins, passes, RESPONSES } from './pins.js';

/** Addresses that answer with an error. A write there changes nothing, and a read gives 0. */
export interface ErrorRegion {
  readonly address: number;
  /** In bytes. */
  readonly size: number;
  /** `'SLVERR'` by default. */
  readonly response?: 'SLVERR' | 'DECERR';
  /** Both kinds by default. */
  readonly only?: 'read' | 'write';
}

export interface AxiLiteMemoryOptions extends ResetOption {
  /** The chance that a channel holds back in a cycle: from 0, the default, to below 1. */
  readonly stall?: number;
  /** What has not been written reads as this byte, or as `'random'` ones; 0 by default. */
  readonly fill?: Fill;
  readonly errors?: readonly ErrorRegion[];
}

const OPTIONS: OptionNames<AxiLiteMemoryOptions> = {
  reset: true,
  stall: true,
  fill: true,
  errors: true,
};

/** Requests that a channel takes ahead of their answers. */
const DEPTH = 4;

/** One direction, with the requests that it has taken and not yet answered. */
interface Lane {
  readonly kind: Kind;
  readonly pins: LanePins;
  addresses: number[];
  writes: { readonly data: Word; readonly strobe: number | undefined }[];
  isAnswering: boolean;
}

/**
 * A memory on the pins of a design that is an AXI4-Lite master. Its own `read` and `write` methods
 * are a back door, which takes no time. A reset drops the transfers under way and keeps the bytes.
 */
export class AxiLiteMemory extends SparseMemory {
  private readonly lanes: Lane[] = [];
  private readonly regions = new Set<ErrorRegion>();
  private readonly stalls: Stalls;
  private readonly edges: EdgeCallback;
  private readonly reset: ResetWatch;

  constructor(dut: object, prefix: string, clock: Clock, options: AxiLiteMemoryOptions = {}) {
    const ports = new BusPorts(dut, prefix);
    const random = clock.sim.random.fork(`bus memory ${prefix}`);
    super(random, options.fill);
    warnOfUnknownOptions(clock.sim.log, 'an AxiLiteMemory', options, OPTIONS);
    this.stalls = new Stalls(random, options.stall);
    const allPins = axiLitePins(ports);
    // Reads come first, so one that is answered with a write still gets the old bytes.
    for (const kind of ['read', 'write'] as const) {
      const pins = allPins[kind];
      if (pins) this.lanes.push({ kind, pins, addresses: [], writes: [], isAnswering: false });
    }
    for (const region of options.errors ?? []) this.addErrorRegion(region);

    this.edges = clock.onRising(() => this.onEdge());
    this.reset = new ResetWatch(clock, () => this.restart());
    for (const { pins } of this.lanes) {
      for (const channel of [pins.addressChannel, pins.dataChannel]) {
        channel?.valid.onChange((level) => level === 1 && this.edges.enable());
      }
    }
    this.restart();
    this.reset.follow(options.reset, ports);
  }

  /** Where regions overlap, the oldest decides. */
  addErrorRegion({ address, size, response = 'SLVERR', only }: ErrorRegion): { cancel(): void } {
    checkRange(address, size);
    if (RESPONSES.indexOf(response) < 2) {
      throw new RangeError(`an error response is 'SLVERR' or 'DECERR', not ${response}`);
    }
    const mute = this.lanes.find(({ kind, pins }) => (only ?? kind) === kind && !pins.response);
    if (mute) throw new TypeError(`the bus has no port for the response to a ${mute.kind}`);
    const region = { address, size, response, only };
    this.regions.add(region);
    return { cancel: () => void this.regions.delete(region) };
  }

  private restart(): void {
    for (const lane of this.lanes) {
      Object.assign(lane, { addresses: [], writes: [], isAnswering: false });
      const { addressChannel, dataChannel, answerChannel } = lane.pins;
      answerChannel.valid.value = addressChannel.ready.value = 0;
      if (dataChannel) dataChannel.ready.value = 0;
    }
    this.edges.enable();
  }

  private onEdge(): void {
    let isBusy = false;
    if (!this.reset.isAsserted)
      for (const lane of this.lanes) isBusy = this.advance(lane) || isBusy;
    if (!isBusy) this.edges.disable();
  }

  /** False if nothing will happen until a VALID rises. */
  private advance(lane: Lane): boolean {
    const { pins, addresses, writes } = lane;
    const { addressChannel, dataChannel, answerChannel } = pins;
    if (passes(answerChannel)) {
      lane.isAnswering = false;
      answerChannel.valid.value = 0;
      if (!dataChannel) this.stalls.scramble(pins.data);
    }
    if (passes(addressChannel)) addresses.push(addressOn(pins.address));
    if (dataChannel && passes(dataChannel)) {
      writes.push({ data: pins.data.value, strobe: pins.strobe?.value });
    }
    const isComplete = addresses.length > 0 && (!dataChannel || writes.length > 0);
    if (isComplete && !lane.isAnswering && !this.stalls.draw()) this.answer(lane);

    addressChannel.ready.value = this.readyFor(addresses);
    if (dataChannel) dataChannel.ready.value = this.readyFor(writes);
    const isAsked = addressChannel.valid.value === 1 || dataChannel?.valid.value === 1;
    return isAsked || isComplete || lane.isAnswering;
  }

  private readyFor(taken: readonly unknown[]): number {
    return taken.length < DEPTH && !this.stalls.draw() ? 1 : 0;
  }

  private answer(lane: Lane): void {
    const { pins, kind } = lane;
    const length = Math.ceil(pins.data.width / 8);
    const address = lane.addresses.shift() as number;
    const start = address - (address % length);
    const write = lane.writes.shift();
    const response = this.responseTo(kind, address);
    if (!write) pins.data.value = response === 0 ? this.readWord(start, length) : 0;
    else if (response === 0) this.writeWord(start, length, write.data, write.strobe);
    if (pins.response) pins.response.value = response;
    pins.answerChannel.valid.value = 1;
    lane.isAnswering = true;
  }

  private responseTo(kind: Kind, target: number): number {
    for (const { address, size, only = kind, response = 'SLVERR' } of this.regions) {
      const isInside = target >= address && target < address + size;
      if (isInside && only === kind) return RESPONSES.indexOf(response);
    }
    return 0;
  }
}

import {
  type Constant,
  Fifo,
  type Offload,
  type OffloadedChannel,
  WriteBatch,
} from '../../sim/index.js';
import { allOnes } from '../bus-ports.js';
import type { Direction, Request } from '../bus-request.js';
import type { Route } from '../bus-route.js';
import type { Stalls } from '../stalls.js';
import type { Word } from '../words.js';
import { type Handshake, type LanePins, passes, RESPONSES } from './pins.js';

type Answer = [response: number, word: Word | undefined];

/** A channel on which the master sends: AW, W or AR. */
class Source {
  /** How many requests of the queue the slave has taken from it. */
  taken = 0;
  /** Its VALID is high. */
  isOffered = false;

  constructor(
    readonly pins: Handshake,
    private readonly offloaded: OffloadedChannel | undefined,
  ) {}

  prepareOffload(): void {
    (this.offloaded as OffloadedChannel).holdLast(this.isOffered);
  }

  /** The kernel has not seen its request pass. */
  get isHeld(): boolean {
    return (this.offloaded as OffloadedChannel).isHeld;
  }

  catchUp(): void {
    if (this.isOffered === false || this.isHeld) return;
    this.isOffered = false;
    this.taken++;
  }
}

/** All the writes that offer a word without options, and make ready for its answer. */
function plainOffer(pins: LanePins): WriteBatch | undefined {
  const { addressChannel, dataChannel, answerChannel, address, data, prot, strobe } = pins;
  const constants: Constant[] = [
    [addressChannel.valid, 1],
    [answerChannel.ready, 1],
  ];
  if (dataChannel) constants.push([dataChannel.valid, 1]);
  if (prot) constants.push([prot, 0]);
  if (strobe) constants.push([strobe, allOnes(strobe)]);
  return WriteBatch.of(dataChannel ? [address, data] : [address], constants);
}

/** The channels of a master's reads, or of its writes. */
export class Lane implements Direction {
  readonly queue = new Fifo<Request>();
  private readonly addresses: Source;
  private readonly data: Source | undefined;
  private readonly answers: OffloadedChannel | undefined;
  /** It passed before the slave had taken all of the request, which AXI forbids. */
  private earlyAnswer: Answer | undefined = undefined;
  /** The kernel has been told to ignore its channels. */
  isIgnored = true;
  private readonly plainOffer: WriteBatch | undefined;

  constructor(
    readonly route: Route,
    private readonly pins: LanePins,
    private readonly stalls: Stalls,
    private readonly outstanding: number,
    offload: Offload | undefined,
  ) {
    const sourceOf = (channel: Handshake) => new Source(channel, offload?.sender(channel));
    this.addresses = sourceOf(pins.addressChannel);
    this.data = pins.dataChannel && sourceOf(pins.dataChannel);
    this.answers = offload?.receiver(pins.answerChannel);
    this.plainOffer = stalls.areOn ? undefined : plainOffer(pins);
  }

  begin(): void {
    const { queue, plainOffer } = this;
    const { placement, address, value } = queue.first as Request;
    if (plainOffer !== undefined && this.route.isPlain(placement)) {
      plainOffer.write(address as number, value as number);
      this.addresses.isOffered = true;
      if (this.data !== undefined) this.data.isOffered = true;
    } else {
      this.offer();
    }
  }

  /** Offers what may be offered. */
  private offer(): void {
    const { queue, addresses, data } = this;
    if (this.offers(addresses)) (queue.at(addresses.taken) as Request).driveAddress();
    if (data !== undefined && this.offers(data)) (queue.at(data.taken) as Request).driveData();
    this.pins.answerChannel.ready.value = this.stalls.draw() ? 0 : 1;
  }

  /** Acts on a rising edge; false if nothing is left to do. */
  advance(): boolean {
    const { queue, pins, addresses, data } = this;
    if (queue.length === 0) return false;
    (queue.first as Request).hasBegun = true;
    this.noteHandshakes();
    const isTaken = addresses.taken > 0 && (data === undefined || data.taken > 0);
    const isAnswered = passes(pins.answerChannel);
    if (!isTaken) {
      if (isAnswered && this.isOnPins) this.earlyAnswer = this.answerOnPins();
    } else if (isAnswered || this.earlyAnswer !== undefined) {
      if (isAnswered) this.takeAnswer();
      else this.end(...(this.earlyAnswer as Answer));
      this.earlyAnswer = undefined;
      addresses.taken--;
      if (data !== undefined) data.taken--;
      if (queue.length === 0) return false;
    }
    this.offer();
    return true;
  }

  private takeAnswer(): void {
    const { pins } = this;
    const response = pins.response === undefined ? 0 : pins.response.value;
    this.end(response, this.data === undefined ? pins.data.value : undefined);
  }

  private answerOnPins(): Answer {
    const { response, data } = this.pins;
    return [response?.value ?? 0, this.data === undefined ? data.value : undefined];
  }

  private end(response: number, word: Word | undefined): void {
    const request = this.queue.shift() as Request;
    if (response === 0) request.succeed(word);
    else request.fail(response, RESPONSES[response]);
  }

  /** The slave has seen some of the oldest request. */
  private get isOnPins(): boolean {
    return this.sources.some(({ taken, pins }) => taken > 0 || pins.valid.value === 1);
  }

  /** False if a handshake may let the next request out. */
  prepareOffload(): boolean {
    const { length } = this.queue;
    if (this.earlyAnswer !== undefined || (length > 1 && this.outstanding > 1)) return false;
    const { addresses, data } = this;
    addresses.prepareOffload();
    if (data !== undefined) data.prepareOffload();
    this.isIgnored = length === 0;
    if (length === 0) (this.answers as OffloadedChannel).ignore();
    else (this.answers as OffloadedChannel).wait(true);
    return true;
  }

  catchUp(): void {
    if (this.queue.length === 0) return;
    (this.queue.first as Request).hasBegun = true;
    this.addresses.catchUp();
    this.data?.catchUp();
  }

  /** The kernel has stopped for its answer channel. Takes the answer, if that ends the last transfer. */
  conclude(): boolean {
    const { addresses, data } = this;
    if (this.queue.length !== 1 || addresses.isHeld === true) return false;
    if (data !== undefined && data.isHeld === true) return false;
    if (this.pins.answerChannel.ready.value === 0) return false;
    addresses.isOffered = false;
    addresses.taken = 0;
    if (data !== undefined) {
      data.isOffered = false;
      data.taken = 0;
    }
    (this.answers as OffloadedChannel).ignore();
    this.isIgnored = true;
    this.takeAnswer();
    return true;
  }

  withdraw(): void {
    this.earlyAnswer = undefined;
    for (const source of this.sources) {
      source.pins.valid.value = 0;
      source.taken = 0;
      source.isOffered = false;
    }
  }

  awaited(): string {
    const open = this.sources.filter(({ taken }) => taken === 0);
    const readies = open.map(({ pins }) => pins.ready.name).join(' and ');
    return readies || this.pins.answerChannel.valid.name;
  }

  private get sources(): Source[] {
    return this.data ? [this.addresses, this.data] : [this.addresses];
  }

  private offers(source: Source): boolean {
    const { pins, taken } = source;
    const isAllowed = taken < this.queue.length && taken < this.outstanding;
    if (source.isOffered || !isAllowed || this.stalls.draw()) return false;
    source.isOffered = true;
    pins.valid.value = 1;
    return true;
  }

  private noteHandshakes(): void {
    if (this.isTakenNow(this.addresses)) this.stalls.scramble(this.pins.address);
    if (this.data !== undefined && this.isTakenNow(this.data)) this.stalls.scramble(this.pins.data);
  }

  private isTakenNow(source: Source): boolean {
    const { valid, ready } = source.pins;
    // The pin decides, since a callback may have offered the request at this very edge.
    if (!source.isOffered || valid.value === 0) return false;
    (this.queue.at(source.taken) as Request).hasBegun = true;
    if (ready.value === 0) return false;
    source.taken++;
    source.isOffered = false;
    valid.value = 0;
    return true;
  }
}

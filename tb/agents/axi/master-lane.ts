import { hex } from '../../base/hex.js';
import { Fifo, type Offload } from '../../sim/index.js';
import { RESPONSES } from '../axi-lite/pins.js';
import type { Pending } from '../bus-agent.js';
import { asAddress, bytesOf, laneMask, strobeOf, type Word, wordOf } from '../words.js';
import { BURST_TYPES, type Burst, type BurstType, spanOf } from './burst.js';
import { type Lane, type OffloadedLane, offloadLane } from './lane.js';
import type { AddressBeat, AnswerBeat, AxiPins, WriteBeat } from './pins.js';

/** One call of `read` or `write`. */
export interface Access extends Omit<Pending, 'promise'> {
  /** What is to be written, or room for what is read. */
  readonly bytes: Uint8Array;
  readonly strobes: readonly boolean[] | undefined;
  readonly attributes: Omit<AddressBeat, 'addr'>;
}

/** What the bursts of an access share. They all have one ID, so they end in their order. */
interface Progress {
  readonly access: Access;
  burstsLeft: number;
  /** The bytes sent or received. */
  done: number;
  error?: { readonly response: number; readonly burst: Burst };
  isCutShort?: true;
}

interface Job {
  readonly progress: Progress;
  readonly burst: Burst;
  /** Some of it has been put on the pins, so an answer may be meant for it. */
  hasBegun?: true;
  isAddressTaken: boolean;
  beatsToSend: number;
  answersDue: number;
}

/** The channels of a master's reads, or of its writes. */
export class MasterLane {
  readonly pins: AxiPins;
  private readonly queued = new Fifo<Job>();
  /** Those that may go on the pins, oldest first. */
  private active: Job[] = [];
  private readonly toAddress = new Fifo<Job>();
  private readonly toSend = new Fifo<Job>();
  private strayId: Word | undefined;
  private readonly offloaded: OffloadedLane | undefined;
  /** The burst whose data the kernel may move. */
  private moving: Job | undefined;

  constructor(
    private readonly lane: Lane,
    private readonly outstanding: number,
    offload: Offload | undefined,
  ) {
    this.pins = lane.pins;
    this.offloaded = offload && offloadLane(offload, lane.pins, 'master');
  }

  get isBusy(): boolean {
    return this.active.length > 0 || this.queued.length > 0;
  }

  add(access: Access, bursts: readonly Burst[]): void {
    const progress = { access, burstsLeft: bursts.length, done: 0 };
    for (const burst of bursts) {
      const [beatsToSend, answersDue] = this.lane.writeData ? [burst.beats, 1] : [0, burst.beats];
      this.queued.push({ progress, burst, isAddressTaken: false, beatsToSend, answersDue });
    }
  }

  /** Acts on a rising edge; false if nothing is left to do. */
  advance(): boolean {
    const { queued, toAddress, toSend } = this;
    const { request, writeData, answer } = this.lane;
    if (!this.isBusy) return false;
    if (answer.passes) this.takeAnswer(answer.read());
    if (request.sent()) this.note(toAddress.shift() as Job, 'address');
    if (writeData?.sent()) this.note(toSend.first as Job, 'beat');

    while (queued.length > 0 && this.active.length < this.outstanding) {
      const job = queued.shift() as Job;
      this.active.push(job);
      toAddress.push(job);
      if (writeData) toSend.push(job);
    }
    if (toAddress.first && request.mayOffer()) {
      toAddress.first.hasBegun = true;
      request.offer(addressBeat(toAddress.first));
    }
    if (toSend.first && writeData?.mayOffer()) {
      toSend.first.hasBegun = true;
      writeData.offer(this.writeBeat(toSend.first));
    }
    // While idle it leaves a stray answer on the pins, where a monitor finds it.
    answer.setReady(this.active.length > 0);
    return this.active.length > 0;
  }

  /** The kernel moves the whole beats of a burst, but for its last. False if an offer is due. */
  prepareOffload(): boolean {
    const { active, toAddress, toSend } = this;
    const { request, writeData, answer } = this.offloaded as OffloadedLane;
    if (this.queued.length > 0 && active.length < this.outstanding) return false;
    if (toAddress.length > 0 && !this.lane.request.isHeld) return false;
    if (toSend.length > 0 && !this.lane.writeData?.isHeld) return false;
    request.hold(toAddress.length > 0);
    writeData?.hold(toSend.length > 0);
    if (active.length === 0) answer.ignore();
    else answer.wait(true);

    const job = writeData ? toSend.first : active.find(awaitsAnswer);
    this.moving = job;
    if (job === undefined) return true;
    const { lanes } = this.pins;
    const { access, done } = job.progress;
    const { id } = access.attributes;
    // The beat that a writer has on the pins is no longer to come.
    const toCome = writeData ? job.beatsToSend - 1 : job.answersDue;
    const isWhole = spanOf(job.burst, job.burst.beats - toCome, lanes).length === lanes;
    if (!isWhole || access.strobes) return true;
    if (writeData) writeData.send(access.bytes, done, toCome - 1, { strb: laneMask(0, lanes), id });
    else answer.receive(toCome - 1, { id });
    return true;
  }

  catchUp(): void {
    const { writeData, answer } = this.offloaded as OffloadedLane;
    const { moved } = writeData ?? answer;
    if (moved === 0) return;
    const job = this.moving as Job;
    if (writeData) job.beatsToSend -= moved;
    else {
      job.answersDue -= moved;
      job.progress.access.bytes.set(answer.received, job.progress.done);
    }
    job.progress.done += moved * this.pins.lanes;
  }

  /** Rejects the accesses that are under way. */
  cutShort(): void {
    const { queued, toAddress, toSend } = this;
    for (const { progress } of this.active) {
      if (!progress.isCutShort) progress.access.cutShort();
      progress.isCutShort = true;
    }
    this.active = [];
    while (queued.first?.progress.isCutShort) queued.shift();
    for (const queue of [toAddress, toSend]) while (queue.length > 0) queue.shift();
  }

  awaited(access: Access): string {
    const job = this.active.find(({ progress }) => progress.access === access);
    if (job === undefined) return 'its turn';
    const readies = [
      !job.isAddressTaken && this.lane.request,
      job.beatsToSend > 0 && this.lane.writeData,
    ];
    const names = readies.flatMap((channel) => (channel ? [channel.ready?.name] : []));
    if (names.length > 0) return names.join(' and ');
    const { hasIds, kind } = this.pins;
    const id = hasIds ? ` with the ID ${hex(access.attributes.id ?? 0)}` : '';
    const beats = kind === 'read' ? `, for ${job.answersDue} of ${job.burst.beats} beats` : '';
    const stray =
      this.strayId === undefined ? '' : ` (one with the ID ${hex(this.strayId)} fitted no request)`;
    return `${this.lane.answer.valid.name}${id}${beats}${stray}`;
  }

  private takeAnswer({ id, data, resp = 0 }: AnswerBeat): void {
    const { hasIds, lanes } = this.pins;
    const fits = (job: Job) =>
      awaitsAnswer(job) &&
      (!hasIds || asAddress(job.progress.access.attributes.id ?? 0) === asAddress(id as Word));
    const job = this.active.find(fits);
    if (job === undefined) {
      this.strayId = id;
      return;
    }
    const { progress, burst } = job;
    if (resp !== 0) progress.error ??= { response: resp, burst };
    if (data !== undefined) {
      const { bytes } = progress.access;
      const { lane, length } = spanOf(burst, burst.beats - job.answersDue, lanes);
      const count = Math.min(length, bytes.length - progress.done);
      const word = bytesOf(data, lanes);
      for (let at = lane; at < lane + count; at++) bytes[progress.done++] = word[at];
    }
    this.note(job, 'answer');
  }

  /** A burst ends when all of it has passed, in whatever order the slave has had that happen. */
  private note(job: Job, passed: 'address' | 'beat' | 'answer'): void {
    if (passed === 'address') job.isAddressTaken = true;
    else if (passed === 'answer') job.answersDue--;
    else if (--job.beatsToSend === 0) this.toSend.shift();
    if (!job.isAddressTaken || job.beatsToSend > 0 || job.answersDue > 0) return;
    this.active.splice(this.active.indexOf(job), 1);
    if (--job.progress.burstsLeft > 0) return;
    const { access, error } = job.progress;
    if (error === undefined) access.resolve();
    else {
      const where = `in the burst at ${hex(error.burst.address)}`;
      access.fail(`got ${RESPONSES[error.response]} ${where}`, error.response);
    }
  }

  private writeBeat({ progress, burst, beatsToSend }: Job): WriteBeat {
    const { lanes } = this.pins;
    const { bytes, strobes, attributes } = progress.access;
    const { done } = progress;
    const { lane, length } = spanOf(burst, burst.beats - beatsToSend, lanes);
    const count = Math.min(length, bytes.length - done);
    const word = new Uint8Array(lanes);
    for (let at = 0; at < count; at++) word[lane + at] = bytes[done + at];
    progress.done += count;
    const strb = strobes
      ? strobeOf(strobes.slice(done, done + count), lane)
      : laneMask(lane, lane + count);
    return { data: wordOf(word), strb, last: beatsToSend === 1 ? 1 : 0, id: attributes.id };
  }
}

function awaitsAnswer({ hasBegun, answersDue }: Job): boolean {
  return hasBegun === true && answersDue > 0;
}

function addressBeat({ progress, burst: { address, beats, size, type } }: Job): AddressBeat {
  const burst = BURST_TYPES.indexOf(type as BurstType);
  const { id, prot, cache, qos, region, user } = progress.access.attributes;
  const len = beats - 1;
  return { addr: address, len, size: Math.log2(size), burst, id, prot, cache, qos, region, user };
}

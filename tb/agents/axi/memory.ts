import type { Clock } from '../../sim/index.js';
import { checkedCount } from '../agent.js';
import { BusAgent, CREATE_OFFLOAD } from '../bus-agent.js';
import {
  BusMemory,
  MEMORY,
  type MemoryOptions,
  type MemorySlave,
  type Storage,
} from '../bus-memory.js';
import type { Kind } from '../bus-route.js';
import { type Address, addressPlus, laneMask, type Word } from '../words.js';
import { type Burst, burstOf, spanOf } from './burst.js';
import { type Lane, laneOf, type OffloadedLane, offloadLane } from './lane.js';
import { type AxiPins, axiPins, type WriteBeat } from './pins.js';

export interface AxiMemoryOptions extends MemoryOptions {
  /** How many read bursts, and how many write bursts, it takes ahead of their answers; 8 by default. */
  readonly outstanding?: number;
  /** Answers bursts with different IDs in a random order. */
  readonly reorder?: boolean;
  /** The same, and mixes the beats of their reads. */
  readonly interleave?: boolean;
}

/** Beats of write data that it takes ahead of their address. */
const EARLY_BEATS = 16;
const SLVERR = 2;
/** The bytes of a read that it fetches ahead for the kernel, and the most of any run. */
const RUN_BYTES = { first: 256, most: 4096 };
/** When reordering, the chance that it lets more requests gather before it answers one. */
const GATHER_CHANCE = 0.75;

interface Job {
  readonly id: Word;
  readonly burst: Burst;
  /** The beats written or read. */
  done: number;
  response: number;
}

interface SlaveLane extends Lane {
  /** Writes that lack some of their data. */
  readonly filling: Job[];
  readonly beats: WriteBeat[];
  readonly answerable: Job[];
  /** The read whose beats are going out. */
  current: Job | undefined;
  readonly offloaded: OffloadedLane | undefined;
}

/** Whole beats at rising addresses. */
interface Run {
  readonly address: Address;
  readonly beats: number;
  readonly length: number;
}

class AxiSlave extends BusAgent implements MemorySlave {
  private readonly lanes: readonly SlaveLane[];
  private readonly outstanding: number;

  constructor(
    dut: object,
    prefix: string,
    clock: Clock,
    private readonly options: AxiMemoryOptions,
    private readonly storage: Storage,
  ) {
    const known = [...MEMORY.options, 'outstanding', 'reorder', 'interleave'];
    super(dut, prefix, clock, options, { ...MEMORY, kind: 'an AxiMemory', options: known });
    this.outstanding = checkedCount('outstanding', options.outstanding ?? 8);
    const offload = this[CREATE_OFFLOAD](AxiSlave.prototype.onEdge, true);
    this.lanes = axiPins(this.ports).map((pins) => ({
      ...laneOf(pins, 'slave', this.channel.bind(this)),
      filling: [],
      beats: [],
      answerable: [],
      current: undefined,
      offloaded: offload && offloadLane(offload, pins, 'slave'),
    }));
    offload?.start({ prepare: () => this.prepareOffload(), catchUp: () => this.catchUp() });
    this.start(
      ...this.lanes.flatMap(({ request, writeData }) => [request.valid, writeData?.valid]),
    );
  }

  canFail(kind: Kind): boolean {
    return this.lanes.every(({ pins }) => pins.kind !== kind || pins.answer.payload.resp);
  }

  protected override onReset(): void {
    for (const lane of this.lanes) {
      lane.filling.length = lane.beats.length = lane.answerable.length = 0;
      lane.current = undefined;
    }
  }

  protected onEdge(): boolean {
    let isBusy = false;
    for (const lane of this.lanes) isBusy = this.advance(lane) || isBusy;
    return isBusy;
  }

  private advance(lane: SlaveLane): boolean {
    const { pins, request, writeData, answer, filling, beats, answerable } = lane;
    answer.sent();
    if (request.passes) {
      const beat = request.read();
      const id = pins.hasIds ? (beat.id as Word) : 0;
      const job = { id, burst: burstOf(beat, pins.lanes), done: 0, response: 0 };
      (writeData ? filling : answerable).push(job);
    }
    if (writeData?.passes) beats.push(writeData.read());
    while (filling.length > 0 && beats.length > 0) this.storeBeat(lane);
    if (answerable.length > 0 && answer.mayOffer()) this.serve(lane);

    const open = filling.length + answerable.length;
    request.setReady(open < this.outstanding);
    writeData?.setReady(beats.length < EARLY_BEATS);
    // READY may be low for a stall, so it stays awake for as long as it is asked.
    return request.isValid || writeData?.isValid === true || answerable.length > 0 || answer.isHeld;
  }

  /** The kernel moves the whole beats of a burst, but for its last. False if an offer is due. */
  private prepareOffload(): boolean {
    const { lanes, storage } = this;
    const owes = ({ answerable, answer }: SlaveLane) => answerable.length > 0 && !answer.isHeld;
    if (this.reset.isAsserted || !storage.isPlain() || lanes.some(owes)) return false;
    // Its lane comes first. The kernel must not take a write to bytes that have been fetched.
    let read: Run | undefined;
    for (const { pins, offloaded, filling, beats, answerable, current, answer } of lanes) {
      const channels = offloaded as OffloadedLane;
      // What is fetched and not sent is wasted, so a read's run grows only while runs get far.
      const reach = channels.writeData
        ? RUN_BYTES.most
        : Math.max(RUN_BYTES.first, 16 * channels.answer.moved * pins.lanes);
      channels.request.wait(filling.length + answerable.length < this.outstanding);
      channels.writeData?.wait(beats.length < EARLY_BEATS);
      if (answerable.length > 0) channels.answer.hold(true);
      else channels.answer.holdLast(answer.isHeld);

      const run = this.runOf(pins, channels.writeData ? filling[0] : current, reach);
      if (run === undefined) continue;
      if (channels.writeData === undefined) {
        read = run;
        const { id } = current as Job;
        channels.answer.send(storage.read(run.address, run.length), 0, run.beats, { id });
      } else if (read === undefined || !overlap(read, run)) {
        channels.writeData.receive(run.beats, { strb: laneMask(0, pins.lanes) });
      }
    }
    return true;
  }

  private runOf({ kind, lanes }: AxiPins, job: Job | undefined, reach: number): Run | undefined {
    if (job?.burst.type !== 'INCR' || job.burst.size !== lanes) return undefined;
    const { address, lane } = spanOf(job.burst, job.done, lanes);
    const beats = Math.min(job.burst.beats - job.done - 1, Math.min(reach, RUN_BYTES.most) / lanes);
    const length = beats * lanes;
    const isPlain = lane === 0 && beats > 0 && this.storage.responseTo(kind, address, length) === 0;
    return isPlain ? { address, beats, length } : undefined;
  }

  private catchUp(): void {
    for (const { pins, offloaded, filling, current, answer } of this.lanes) {
      const { writeData, answer: sent } = offloaded as OffloadedLane;
      answer.isHeld = sent.isHeld;
      if (sent.moved > 0) (current as Job).done += sent.moved;
      if (writeData === undefined || writeData.moved === 0) continue;
      const [job] = filling;
      this.storage.write(spanOf(job.burst, job.done, pins.lanes).address, writeData.received);
      job.done += writeData.moved;
    }
  }

  private storeBeat({ pins, filling, beats, answerable }: SlaveLane): void {
    const [job] = filling;
    const { data, strb } = beats.shift() as WriteBeat;
    const { address, response } = this.nextBeat(pins, job);
    if (response === 0) this.storage.store(address, pins.lanes, data, strb);
    job.response ||= response;
    if (job.done === job.burst.beats) answerable.push(filling.shift() as Job);
  }

  private serve(lane: SlaveLane): void {
    const { pins, answer, answerable } = lane;
    const job = lane.current ?? this.choose(answerable);
    if (job === undefined) return;
    if (pins.kind === 'write') {
      answer.offer({ id: job.id, resp: job.response });
    } else {
      const { address, response } = this.nextBeat(pins, job);
      const data = response === 0 ? this.storage.load(address, pins.lanes) : 0;
      answer.offer({
        id: job.id,
        data,
        resp: response,
        last: job.done === job.burst.beats ? 1 : 0,
      });
    }
    const isOver = job.done === job.burst.beats;
    if (isOver) answerable.splice(answerable.indexOf(job), 1);
    lane.current = isOver || this.options.interleave ? undefined : job;
  }

  /** Bursts of one ID keep their order. */
  private choose(jobs: readonly Job[]): Job | undefined {
    if (!this.options.reorder && !this.options.interleave) return jobs[0];
    const isAlone = jobs.length === 1 && jobs[0].done % jobs[0].burst.beats === 0;
    if (isAlone && this.random.chance(GATHER_CHANCE)) return undefined;
    const { id } = this.random.pick(jobs);
    return jobs.find((job) => job.id === id);
  }

  /** A burst whose addresses AXI does not define gets SLVERR. */
  private nextBeat({ kind, lanes }: AxiPins, job: Job) {
    const { address, length } = spanOf(job.burst, job.done++, lanes);
    const isDefined = job.burst.type !== undefined && job.burst.size <= lanes;
    return {
      address,
      response: isDefined ? this.storage.responseTo(kind, address, length) : SLVERR,
    };
  }
}

function overlap(one: Run, other: Run): boolean {
  const isBelow = (low: Run, high: Run) => addressPlus(low.address, low.length) <= high.address;
  return !isBelow(one, other) && !isBelow(other, one);
}

/** The slave for a design that is an AXI4 master. */
export class AxiMemory extends BusMemory {
  constructor(dut: object, prefix: string, clock: Clock, options: AxiMemoryOptions = {}) {
    super(prefix, clock, options, (bytes) => new AxiSlave(dut, prefix, clock, options, bytes));
  }
}

import { hex } from '../../base/hex.js';
import type { Collector } from '../../coverage/covergroup/index.js';
import type { Clock } from '../../sim/index.js';
import { BusMonitor, type BusMonitorOptions } from '../bus-monitor.js';
import type { Probe } from '../channel.js';
import {
  type Address,
  asAddress,
  bytesOf,
  hasLane,
  laneMask,
  offsetIn,
  type Word,
} from '../words.js';
import { BURST_CHECKS, type Burst, type BurstType, burstOf, faultsOf, spanOf } from './burst.js';
import { type AxiSample, coverBursts } from './coverage.js';
import { type Lane, laneOf } from './lane.js';
import {
  type AddressBeat,
  type AnswerBeat,
  type AxiPins,
  axiPins,
  type WriteBeat,
} from './pins.js';

const CHECKS = [
  ...BURST_CHECKS,
  'cache',
  'exclusive',
  'strobe',
  'last',
  'response-order',
  'exokay',
] as const;
type Check = (typeof CHECKS)[number];

/** One burst. */
export interface AxiTransfer {
  readonly kind: 'read' | 'write';
  /** A bigint from 2^53 on. */
  readonly address: Address;
  readonly id: Word;
  /** Undefined for the reserved type, if its check is off. */
  readonly burst: BurstType | undefined;
  /** The bytes of a beat. */
  readonly size: number;
  readonly beats: number;
  /** The bytes of the lanes that each beat addresses, in the order of the beats. */
  readonly data: Uint8Array;
  /** One for each byte of `data`: whether it was written. All true for a read. */
  readonly strobes: readonly boolean[];
  /** The highest of any beat: 0 is OKAY, 1 EXOKAY, 2 SLVERR and 3 DECERR. */
  readonly response: number;
  readonly lock: number;
  readonly cache: number;
  readonly prot: number;
  readonly qos: number;
  readonly region: number;
  readonly user: Word;
  /** The clock edges at which its address passed, and its last part. */
  readonly requestTime: number;
  readonly time: number;
}

export interface AxiMonitorOptions extends BusMonitorOptions<Check> {
  readonly onTransfer?: (transfer: AxiTransfer) => void;
}

const EXOKAY = 1;
const MAX_EXCLUSIVE = { beats: 16, bytes: 128 };

interface Job {
  readonly request: AddressBeat;
  readonly burst: Burst;
  readonly requestTime: number;
  readonly data: number[];
  readonly strobes: boolean[];
  /** The beats of data that have passed. */
  done: number;
  /** Undefined until an answer has passed. */
  response: number | undefined;
  readonly order: {
    dataFirst: boolean;
    overlaps: boolean;
    overtakes: boolean;
    interleaves: boolean;
  };
}

interface MonitorLane extends Lane {
  /** The bursts whose address has passed, oldest first. */
  readonly jobs: Job[];
  /** Write data that has come before its address. */
  readonly beats: WriteBeat[];
  /** An answer that has passed before its address, while the check of that is off. */
  unmatched: AnswerBeat | undefined;
  latency: number;
}

/** Reports the bursts on an AXI4 port and checks them, from the pins alone. */
export class AxiMonitor extends BusMonitor<Check> {
  /** With the option `cover`. */
  readonly coverage: Collector<AxiSample> | undefined;
  private readonly lanes: readonly MonitorLane[];

  constructor(
    dut: object,
    prefix: string,
    clock: Clock,
    private readonly options: AxiMonitorOptions = {},
  ) {
    super(dut, prefix, clock, options, { options: ['onTransfer'], checks: CHECKS });
    const directions = axiPins(this.ports);
    this.lanes = directions.map((pins) => ({
      ...laneOf(pins, 'monitor', this.channel.bind(this)),
      jobs: [],
      beats: [],
      unmatched: undefined,
      latency: 0,
    }));
    this.coverage = this.covergroup('AXI4', (group) => coverBursts(group, directions));
    this.start(
      ...this.lanes.flatMap((lane) => [
        lane.request.valid,
        lane.writeData?.valid,
        lane.answer.valid,
      ]),
    );
  }

  protected override onReset(): void {
    for (const lane of this.lanes) {
      lane.jobs.length = lane.beats.length = lane.latency = 0;
      lane.unmatched = undefined;
    }
  }

  protected onEdge(): boolean {
    // A slave may serve one direction at a time, so only cycles count in which it serves neither.
    const isServing = this.lanes.some(
      ({ request, writeData, answer }) => answer.isValid || request.passes || writeData?.passes,
    );
    const isOwed = this.lanes.some(
      ({ writeData, jobs }) => writeData && !writeData.isValid && jobs.some(lacksData),
    );
    let isBusy = false;
    for (const lane of this.lanes) {
      const hasMoved = this.sample(lane);
      const owes = slaveOwes(lane);
      if (hasMoved) lane.latency = 0;
      if (owes && !isServing && !(isOwed && !lane.writeData)) {
        this.checkLatency(++lane.latency, `answer to a ${lane.pins.kind}`);
      }
      isBusy ||=
        hasMoved || owes || lane.request.isHeld || lane.answer.isHeld || !!lane.writeData?.isHeld;
    }
    return isBusy;
  }

  /** True if a beat passes. */
  private sample(lane: MonitorLane): boolean {
    const { request, writeData, answer, jobs, beats } = lane;
    if (answer.isValid && !answer.isHeld) this.checkOrder(lane, answer.read());
    if (request.isValid && !request.isHeld) this.checkRequest(lane, request.read());
    const tookAddress = request.watch();
    const tookData = writeData?.watch() === true;
    const tookAnswer = answer.watch();
    if (tookAddress) jobs.push(this.jobOf(lane, request.read()));
    if (tookData) beats.push(writeData.read());
    while (beats.length > 0) {
      const job = jobs.find(lacksData);
      if (job === undefined) break;
      this.takeWriteData(lane, job, beats.shift() as WriteBeat);
    }
    if (tookAddress && lane.unmatched) this.takeAnswer(lane, lane.unmatched);
    if (tookAnswer) this.takeAnswer(lane, answer.read());
    return tookAddress || tookData || tookAnswer;
  }

  private jobOf({ pins, jobs, beats }: MonitorLane, request: AddressBeat): Job {
    const order = {
      dataFirst: beats.length > 0,
      overlaps: jobs.length > 0,
      overtakes: false,
      interleaves: false,
    };
    const burst = burstOf(request, pins.lanes);
    const requestTime = this.sim.now;
    return {
      request,
      burst,
      requestTime,
      data: [],
      strobes: [],
      done: 0,
      response: undefined,
      order,
    };
  }

  private checkRequest({ pins }: MonitorLane, request: AddressBeat): void {
    const burst = burstOf(request, pins.lanes);
    const title = titleOf(pins, burst);
    for (const [check, what] of faultsOf(burst, pins.lanes))
      this.violate(check, `${title} ${what}`);
    const { cache = 0, lock } = request;
    if ((cache & 0b0010) === 0 && (cache & 0b1100) !== 0) {
      this.violate(
        'cache',
        `${title} has the reserved ${pins.request.payload.cache?.name} ${hex(cache)}`,
      );
    }
    if (lock !== 1) return;
    const bytes = burst.beats * burst.size;
    const fits = burst.beats <= MAX_EXCLUSIVE.beats && bytes <= MAX_EXCLUSIVE.bytes;
    if (!fits || !Number.isInteger(Math.log2(bytes)) || offsetIn(burst.address, bytes) !== 0) {
      const rule = 'an aligned power of two up to 128 bytes, in up to 16 beats';
      this.violate('exclusive', `${title} is exclusive and has ${bytes} bytes, not ${rule}`);
    }
  }

  /** An answer's VALID may rise only after an edge has taken all of its request. */
  private checkOrder(lane: MonitorLane, beat: AnswerBeat): void {
    const { pins, answer } = lane;
    const job = jobFor(lane, beat);
    if (job && (pins.kind === 'read' || !lacksData(job))) return;
    const id = pins.hasIds ? ` with the ID ${hex(beat.id as Word)}` : '';
    const request = job
      ? `the last data of ${titleOf(pins, job.burst)}`
      : `the address of a ${pins.kind}${id}`;
    this.violate('response-order', `${answer.valid.name} is high before ${request} was taken`);
  }

  private takeWriteData(lane: MonitorLane, job: Job, { data, strb, last }: WriteBeat): void {
    const { pins } = lane;
    const { strb: strobePin, last: lastPin } = (pins.writeData as NonNullable<AxiPins['writeData']>)
      .payload;
    const span = spanOf(job.burst, job.done, pins.lanes);
    const allowed = laneMask(span.lane, span.lane + span.length);
    if (strb !== undefined && (BigInt(strb) & ~BigInt(allowed)) !== 0n) {
      const where = `beat ${job.done + 1} of ${titleOf(pins, job.burst)}`;
      this.violate(
        'strobe',
        `${strobePin?.name} is ${hex(strb)} in ${where}, which has only the lanes ${hex(allowed)}`,
      );
    }
    this.takeData(pins, job, data, strb);
    this.checkLast(pins, job, lastPin, last);
    this.reportIfOver(lane, job);
  }

  private takeAnswer(lane: MonitorLane, beat: AnswerBeat): void {
    const { pins, jobs } = lane;
    const job = jobFor(lane, beat);
    lane.unmatched = job ? undefined : beat;
    if (job === undefined) return;
    const { data, last, resp = 0 } = beat;
    if (resp === EXOKAY && job.request.lock !== 1) {
      this.violate('exokay', `${titleOf(pins, job.burst)} is not exclusive, and got EXOKAY`);
    }
    job.response = Math.max(job.response ?? 0, resp);
    job.order.overtakes ||= job !== jobs[0];
    if (data !== undefined) {
      job.order.interleaves ||= jobs.some((other) => other !== job && other.done > 0);
      this.takeData(pins, job, data, undefined);
      this.checkLast(pins, job, pins.answer.payload.last, last);
    }
    this.reportIfOver(lane, job);
  }

  private takeData({ lanes }: AxiPins, job: Job, word: Word, strobe: Word | undefined): void {
    const { lane, length } = spanOf(job.burst, job.done++, lanes);
    const bytes = bytesOf(word, lanes);
    for (let at = lane; at < lane + length; at++) {
      job.data.push(bytes[at]);
      job.strobes.push(strobe === undefined || hasLane(strobe, at));
    }
  }

  private checkLast(
    pins: AxiPins,
    job: Job,
    pin: Probe | undefined,
    last: number | undefined,
  ): void {
    if (pin === undefined || last === (lacksData(job) ? 0 : 1)) return;
    const beat = `beat ${job.done} of the ${job.burst.beats} of ${titleOf(pins, job.burst)}`;
    this.violate('last', `${pin.name} is ${last ? 'high' : 'low'} in ${beat}`);
  }

  private reportIfOver({ pins, jobs }: MonitorLane, job: Job): void {
    const { request, burst, response, strobes, requestTime } = job;
    if (response === undefined || lacksData(job)) return;
    jobs.splice(jobs.indexOf(job), 1);
    const { id = 0, lock = 0, cache = 0, prot = 0, qos = 0, region = 0, user = 0 } = request;
    const { address, beats, size, type } = burst;
    const transfer: AxiTransfer = {
      ...{ kind: pins.kind, address, id, burst: type, size, beats },
      ...{ data: Uint8Array.from(job.data), strobes, response },
      ...{ lock, cache, prot, qos, region, user, requestTime, time: this.sim.now },
    };
    this.coverage?.sample({ ...transfer, ...job.order });
    this.options.onTransfer?.(transfer);
  }
}

function titleOf({ kind }: AxiPins, { address }: Burst): string {
  return `the ${kind} at ${hex(address)}`;
}

function lacksData({ done, burst }: Job): boolean {
  return done < burst.beats;
}

/** The oldest burst of the answer's ID that still needs one. */
function jobFor({ pins, jobs }: MonitorLane, { id }: AnswerBeat): Job | undefined {
  return jobs.find(
    ({ request, response }) =>
      (pins.kind === 'read' || response === undefined) &&
      (!pins.hasIds || asAddress(request.id as Word) === asAddress(id as Word)),
  );
}

/** The slave has what it needs to go on. It may wait for both a write's address and its data. */
function slaveOwes({ request, writeData, jobs, beats }: MonitorLane): boolean {
  if (writeData === undefined) return request.isHeld || jobs.length > 0;
  if (jobs.length > 0) return writeData.isHeld || !lacksData(jobs[0]);
  return request.isHeld && (writeData.isHeld || beats.length > 0);
}

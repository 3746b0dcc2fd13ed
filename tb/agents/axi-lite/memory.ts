import type { Clock, Offload } from '../../sim/index.js';
import { BusAgent, CREATE_OFFLOAD } from '../bus-agent.js';
import {
  BusMemory,
  MEMORY,
  type MemoryOptions,
  type MemorySlave,
  type Storage,
} from '../bus-memory.js';
import { byteLanes } from '../bus-ports.js';
import type { Kind } from '../bus-route.js';
import type { Channel } from '../channel.js';
import { type Address, asAddress, type Word } from '../words.js';
import { axiLitePins, type LanePins } from './pins.js';

export type AxiLiteMemoryOptions = MemoryOptions;

/** Requests that a channel takes ahead of their answers. */
const DEPTH = 4;

interface WriteBeat {
  readonly data: Word;
  readonly strobe?: number;
}

/** One direction, with the requests that it has taken and not yet answered. */
interface Lane {
  readonly kind: Kind;
  readonly pins: LanePins;
  readonly request: Channel<{ address: Word }>;
  readonly writeData: Channel<WriteBeat> | undefined;
  readonly answer: Channel<{ data?: Word }>;
  readonly addresses: Address[];
  readonly writes: WriteBeat[];
  /** The last that it has served since the kernel ran. */
  served: Address | undefined;
}

class AxiLiteSlave extends BusAgent implements MemorySlave {
  private readonly lanes: Lane[];

  constructor(
    dut: object,
    prefix: string,
    clock: Clock,
    options: MemoryOptions,
    private readonly storage: Storage,
  ) {
    super(dut, prefix, clock, options, { ...MEMORY, kind: 'an AxiLiteMemory' });
    const pins = axiLitePins(this.ports);
    // Reads come first, so one that is answered with a write still gets the old bytes.
    this.lanes = (['read', 'write'] as const).flatMap((kind) =>
      pins[kind] ? this.laneOf(kind, pins[kind]) : [],
    );
    const offload = this[CREATE_OFFLOAD](AxiLiteSlave.prototype.onEdge, true);
    if (offload && this.lanes.every(({ pins }) => fitsPages(pins))) this.offloadWords(offload);
    this.start(
      ...this.lanes.flatMap(({ request, writeData }) => [request.valid, writeData?.valid]),
    );
  }

  canFail(kind: Kind): boolean {
    return this.lanes.every((lane) => lane.kind !== kind || lane.pins.response);
  }

  protected override onReset(): void {
    for (const { addresses, writes } of this.lanes) addresses.length = writes.length = 0;
  }

  protected onEdge(): boolean {
    let isBusy = false;
    for (const lane of this.lanes) isBusy = this.advance(lane) || isBusy;
    return isBusy;
  }

  private laneOf(kind: Kind, pins: LanePins): Lane {
    const { addressChannel, dataChannel, answerChannel, address, data, strobe } = pins;
    return {
      kind,
      pins,
      request: this.channel('receiver', { ...addressChannel, payload: { address } }),
      writeData:
        dataChannel && this.channel('receiver', { ...dataChannel, payload: { data, strobe } }),
      answer: this.channel('sender', {
        ...answerChannel,
        payload: { data: dataChannel ? undefined : data },
      }),
      addresses: [],
      writes: [],
      served: undefined,
    };
  }

  /** False if nothing will happen until a VALID rises. */
  private advance(lane: Lane): boolean {
    const { request, writeData, answer, addresses, writes } = lane;
    answer.sent();
    if (request.passes) addresses.push(asAddress(request.read().address));
    if (writeData?.passes) writes.push(writeData.read());
    const isComplete = addresses.length > 0 && (!writeData || writes.length > 0);
    if (isComplete && answer.mayOffer()) this.serve(lane);

    request.setReady(addresses.length < DEPTH);
    writeData?.setReady(writes.length < DEPTH);
    return request.isValid || writeData?.isValid === true || isComplete || answer.isHeld;
  }

  /** The kernel answers from copies of the pages that have been used, while no request queues. */
  private offloadWords(offload: Offload): void {
    const { storage } = this;
    const ports = this.lanes.map((lane) => {
      const { addressChannel, dataChannel, answerChannel, address, data } = lane.pins;
      const requests = [offload.receiver({ ...addressChannel, payload: { data: address } })];
      if (dataChannel) requests.push(offload.receiver({ ...dataChannel, payload: { data } }));
      const answer = offload.sender({ ...answerChannel, payload: dataChannel ? {} : { data } });
      storage.useCache(
        offload.memoryPort([...requests, answer], lane.pins.strobe, lane.pins.response),
      );
      return { lane, answer };
    });
    offload.start({
      prepare: () => {
        if (this.reset.isAsserted || !storage.isPlain()) return false;
        for (const { lane, answer } of ports) {
          if (lane.addresses.length > 0 || lane.writes.length > 0) return false;
          answer.holdLast(lane.answer.isHeld);
          if (lane.served !== undefined) storage.cachePageOf(lane.served);
          lane.served = undefined;
        }
        return true;
      },
      catchUp: () => {
        for (const { lane, answer } of ports) lane.answer.isHeld = answer.isHeld;
        storage.writeBack();
      },
    });
  }

  private serve(lane: Lane): void {
    const { kind, pins, answer, addresses, writes } = lane;
    const { storage } = this;
    const lanes = byteLanes(pins.data);
    const address = addresses.shift() as Address;
    const write = writes.shift();
    lane.served = address;
    const response = storage.responseTo(kind, address);
    if (write && response === 0) storage.store(address, lanes, write.data, write.strobe);
    if (pins.response) pins.response.value = response;
    answer.offer({ data: !write && response === 0 ? storage.load(address, lanes) : 0 });
  }
}

/** No word straddles two pages. */
function fitsPages({ address, data }: LanePins): boolean {
  return address.width <= 64 && data.width >= 8 && Number.isInteger(Math.log2(data.width));
}

/** The slave for a design that is an AXI4-Lite master. */
export class AxiLiteMemory extends BusMemory {
  constructor(dut: object, prefix: string, clock: Clock, options: AxiLiteMemoryOptions = {}) {
    super(prefix, clock, options, (bytes) => new AxiLiteSlave(dut, prefix, clock, options, bytes));
  }
}

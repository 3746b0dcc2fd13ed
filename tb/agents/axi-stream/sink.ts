import { plural } from '../../base/text.js';
import { type Clock, type Offload, Queue } from '../../sim/index.js';
import { checkedCount } from '../agent.js';
import { BusAgent, CREATE_OFFLOAD } from '../bus-agent.js';
import type { MasterOptions } from '../bus-master.js';
import type { Channel } from '../channel.js';
import { laneMask } from '../words.js';
import { type AxiStreamFrame, FrameAssembler } from './frames.js';
import { type StreamBeat, type StreamPins, streamPins } from './pins.js';

export interface AxiStreamSinkOptions extends MasterOptions {
  /** Takes each frame, which then is not kept for `receive`. */
  readonly onFrame?: (frame: AxiStreamFrame) => void;
  /** With this many frames kept, TREADY stays low until one is received. No limit by default. */
  readonly capacity?: number;
}

/** Takes the frames that a design sends. A reset drops one that has not ended. */
export class AxiStreamSink extends BusAgent {
  private readonly pins: StreamPins;
  private readonly stream: Channel<StreamBeat>;
  private readonly assembler: FrameAssembler;
  private readonly frames = new Queue<AxiStreamFrame>();
  private readonly capacity: number;
  private isPaused = false;

  constructor(
    dut: object,
    prefix: string,
    clock: Clock,
    private readonly options: AxiStreamSinkOptions = {},
  ) {
    const known = ['stall', 'onFrame', 'capacity'];
    super(dut, prefix, clock, options, { kind: 'an AxiStreamSink', options: known });
    this.pins = streamPins(this.ports);
    this.stream = this.channel<StreamBeat>('receiver', this.pins);
    this.assembler = new FrameAssembler(this.pins);
    this.capacity = checkedCount('capacity', options.capacity ?? Infinity);
    if (this.capacity < Infinity) this.checkReady();
    const offload = this[CREATE_OFFLOAD](AxiStreamSink.prototype.onEdge, true);
    if (offload) this.#offloadBeats(offload);
    this.start(this.pins.valid);
  }

  /** The frames that have come and have not been received. */
  get size(): number {
    return this.frames.size;
  }

  /** The oldest frame that has not been received, when there is one. */
  receive(): Promise<AxiStreamFrame> {
    if (this.options.onFrame) throw new TypeError(`the frames of ${this.name} go to onFrame`);
    return this.frames.get(() => `a frame on ${this.name}, which needs ${this.need()}`);
  }

  /** Holds TREADY low until `resume`. */
  pause(): void {
    this.checkReady();
    this.isPaused = true;
    this.stream.setReady(false);
  }

  resume(): void {
    this.isPaused = false;
    this.wake();
  }

  protected onEdge(): boolean {
    const { stream, frames } = this;
    const frame = stream.passes && this.assembler.add(stream.read(), this.sim.now);
    if (frame && this.options.onFrame) this.options.onFrame(frame);
    else if (frame) frames.tryPut(frame);
    stream.setReady(this.#hasRoom);
    return stream.isValid;
  }

  protected override onReset(): void {
    this.assembler.clear();
  }

  get #hasRoom(): boolean {
    return !this.isPaused && (this.capacity === Infinity || this.frames.size < this.capacity);
  }

  /** The kernel takes whole beats that end no frame, and have the TID, TDEST and TUSER of the last. */
  #offloadBeats(offload: Offload): void {
    const { assembler, pins } = this;
    const channel = offload.receiver({ ...pins, payload: { ...pins.payload, strb: undefined } });
    const keep = laneMask(0, pins.payload.keep?.width ?? 0);
    const room = pins.payload.last ? Infinity : 0;
    offload.start({
      prepare: () => {
        const { id, dest, user } = assembler.latest;
        if (this.#hasRoom) channel.receive(room, { keep, id, dest, user });
        else channel.wait(false);
        return !this.reset.isAsserted;
      },
      catchUp: () => {
        if (channel.moved > 0) assembler.addMore(channel.received, channel.firstTime);
      },
    });
  }

  private need(): string {
    const { valid, payload } = this.pins;
    const { openBeats } = this.assembler;
    if (this.isPaused) return 'a call of resume';
    const end = `${payload.last?.name} after ${plural(openBeats, 'beat')}`;
    return this.obstacle() ?? (openBeats > 0 ? end : valid.name);
  }

  private checkReady(): void {
    if (!this.pins.ready) throw new TypeError(`${this.name} has no TREADY to hold back with`);
  }
}

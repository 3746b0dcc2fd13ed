import type { Alarm, Clock, OutputSignal } from '../../sim/index.js';
import { BusMonitor, type MonitorOptions, Payload } from '../bus-monitor.js';
import { addressOn, BusPorts, fullStrobe, type Word } from '../bus-ports.js';
import { axiLitePins, type Handshake, type LanePins } from './pins.js';

/** Stands for the VALID and READY of a direction that the port does not have. */
const LOW = { name: '', value: 0, onChange() {} } as unknown as OutputSignal;

class Channel {
  readonly valid: OutputSignal;
  readonly ready: OutputSignal;
  readonly payload: Payload;
  /** VALID has been seen, and READY has not yet. */
  isHeld = false;

  constructor(pins: Handshake | undefined, ...payload: (OutputSignal<Word> | undefined)[]) {
    this.valid = pins?.valid ?? LOW;
    this.ready = pins?.ready ?? LOW;
    this.payload = new Payload(payload);
  }

  hold(): void {
    if (!this.isHeld) this.payload.capture();
    this.isHeld = true;
  }
}

/** Reports the transfers on an AXI4-Lite port and checks its handshakes, from the pins alone. */
export class AxiLiteMonitor<Data extends Word = number> extends BusMonitor<Data> {
  private readonly aw: Channel;
  private readonly w: Channel;
  private readonly b: Channel;
  private readonly ar: Channel;
  private readonly r: Channel;
  private readonly channels: readonly Channel[];
  // Read only while a VALID of their direction is high.
  private readonly writePins: LanePins;
  private readonly readPins: LanePins;
  private readonly afterEdge: Alarm;
  // Requests that the slave has taken and not yet answered.
  private writeAddresses: number[] = [];
  private writeData: Word[] = [];
  private writeStrobes: number[] = [];
  private readAddresses: number[] = [];
  private readRequestTimes: number[] = [];
  private writeLatency = 0;
  private readLatency = 0;

  constructor(dut: object, prefix: string, clock: Clock, options: MonitorOptions<Data> = {}) {
    const ports = new BusPorts(dut, prefix);
    super(prefix, clock, options);
    const { write, read } = axiLitePins(ports);
    this.aw = new Channel(write?.addressChannel, write?.address, write?.prot);
    this.w = new Channel(write?.dataChannel, write?.data, write?.strobe);
    this.b = new Channel(write?.answerChannel, write?.response);
    this.ar = new Channel(read?.addressChannel, read?.address, read?.prot);
    this.r = new Channel(read?.answerChannel, read?.data, read?.response);
    this.channels = [this.aw, this.w, this.b, this.ar, this.r];
    this.writePins = write as LanePins;
    this.readPins = read as LanePins;
    const findAnswers = () => this.reset.isAsserted || this.findAnswers();
    this.afterEdge = clock.sim.alarm(findAnswers);
    for (const { valid } of [this.b, this.r]) valid.onChange((level) => level && findAnswers());
    this.start(
      this.channels.map(({ valid }) => valid),
      ports,
    );
  }

  protected forget(): void {
    for (const channel of this.channels) channel.isHeld = false;
    this.writeAddresses = [];
    this.writeData = [];
    this.writeStrobes = [];
    this.readAddresses = [];
    this.readRequestTimes = [];
    this.writeLatency = this.readLatency = 0;
  }

  protected sample(): boolean {
    const { aw, w, b, ar, r, writePins, readPins } = this;
    this.findAnswers();
    const answerShows = b.isHeld || r.isHeld;
    const tookWrite = this.handshake(b);
    const tookRead = this.handshake(r);
    const tookAddress = this.handshake(aw);
    const tookData = this.handshake(w);
    if (!ar.isHeld && ar.valid.value === 1) this.readRequestTimes.push(this.clock.sim.now);
    const tookReadAddress = this.handshake(ar);
    if (tookAddress) this.writeAddresses.push(addressOn(writePins.address));
    if (tookData) {
      this.writeData.push(writePins.data.value);
      this.writeStrobes.push(writePins.strobe?.value ?? fullStrobe(writePins.data));
    }
    if (tookReadAddress) this.readAddresses.push(addressOn(readPins.address));

    const owesWrite =
      (aw.isHeld || this.writeAddresses.length > 0) && (w.isHeld || this.writeData.length > 0);
    const owesRead = ar.isHeld || this.readAddresses.length > 0;
    // A slave may serve one access at a time, so time spent on showing an answer does not count.
    if (owesWrite && !answerShows) this.checkLatency(++this.writeLatency, 'write');
    if (owesRead && !answerShows) this.checkLatency(++this.readLatency, 'read');
    // The next answer may follow at this very edge, and then VALID does not change.
    if ((tookWrite && owesWrite) || (tookRead && owesRead)) this.afterEdge.set(this.clock.sim.now);
    return answerShows || owesWrite || owesRead || tookAddress || tookData || aw.isHeld || w.isHeld;
  }

  /** Checks a channel at a rising edge; true if its payload passes. */
  private handshake(channel: Channel): boolean {
    const { valid, ready } = channel;
    if (channel.isHeld) {
      const fault = valid.value === 0 ? `${valid.name} fell` : channel.payload.change();
      if (fault) throw this.violation(`${fault} before ${ready.name} was high`);
    } else if (valid.value === 0) {
      return false;
    }
    if (ready.value === 0) channel.hold();
    else channel.isHeld = false;
    return !channel.isHeld;
  }

  /** Reports the answers that are on the pins and have not been seen before. */
  private findAnswers(): void {
    const { b, r, writePins, readPins } = this;
    const time = this.clock.sim.now;
    if (!b.isHeld && b.valid.value === 1) {
      const address = this.writeAddresses.shift();
      const data = this.writeData.shift() as Data | undefined;
      if (address === undefined || data === undefined) {
        throw this.violation(
          `${b.valid.name} is high before a write's address and data were taken`,
        );
      }
      b.hold();
      this.writeLatency = 0;
      const strobe = this.writeStrobes.shift() as number;
      const response = writePins.response?.value ?? 0;
      this.options.onTransfer?.({ kind: 'write', address, data, strobe, response, time });
    }
    if (!r.isHeld && r.valid.value === 1) {
      const address = this.readAddresses.shift();
      if (address === undefined) {
        throw this.violation(`${r.valid.name} is high before a read's address was taken`);
      }
      r.hold();
      this.readLatency = 0;
      const data = readPins.data.value as Data;
      const response = readPins.response?.value ?? 0;
      const requestTime = this.readRequestTimes.shift();
      const strobe = fullStrobe(readPins.data);
      this.options.onTransfer?.({
        kind: 'read',
        address,
        data,
        strobe,
        response,
        time,
        requestTime,
      });
    }
  }
}

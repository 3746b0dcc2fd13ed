import type { Alarm, Clock, OutputSignal } from '../../sim/index.js';
import { BusMonitor, type MonitorOptions, Payload } from '../bus-monitor.js';
import { BusPorts } from '../bus-ports.js';

class Channel {
  readonly valid: OutputSignal;
  readonly ready: OutputSignal;
  readonly payload: Payload;
  /** VALID has been seen, and READY has not yet. */
  isHeld = false;

  constructor(ports: BusPorts, name: string, payload: string[]) {
    this.valid = ports.required(`${name}valid`);
    this.ready = ports.required(`${name}ready`);
    this.payload = new Payload(ports.present(...payload.map((field) => name + field)));
  }

  hold(): void {
    if (!this.isHeld) this.payload.capture();
    this.isHeld = true;
  }
}

/** Reports the transfers on an AXI4-Lite port and checks its handshakes, from the pins alone. */
export class AxiLiteMonitor extends BusMonitor {
  private readonly aw: Channel;
  private readonly w: Channel;
  private readonly b: Channel;
  private readonly ar: Channel;
  private readonly r: Channel;
  private readonly channels: readonly Channel[];
  private readonly pins: Record<'awaddr' | 'wdata' | 'araddr' | 'rdata', OutputSignal> &
    Record<'wstrb' | 'bresp' | 'rresp', OutputSignal | undefined>;
  private readonly afterEdge: Alarm;
  // Requests that the slave has taken and not yet answered.
  private writeAddresses: number[] = [];
  private writeData: number[] = [];
  private writeStrobes: number[] = [];
  private readAddresses: number[] = [];
  private readRequestTimes: number[] = [];
  private writeLatency = 0;
  private readLatency = 0;

  constructor(dut: object, prefix: string, clock: Clock, options: MonitorOptions = {}) {
    super(prefix, clock, options);
    const ports = new BusPorts(dut, prefix);
    this.aw = new Channel(ports, 'aw', ['addr', 'prot']);
    this.w = new Channel(ports, 'w', ['data', 'strb']);
    this.b = new Channel(ports, 'b', ['resp']);
    this.ar = new Channel(ports, 'ar', ['addr', 'prot']);
    this.r = new Channel(ports, 'r', ['data', 'resp']);
    this.channels = [this.aw, this.w, this.b, this.ar, this.r];
    this.pins = {
      awaddr: ports.required('awaddr'),
      wdata: ports.required('wdata'),
      araddr: ports.required('araddr'),
      rdata: ports.required('rdata'),
      wstrb: ports.optional('wstrb'),
      bresp: ports.optional('bresp'),
      rresp: ports.optional('rresp'),
    };
    const findAnswers = () => this.reset.isAsserted || this.findAnswers();
    this.afterEdge = clock.sim.alarm(findAnswers);
    for (const { valid } of [this.b, this.r]) valid.onChange((level) => level && findAnswers());
    this.start(this.channels.map(({ valid }) => valid));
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
    const { aw, w, b, ar, r, pins } = this;
    this.findAnswers();
    const answerShows = b.isHeld || r.isHeld;
    const tookWrite = this.handshake(b);
    const tookRead = this.handshake(r);
    const tookAddress = this.handshake(aw);
    const tookData = this.handshake(w);
    if (!ar.isHeld && ar.valid.value === 1) this.readRequestTimes.push(this.clock.sim.now);
    const tookReadAddress = this.handshake(ar);
    if (tookAddress) this.writeAddresses.push(pins.awaddr.value);
    if (tookData) {
      this.writeData.push(pins.wdata.value);
      this.writeStrobes.push(pins.wstrb?.value ?? 0xf);
    }
    if (tookReadAddress) this.readAddresses.push(pins.araddr.value);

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
    const { b, r, pins } = this;
    const time = this.clock.sim.now;
    if (!b.isHeld && b.valid.value === 1) {
      const address = this.writeAddresses.shift();
      const data = this.writeData.shift();
      if (address === undefined || data === undefined) {
        throw this.violation(
          `${b.valid.name} is high before a write's address and data were taken`,
        );
      }
      b.hold();
      this.writeLatency = 0;
      const strobe = this.writeStrobes.shift() as number;
      const response = pins.bresp?.value ?? 0;
      this.options.onTransfer?.({ kind: 'write', address, data, strobe, response, time });
    }
    if (!r.isHeld && r.valid.value === 1) {
      const address = this.readAddresses.shift();
      if (address === undefined) {
        throw this.violation(`${r.valid.name} is high before a read's address was taken`);
      }
      r.hold();
      this.readLatency = 0;
      const data = pins.rdata.value;
      const response = pins.rresp?.value ?? 0;
      const requestTime = this.readRequestTimes.shift();
      const strobe = 0xf;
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

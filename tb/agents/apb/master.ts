import { type Clock, Fifo } from '../../sim/index.js';
import { BusMaster, type MasterOptions } from '../bus-master.js';
import { BusPorts } from '../bus-ports.js';
import type { Kind, Request, RequestPorts } from '../bus-request.js';
import { type ApbPins, apbPins } from './pins.js';

/** Drives an APB slave, one transfer at a time. Stalls are idle cycles between transfers. */
export class ApbMaster extends BusMaster {
  private readonly pins: ApbPins;
  private readonly ports: Record<Kind, RequestPorts>;
  private readonly queue = new Fifo<Request>();
  private phase: 'idle' | 'setup' | 'access' = 'idle';

  constructor(dut: object, prefix: string, clock: Clock, options: MasterOptions = {}) {
    const ports = new BusPorts(dut, prefix);
    super(prefix, clock, options);
    this.pins = apbPins(ports);
    const { address, prot, readData, writeData, strobe } = this.pins;
    this.ports = {
      read: { address, prot, data: readData, strobe: undefined },
      write: { address, prot, data: writeData, strobe },
    };
    this.withdraw();
    this.followReset(options, ports);
  }

  protected portsFor(kind: Kind): RequestPorts {
    return this.ports[kind];
  }

  protected queueFor(): Fifo<Request> {
    return this.queue;
  }

  protected begin(): void {
    if (this.stalls.draw()) return;
    const { pins } = this;
    const request = this.queue.first as Request;
    this.phase = 'setup';
    pins.select.value = 1;
    pins.write.value = request.kind === 'write' ? 1 : 0;
    if (pins.strobe) pins.strobe.value = 0;
    request.driveAddress(this.ports[request.kind]);
    if (request.kind === 'write') request.driveData(this.ports.write);
  }

  protected advance(): boolean {
    const { pins, queue } = this;
    // The pin decides, since a callback may have begun the transfer at this very edge.
    if (this.phase === 'setup' && pins.select.value === 1) {
      (queue.first as Request).hasBegun = true;
      this.phase = 'access';
      pins.enable.value = 1;
    } else if (this.phase === 'access' && pins.ready?.value !== 0) {
      this.complete(queue, pins.readData.value, pins.error?.value ?? 0, 'an error response');
      this.withdraw();
      this.stalls.scramble(pins.address);
      this.stalls.scramble(pins.writeData);
    }
    if (this.phase === 'idle' && queue.length > 0) this.begin();
    return queue.length > 0;
  }

  protected withdraw(): void {
    this.phase = 'idle';
    this.pins.select.value = 0;
    this.pins.enable.value = 0;
  }

  protected awaited(): string {
    return this.pins.ready?.name ?? 'a clock edge';
  }
}

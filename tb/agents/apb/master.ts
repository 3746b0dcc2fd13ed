import type { Clock } from '../../sim/index.js';
import { BusMaster, type MasterOptions, type Request, type RequestPorts } from '../bus-master.js';
import { type ApbPins, apbPins } from './pins.js';

/** Drives an APB slave, one transfer at a time. Stalls are idle cycles between transfers. */
export class ApbMaster extends BusMaster {
  private readonly pins: ApbPins;
  private readonly ports: Record<Request['kind'], RequestPorts>;
  private readonly queue: Request[] = [];
  private phase: 'idle' | 'setup' | 'access' = 'idle';

  constructor(dut: object, prefix: string, clock: Clock, options: MasterOptions = {}) {
    super(prefix, clock, options);
    this.pins = apbPins(dut, prefix);
    const { address, prot, writeData, strobe } = this.pins;
    this.ports = { read: { address, prot }, write: { address, prot, data: writeData, strobe } };
    this.withdraw();
    this.followReset(options.reset);
  }

  protected portsFor(kind: Request['kind']): RequestPorts {
    return this.ports[kind];
  }

  protected queueFor(): Request[] {
    return this.queue;
  }

  protected begin(): void {
    if (this.stalls()) return;
    const { pins } = this;
    const request = this.queue[0];
    this.phase = 'setup';
    pins.select.value = 1;
    pins.write.value = request.kind === 'write' ? 1 : 0;
    if (pins.strobe) pins.strobe.value = 0;
    this.driveAddress(request);
    this.driveData(request);
  }

  protected advance(): boolean {
    const { pins, queue } = this;
    // The pin decides, since a callback may have begun the transfer at this very edge.
    if (this.phase === 'setup' && pins.select.value === 1) {
      queue[0].hasBegun = true;
      this.phase = 'access';
      pins.enable.value = 1;
    } else if (this.phase === 'access' && pins.ready?.value !== 0) {
      this.complete(queue, pins.readData.value, pins.error?.value ?? 0, 'an error response');
      this.withdraw();
      this.scramble(pins.address);
      this.scramble(pins.writeData);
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

import type { Alarm, Clock } from '../../sim/index.js';
import { BusMonitor, type BusTransfer, type MonitorOptions, Payload } from '../bus-monitor.js';
import { addressOn, BusPorts, fullStrobe, type Word } from '../bus-ports.js';
import { type ApbPins, apbPins } from './pins.js';

/** Reports the transfers on an APB port and checks their phases, from the pins alone. */
export class ApbMonitor<Data extends Word = number> extends BusMonitor<Data> {
  private readonly pins: ApbPins;
  private readonly control: Payload;
  private readonly writeData: Payload;
  private readonly afterEdge: Alarm;
  private completed: BusTransfer<Data> | undefined;
  /** Edges since the setup phase; 0 when no transfer is under way. */
  private cycles = 0;
  private setupTime = 0;

  constructor(dut: object, prefix: string, clock: Clock, options: MonitorOptions<Data> = {}) {
    const ports = new BusPorts(dut, prefix);
    super(prefix, clock, options);
    this.pins = apbPins(ports);
    const { address, write, prot, strobe, writeData, select } = this.pins;
    this.control = new Payload([address, write, prot, strobe]);
    this.writeData = new Payload([writeData]);
    this.afterEdge = clock.sim.alarm(() =>
      options.onTransfer?.(this.completed as BusTransfer<Data>),
    );
    this.start([select], ports);
  }

  protected forget(): void {
    this.cycles = 0;
  }

  protected sample(): boolean {
    const { select, enable } = this.pins;
    if (this.cycles > 0) this.sampleAccess();
    else if (select.value === 0) return false;
    else if (enable.value === 1) throw this.violation(`${enable.name} is high in a setup phase`);
    else {
      this.control.capture();
      this.writeData.capture();
      this.cycles = 1;
      this.setupTime = this.clock.sim.now;
    }
    return true;
  }

  private sampleAccess(): void {
    const { pins } = this;
    const isWrite = pins.write.value === 1;
    const kind = isWrite ? 'write' : 'read';
    const low = pins.select.value === 0 ? pins.select : pins.enable.value === 0 && pins.enable;
    if (low) throw this.violation(`${low.name} is low in an access phase`);
    const change = this.control.change() ?? (isWrite && this.writeData.change());
    if (change) throw this.violation(`${change} during a transfer`);
    if (pins.ready?.value === 0) {
      this.checkLatency(++this.cycles, kind);
      return;
    }
    this.cycles = 0;
    this.completed = {
      kind,
      address: addressOn(pins.address),
      data: (isWrite ? pins.writeData : pins.readData).value as Data,
      strobe: (isWrite ? pins.strobe?.value : undefined) ?? fullStrobe(pins.writeData),
      response: pins.error?.value ?? 0,
      time: this.clock.sim.now,
      requestTime: isWrite ? undefined : this.setupTime,
    };
    this.afterEdge.set(this.completed.time);
  }
}

import { ADDRESS_SPACE, locate } from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { maskOf } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import type { HostTransfer } from '../../agents/host-port.js';
import { coverageSampleOf } from '../../coverage/covergroup/index.js';
import type { CoverageSample } from '../../coverage/types.js';
import type { Clock, OutputSignal } from '../../sim/index.js';
import type { CoreBench } from '../bench.js';
import type { EngineStep, Scoreboard } from '../scoreboard/index.js';
import { EngineSampler } from './engine-sampler.js';
import { type Collectors, collectorsFor } from './groups.js';
import { watchApb, watchAxi } from './handshakes.js';
import type { LineGap } from './interrupts.js';
import type { Stop } from './modes.js';
import { ReadSampler } from './read-sampler.js';
import { RequestSampler } from './request-sampler.js';

const SRR = REG.SRR.fields;
const WORD_ADDRESS = ADDRESS_SPACE - 4;

function megahertz({ grid }: Clock): number {
  return Math.round(1e12 / grid.period) / 1e6;
}

/** The functional coverage of one core in one simulation. It hears each thing after the scoreboard. */
export class CoreCoverage {
  private readonly parameters: CoreParameters;
  private readonly scoreboard: Scoreboard;
  private readonly collectors: Collectors;
  private readonly engine: EngineSampler;
  private readonly requests: RequestSampler;
  private readonly reads: ReadSampler;
  private readonly registers: ReadonlySet<number>;
  private enabled = false;
  /** The last write that can have lowered the interrupt line, unless a reset has come since. */
  private acknowledgement: LineGap['write'] | undefined;

  constructor({ dut, parameters, hostClock, canClock, scoreboard }: CoreBench) {
    const collectors = collectorsFor(parameters);
    const clocks = { hostClockMHz: megahertz(hostClock), canClockMHz: megahertz(canClock) };
    const present = Object.values(REG).filter((register) => maskOf(register, parameters) !== 0);
    this.parameters = parameters;
    this.scoreboard = scoreboard;
    this.collectors = collectors;
    this.engine = new EngineSampler(collectors, clocks);
    this.requests = new RequestSampler(collectors, scoreboard, parameters.NUM_OF_TX_BUF);
    this.reads = new ReadSampler(collectors, scoreboard, parameters, dut.ip2bus_intrevent);
    this.registers = new Set(present.map(({ offset }) => offset));
    if (collectors.axi) watchAxi(dut, hostClock, collectors.axi.sample);
    if (collectors.apb) watchApb(dut, hostClock, collectors.apb.sample);
    this.watchLine(dut.ip2bus_intrevent, hostClock);
  }

  step(step: EngineStep): void {
    this.engine.step(step);
    this.requests.step(step);
  }

  hardReset(): void {
    // While the engine's history is open, its latest steps have not been heard.
    if (this.scoreboard.enginePlace === undefined) this.enabled = false;
    this.stop('hard reset');
  }

  hostTransfer({ kind, address: byteAddress, data, time }: HostTransfer): void {
    const address = byteAddress & WORD_ADDRESS;
    const isRegister = this.registers.has(address);
    const location = isRegister ? undefined : locate(address, this.parameters);
    const target = isRegister ? 'register' : (location?.area.title ?? 'reserved');
    this.collectors.access.sample({ kind, target, enabled: this.enabled });
    if (kind === 'write') this.write(address, data, time);
    else if (location) this.reads.readMemory(location, data);
    else if (address === REG.TRR.offset) this.requests.keep(data);
    else this.reads.readRegister(address, data);
  }

  sample(): CoverageSample {
    return coverageSampleOf(Object.values(this.collectors).filter((it) => it !== undefined));
  }

  private watchLine(line: OutputSignal, { grid, sim }: Clock): void {
    let [write, fall] = [this.acknowledgement, 0];
    line.onChange((level) => {
      const edge = grid.riseAfter(sim.now);
      if (level === 0) [write, fall] = [this.acknowledgement, edge];
      else if (write) this.collectors.line.sample({ write, clocks: edge - fall });
    });
  }

  private write(address: number, data: number, time: number): void {
    if (address === REG.ICR.offset) this.acknowledgement = 'ICR';
    else if (address === REG.IER.offset) this.acknowledgement = 'IER';
    if (address === REG.SRR.offset) {
      if (data & SRR.SRST.mask) this.stop('soft reset');
      else if (data & SRR.CEN.mask) this.start();
      else this.stop('CEN = 0');
    } else if (address === REG.TRR.offset) {
      this.requests.request(data);
    } else if (address === REG.TCR.offset) {
      const doing = this.enabled ? this.engine.occupation : 'Configuration mode';
      this.requests.cancel(data, time, doing);
    } else {
      this.reads.writeRegister(address, data);
    }
  }

  private start(): void {
    if (!this.enabled) this.engine.start();
    this.enabled = true;
  }

  private stop(cause: Stop['cause']): void {
    if (this.enabled) this.collectors.stop.sample({ cause, occupation: this.engine.occupation });
    if (cause !== 'CEN = 0') this.requests.keep(0);
    this.acknowledgement = cause === 'CEN = 0' ? cause : undefined;
    this.enabled = false;
    this.reads.forget();
  }
}

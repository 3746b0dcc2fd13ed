import { ADDRESS_SPACE } from '../../../model/canfd/memory-map.js';
import { hasFifos } from '../../../model/canfd/parameters.js';
import { ESTAT, REG } from '../../../model/canfd/registers.js';
import type { Alarm, Random, Subscription } from '../../sim/index.js';
import type { CoreBench } from '../bench.js';
import { ALL_FLAGS, type CanFdDriver, type ModeBits } from '../driver.js';
import type { TrafficMix } from './traffic-mix.js';

const REGISTERS = Object.values(REG);

/** Erratic but legal firmware: it sends, cancels, serves interrupts late or early, and looks around. */
export class RandomFirmware {
  private readonly driver: CanFdDriver;
  private readonly alarm: Alarm;
  private readonly subscription: Subscription;
  private wake: () => void = () => {};
  /** How many buffers it likes to keep pending. */
  private readonly backlog: number;
  /** The chance that it empties the FIFOs when it could. */
  private readonly diligence: number;
  /** That of the current step. */
  private random: Random;

  constructor(
    private readonly bench: CoreBench,
    private readonly origin: Random,
    private readonly mix: TrafficMix,
    private readonly mode: ModeBits,
  ) {
    this.driver = bench.driver;
    this.random = origin;
    this.backlog = origin.pick([1, 2, 4, bench.parameters.NUM_OF_TX_BUF]);
    this.diligence = origin.pick([1, 1, 0.3, 0]);
    this.alarm = bench.sim.alarm(() => this.wake());
    this.subscription = bench.dut.ip2bus_intrevent.onChange((level) => {
      if (level === 1) this.wake();
    });
  }

  async run(steps: Iterable<number>): Promise<void> {
    await this.chooseInterrupts();
    for (const step of steps) {
      this.random = this.origin.fork(`step ${step}`);
      if (this.bench.dut.ip2bus_intrevent.value === 1 || this.random.chance(0.2))
        await this.serve();
      await this.act();
      await this.doze(this.random.int(1, 100) * this.bench.bitTime);
    }
    this.subscription.cancel();
    this.alarm.cancel();
  }

  private doze(duration: number): Promise<void> {
    const { sim } = this.bench;
    this.alarm.set(sim.now + Math.round(duration));
    return sim.wait('an interrupt, or the next thing to do', (resolve) => {
      this.wake = () => {
        this.wake = () => {};
        resolve();
      };
    });
  }

  private act(): Promise<unknown> {
    const { random, driver } = this;
    return random.weighted<() => Promise<unknown>>([
      [40, () => this.request()],
      [4, () => this.cancel()],
      [20, () => driver.readWord(random.pick(REGISTERS))],
      [6, () => driver.host.read32(4 * random.int(0, ADDRESS_SPACE / 4 - 1))],
      [6, () => this.recoverIfBusOff()],
      [2, () => this.chooseInterrupts()],
      [2, () => driver.write(REG.TSR, { CTS: 1 })],
      [2, () => driver.write(REG.MSR, { ...this.mode, SLEEP: random.int(0, 1) })],
    ])();
  }

  private async serve(): Promise<void> {
    const { driver, random } = this;
    const flags = await driver.takeInterrupts();
    if (flags.ERROR) {
      await driver.takeErrors();
      await driver.readWord(REG.ECR);
    }
    if (flags.ERROR || flags.ARBLST || flags.PEE) await this.recoverIfBusOff();
    if (flags.TXOK) await driver.readWord(REG.TRR);
    if (!random.chance(this.diligence)) return;
    await driver.receiveAll();
    while (await driver.takeEvent());
  }

  private async request(): Promise<void> {
    const { driver, random } = this;
    const free = await driver.freeBuffers();
    const room = this.backlog - (driver.parameters.NUM_OF_TX_BUF - free.length);
    if (room <= 0) return;
    const buffers = random.shuffle(free).slice(0, random.int(1, Math.min(room, 4)));
    for (const buffer of buffers) {
      const marker = random.chance(0.5) ? random.int(0, 255) : undefined;
      await driver.load(buffer, this.mix.frame(random), { marker });
    }
    await driver.request(...buffers);
  }

  private async cancel(): Promise<void> {
    await this.driver.writeWord(REG.TCR, this.random.uint32());
    await this.driver.readWord(REG.TCR);
  }

  private async recoverIfBusOff(): Promise<void> {
    const status = await this.driver.read(REG.SR);
    if (status.ESTAT === ESTAT['bus-off']) await this.driver.write(REG.MSR, { SBR: 1 });
  }

  private async chooseInterrupts(): Promise<void> {
    const { driver, random } = this;
    await driver.writeWord(REG.IER, random.chance(0.5) ? ALL_FLAGS : random.uint32());
    const mailboxEnables = hasFifos(driver.parameters) ? [] : [REG.IERBF0, REG.IERBF1];
    for (const register of [REG.IETRS, REG.IETCS, ...mailboxEnables]) {
      await driver.writeWord(register, random.uint32());
    }
  }
}

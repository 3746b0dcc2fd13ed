import { hex, type Register } from '../../../../model/canfd/register-access.js';
import { REG } from '../../../../model/canfd/registers.js';
import { us } from '../../../sim/index.js';
import type { CoreBench } from '../../bench.js';
import type { ScenarioContext } from '../../scenario.js';

/** A register, or a byte address. */
export type Target = Register | number;

export const ALL_BITS = 0xffffffff;
/** For a DLC word, whose timestamp only the scoreboard knows. */
export const BUT_TIMESTAMP = 0xffff0000;
const BUT_COUNTER_WRAP = ~REG.ISR.fields.TSCNT_OFLW.mask;
/** Two for the core, and one to see the result. */
const LINE_CYCLES = 3;

const addressOf = (target: Target): number => (typeof target === 'number' ? target : target.offset);
const nameOf = (target: Target): string =>
  typeof target === 'number' ? `the word at ${hex(target, 4)}` : target.name;

/** Host accesses in whole words, with the values that a scenario expects of them. */
export class CheckedHost {
  constructor(
    readonly bench: CoreBench,
    private readonly check: ScenarioContext['expect'],
  ) {}

  read(target: Target): Promise<number> {
    return this.bench.driver.host.read32(addressOf(target));
  }

  write(target: Target, word: number): Promise<void> {
    return this.bench.driver.host.write32(addressOf(target), word >>> 0);
  }

  async writeWords(address: number, words: readonly number[]): Promise<void> {
    for (const [index, word] of words.entries()) await this.write(address + 4 * index, word);
  }

  /** Reads once, compares the bits of the mask, and gives the whole word. */
  async expect(target: Target, expected: number, mask = ALL_BITS): Promise<number> {
    const word = await this.read(target);
    if (((word ^ expected) & mask) !== 0) {
      const bits = mask >>> 0 === ALL_BITS ? '' : `, bits ${hex(mask)}`;
      this.check(nameOf(target) + bits, hex(word & mask), hex(expected & mask));
    }
    return word;
  }

  async expectWords(address: number, words: readonly number[]): Promise<void> {
    for (const [index, word] of words.entries()) await this.expect(address + 4 * index, word);
  }

  /** The ID word, the DLC word but for its timestamp, and the data of an RX element or TX event. */
  async expectElement(address: number, [id, dlc, ...data]: readonly number[]): Promise<void> {
    await this.expect(address, id);
    await this.expect(address + 4, dlc, BUT_TIMESTAMP);
    await this.expectWords(address + 8, data);
  }

  /** All of ISR but TSCNT_OFLW, which sets in any long run. */
  expectFlags(expected: number): Promise<number> {
    return this.expect(REG.ISR, expected, BUT_COUNTER_WRAP);
  }

  async expectLine(level: 0 | 1, when: string): Promise<void> {
    await this.bench.hostClock.cycles(LINE_CYCLES);
    this.check(`the interrupt line ${when}`, this.bench.dut.ip2bus_intrevent.value, level);
  }

  /** Reads until the bits of the mask have this value. */
  async poll(target: Target, mask: number, value: number, pause = us(1)): Promise<void> {
    while ((((await this.read(target)) ^ value) & mask) !== 0) {
      if (pause > 0) await this.bench.sim.timer(pause);
    }
  }
}

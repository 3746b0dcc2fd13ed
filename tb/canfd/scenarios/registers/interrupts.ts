import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import { ms } from '../../../sim/index.js';
import { flagMask } from '../../driver.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { Rig } from '../rig/rig.js';
import { CAUSES, type Cause } from './interrupt-causes.js';
import { createRaceRig, runRace } from './race.js';

function flagScenario(flag: InterruptFlag, cause: Cause): Scenario {
  const { when, needs, disableClears = true, provoke, relieve } = cause;
  const bit = flagMask(flag);
  const ends = `ICR${relieve ? ' once that has ended' : ''}, ${disableClears ? 'CEN = 0' : 'not CEN = 0'}`;
  return {
    name: `interrupt-${flag.toLowerCase().replace('_', '-')}`,
    claim: `${flag} sets when ${when}, drives the line while enabled, and clears by reset, ${ends}`,
    needs,
    timeout: ms(300),
    async run(context) {
      const rig = await Rig.create(context);
      const { bench, driver, host, partner, random } = rig;
      const expectFlag = (isSet: boolean) => host.expect(REG.ISR, isSet ? bit : 0, bit);
      const raise = async (enables: number): Promise<void> => {
        await driver.softReset();
        await host.write(REG.IER, enables);
        await expectFlag(false);
        await provoke(rig);
        await partner.idle();
        await bench.settle();
        await expectFlag(true);
      };

      await raise(0);
      await host.write(REG.IER, ~(await host.read(REG.ISR)));
      await host.expectLine(0, 'with only clear flags enabled');
      await host.write(REG.IER, bit);
      await host.expectLine(1, 'with the flag enabled after it has set');
      await host.write(REG.IER, 0);
      await host.expectLine(0, 'with the flag disabled again');
      await host.write(REG.IER, bit);
      await host.write(REG.ICR, ~bit);
      await expectFlag(true);
      if (relieve) {
        await host.write(REG.ICR, bit);
        await expectFlag(true);
        await relieve(rig);
        await expectFlag(true);
      }
      await host.write(REG.ICR, bit);
      await host.expectLine(0, 'after ICR');
      await expectFlag(false);

      await raise(bit);
      await host.expectLine(1, 'with the flag enabled before it has set');
      // Otherwise a level flag would set again, and hide that it was cleared.
      await relieve?.(rig);
      await driver.stop();
      await expectFlag(!disableClears);
      await host.expectLine(disableClears ? 0 : 1, 'after CEN = 0');

      // Any reset clears CEN, so it can only be told apart on the flags that outlast that.
      await (random.chance(0.5) ? driver.softReset() : bench.hardReset());
      await host.expect(REG.ISR, 0);
      await host.expectLine(0, 'after a reset');
    },
  };
}

const severalFlags: Scenario = {
  name: 'interrupt-several-flags',
  claim:
    'The line dips each time that one of several enabled flags is cleared or disabled, and falls with the last',
  async run(context) {
    const rig = await Rig.create(context);
    const { driver, host, random, expect } = rig;
    const flags = random.shuffle<InterruptFlag>(['TXOK', 'TXRRS', 'RXOK', 'SLP', 'WKUP']);
    const levels = rig.watchLine();
    await driver.enableInterrupts(...flags);
    await driver.write(REG.IETRS, { ERRS: 1 });
    await CAUSES.WKUP.provoke(rig);
    await driver.send(rig.shortFrame());
    await host.expectFlags(0x00002c12);

    while (flags.length > 0) {
      await host.expectLine(1, `with ${flags.join(', ')} left`);
      const flag = flags.pop() as InterruptFlag;
      if (random.chance(0.5)) await host.write(REG.ICR, flagMask(flag));
      else await driver.enableInterrupts(...flags);
    }
    await host.expectLine(0, 'with no flag left');
    expect('the changes of the line', levels, [1, 0, 1, 0, 1, 0, 1, 0, 1, 0]);
  },
};

const dips: Scenario = {
  name: 'interrupt-dips',
  claim:
    'ICR, IER and CEN = 0 lower the line for one clock if they acknowledge a pending flag, ' +
    'a level flag that stays set included, and not otherwise',
  async run(context) {
    const rig = await Rig.create(context);
    const { bench, driver, host, expect } = rig;
    const levels = rig.watchLine();
    await driver.write(REG.IETRS, { ERRS: 1 });
    await CAUSES.TXEWMFLL.provoke(rig);
    await driver.enableInterrupts('TXOK', 'TXEWMFLL', 'ERROR');
    await host.expectLine(1, 'with two flags pending');

    const clear = (flag: InterruptFlag) => () => host.write(REG.ICR, flagMask(flag));
    const enable =
      (...flags: InterruptFlag[]) =>
      () =>
        driver.enableInterrupts(...flags);
    for (const [what, write, isDip] of [
      ['ICR of a flag that is not enabled', clear('TXRRS'), false],
      ['ICR of a flag that is not set', clear('ERROR'), false],
      ['IER without a flag that is not set', enable('TXOK', 'TXEWMFLL'), false],
      ['ICR of a level flag whose condition holds', clear('TXEWMFLL'), true],
      ['IER with one flag of the two', enable('TXOK'), true],
      ['IER with the other in its place', enable('TXEWMFLL'), true],
      ['IER with both', enable('TXOK', 'TXEWMFLL'), false],
      ['CEN = 1', () => driver.write(REG.SRR, { CEN: 1 }), false],
      ['CEN = 0, which clears one flag', () => driver.stop(), true],
      ['CEN = 0 again', () => driver.stop(), false],
    ] as const) {
      levels.length = 0;
      await write();
      await bench.hostClock.cycles(4);
      expect(`the changes of the line after ${what}`, levels, isDip ? [0, 1] : []);
    }
  },
};

/** Six dominant bits are a stuff error, whose flag and delimiter follow. */
function stuffError({ bench }: Rig): Promise<void> {
  bench.bus.force(0, 6 * bench.bitTime);
  return bench.bits(6 + 6 + 8);
}

/** Races an ICR write against an error. `check` gets the line's changes, and the flag afterwards. */
async function raceClear(
  context: ScenarioContext,
  prepare: (rig: Rig) => Promise<unknown>,
  check: (levels: readonly number[], flag: number) => void,
): Promise<void> {
  const rig = await createRaceRig(context);
  const { bench, driver, host } = rig;
  const levels = rig.watchLine();
  await bench.start();
  await driver.enableInterrupts('ERROR');
  await runRace(rig, {
    async prepare() {
      await prepare(rig);
      levels.length = 0;
    },
    stimulus: () => stuffError(rig),
    access: () => host.write(REG.ICR, flagMask('ERROR')),
    async outcome() {
      const { ERROR } = await driver.read(REG.ISR);
      check(levels, ERROR);
      return ERROR;
    },
    early: 1,
    late: 0,
  });
}

const dipRace: Scenario = {
  name: 'interrupt-dip-race',
  claim: 'A pending flag that sets again in any cycle around its ICR write gives a new rising edge',
  run(context) {
    const setFlag = (rig: Rig) => stuffError(rig).then(() => rig.bench.settle());
    return raceClear(context, setFlag, (levels, flag) => {
      context.expect('the changes of the line', levels, flag ? [0, 1] : [0]);
    });
  },
};

const clearRace: Scenario = {
  name: 'interrupt-clear-race',
  claim: 'A flag that sets in the very cycle of its ICR write is not lost',
  run(context) {
    const clearFlag = ({ driver }: Rig) => driver.takeInterrupts();
    return raceClear(context, clearFlag, (levels) => {
      context.expect('how often the line rose', levels.filter((level) => level === 1).length, 1);
    });
  },
};

export const INTERRUPT_SCENARIOS = [
  ...Object.entries(CAUSES).map(([flag, cause]) => flagScenario(flag as InterruptFlag, cause)),
  severalFlags,
  dips,
  clearRace,
  dipRace,
];

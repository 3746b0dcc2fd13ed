// A published bug in clearing an interrupt flag just as the core sets it.
import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import { ms } from '../../../sim/index.js';
import { ACCEPT_ALL, flagMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { Rig } from '../rig/rig.js';
import { INTERRUPT_SOURCES, type InterruptSource } from './interrupt-sources.js';

/**
 * Host clocks from the end of an unhindered clear to the rise of the interrupt line. The line is at
 * most two clocks late and an access ends at most one after its effect, so a tie lies in between.
 */
const LEAD = { least: -2, most: 3 };
/** Longer than the timestamp counter takes to wrap. */
const PATIENCE = ms(110);

async function sweepClear(rig: Rig, flag: InterruptFlag, source: InterruptSource): Promise<void> {
  const { bench, driver, expect, sim } = rig;
  const clear = () => driver.writeWord(REG.ICR, flagMask(flag));
  // An event that the clear swallowed would never raise the line.
  const interrupt = () => sim.withTimeout(bench.interrupt(), PATIENCE, `${flag} to interrupt`);
  const race = async (delay: number): Promise<{ rise: number; pending: number }> => {
    await source.prepare?.(rig);
    await rig.rejoin();
    await clear();
    await driver.enableInterrupts(flag);
    const [rise] = await Promise.all([
      rig.cyclesOf(interrupt),
      bench.hostClock.cycles(1 + delay).then(clear),
      source.cause(rig),
    ]);
    const pending = (await driver.read(REG.ISR))[flag];
    await driver.enableInterrupts();
    return { rise, pending };
  };

  const { rise } = await race(0);
  const tie = rise - (await rig.cyclesOf(clear));
  if (source.isSlow) {
    // The line rises a clock after the flag sets. Only an AXI4-Lite write ends a clock after it acts.
    const delay = tie - bench.parameters.C_EN_APB;
    expect(`${flag} after a clear in its own clock`, await race(delay), { rise, pending: 1 });
    return;
  }
  expect(`${flag} after a second early clear`, await race(0), { rise, pending: 1 });
  const outcomes: number[] = [];
  // The core may hold an access back until after the event, so the sweep goes on until one is ahead.
  for (let lead = LEAD.least; lead <= LEAD.most || outcomes.at(-1) === 0; lead++) {
    outcomes.push((await race(tie - lead)).pending);
  }
  expect(`${flag} after ever earlier clears`, outcomes, outcomes.toSorted());
  expect(`${flag} after the latest clear`, outcomes[0], source.isLevel ? 1 : 0);
}

export const lostInterrupt: Scenario = {
  name: 'errata-lost-interrupt',
  claim: 'Each flag, cleared in any clock around its event, has raised the line or stays pending',
  timeout: ms(500),
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver } = rig;
    for (const [flag, source] of Object.entries(INTERRUPT_SOURCES)) {
      if (source.exists?.(context.parameters) === false) continue;
      await driver.softReset();
      await driver.writeWord(REG.WMR, 0);
      await driver.writeWord(REG.TXE_WMR, 0);
      await bench.configure({ mode: source.mode, filters: [ACCEPT_ALL] });
      await rig.rejoin();
      await source.setUp?.(rig);
      await sweepClear(rig, flag as InterruptFlag, source);
    }
  },
};

// A published bug in reading a register while the core changes it.
import { hasFifos } from '../../../../model/canfd/parameters.js';
import type { Register } from '../../../../model/canfd/register-access.js';
import { REG, TIMESTAMP_CYCLES } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { strayBit } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { SHORT_FRAME } from '../rig/wire.js';

interface Update {
  readonly register: Register;
  /** Brings the register to where the update changes many bits at once. */
  prepare(): Promise<unknown>;
  cause(): Promise<unknown>;
  after(before: number): number;
}

const READS_AFTER_UPDATE = 8;

/** A restart makes the update's time repeat, so nonstop reads in each phase meet every clock. */
async function readAround(rig: Rig, update: Update): Promise<void> {
  const { bench, driver, expect } = rig;
  const { register } = update;
  const phases = await rig.cyclesOf(() => driver.readWord(register));

  for (let phase = 0; phase < phases; phase++) {
    await rig.rejoin();
    await update.prepare();
    await update.cause();
    await bench.hostClock.cycles(phase);
    const values = [await driver.readWord(register)];
    for (let reads = 0; reads < READS_AFTER_UPDATE; reads += Number(values.length > 1)) {
      const value = await driver.readWord(register);
      if (value !== values.at(-1)) values.push(value);
    }
    expect(`the values of ${register.name}`, values, [values[0], update.after(values[0])]);
    await bench.bits(20);
  }
}

export const readsDuringUpdate: Scenario = {
  name: 'errata-reads-during-update',
  claim: 'In every clock around an update, an index, level or counter reads old or new',
  async run(context) {
    const rig = await Rig.startInLockstep(context, { mode: { DAR: 1 } });
    const { bench, driver, partner, parameters, sim, expect } = rig;
    const inBackground = async (work: () => Promise<unknown>) => sim.spawn('stimulus', work);
    const times = async (count: number, work: () => Promise<unknown>): Promise<void> => {
      for (let done = 0; done < count; done++) await work();
      await bench.settle();
    };
    const receive = () => partner.send(SHORT_FRAME);
    const request = () => driver.queue(SHORT_FRAME, { marker: 0 });
    const send = async () => driver.served(await request());
    const fifos = hasFifos(parameters);

    await times(fifos ? 32 : 16, receive);
    await readAround(rig, {
      register: fifos ? REG.FSR : REG.RCS0,
      prepare: () => driver.receive(),
      cause: () => inBackground(receive),
      after: (before) => (fifos ? 0x2000 | (before & 0xff) : 0xffffffff),
    });

    await times(16, send);
    const sending = { prepare: () => driver.takeEvent(), cause: request };
    const withLevel16 = (before: number): number => 0x1000 | (before & 0xff);
    await readAround(rig, { ...sending, register: REG.TXE_FSR, after: withLevel16 });
    await readAround(rig, { ...sending, register: REG.TRR, after: () => 0 });

    await readAround(rig, {
      register: REG.ECR,
      prepare: () => times(15, () => strayBit(rig)),
      cause: () => inBackground(() => strayBit(rig)),
      after: () => 0x1000,
    });
    partner.acknowledge = false;
    await readAround(rig, {
      register: REG.ECR,
      prepare: () => times(7, send),
      cause: request,
      after: () => 0x0040,
    });

    // A torn timestamp would step back or leap.
    const longestStep = (2 * bench.scoreboard.windows.status) / rig.hostPeriod / TIMESTAMP_CYCLES;
    for (let read = 0, last = (await driver.read(REG.TSR)).TIMESTAMP_CNT; read < 1000; read++) {
      await bench.hostClock.cycles(read % 3);
      const count = (await driver.read(REG.TSR)).TIMESTAMP_CNT;
      const isStep = count >= last && count <= last + longestStep;
      expect(`the timestamp may go from ${last} to ${count}`, isStep, true);
      last = count;
    }
  },
};

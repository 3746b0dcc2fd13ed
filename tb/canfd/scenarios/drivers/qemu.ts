// QEMU's xlnx-canfd-test. QEMU has no bus time, so this adds the bit timing and polls where it reads once.
import { REG } from '../../../../model/canfd/registers.js';
import { FIFO_MODE } from '../../needs.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { CheckedHost } from '../rig/checked-host.js';
import { times } from '../rig/rig.js';
import { AT_1M_AND_4M, CLOCKS, timingOf, writeTiming } from './bit-timings.js';

const { SRR, MSR, SR, ISR, IER, ICR, TRR, AFR, FSR } = REG;
/** Masks and IDs. Pair 2 is the first to match the test frame, so the later ones do not matter. */
const FIRST_FILTERS = [0xb423deaa, 0xa833dfa1, 0xa2a40bdc, 0x255a477e, 0x1b64f486, 0x3a4bb1c5];
const MATCHED_INDEX = 0x00020000;
const ID_WORD = 0x5a5bb9a4;
const CLASSIC = { dlc: 0x80000000, dataWords: 2 };
const FD = { dlc: 0xf8000000, dataWords: 16 };

async function startBoth(
  { createBench, random, expect }: ScenarioContext,
  mode: 'normal' | 'loopback',
): Promise<CheckedHost[]> {
  const cores = [
    new CheckedHost(await createBench(CLOCKS), expect),
    new CheckedHost(await createBench(CLOCKS), expect),
  ];
  for (const core of cores) {
    await core.write(SRR, 0);
    await core.write(MSR, mode === 'loopback' ? 2 : 0);
    await writeTiming(core, AT_1M_AND_4M);
    core.bench.timing = timingOf(AT_1M_AND_4M);
    await core.writeWords(
      0x0a00,
      times(64, (word) => FIRST_FILTERS[word] ?? random.uint32()),
    );
    await core.write(AFR, 0xffffffff);
    await core.expect(SR, 1, 0xf);
  }
  await cores[1].write(IER, 0xffffffff);
  for (const core of cores) await core.write(SRR, 2);
  for (const core of cores) await core.poll(SR, 0xf, mode === 'loopback' ? 2 : 8);
  return cores;
}

async function transfer(
  { random }: ScenarioContext,
  sender: CheckedHost,
  receiver: CheckedHost,
  { dlc, dataWords }: typeof FD,
): Promise<void> {
  const data = times(dataWords, () => random.uint32());
  await sender.writeWords(0x100, [ID_WORD, dlc, ...data]);
  await sender.write(TRR, 1);
  await sender.poll(ISR, 0x02, 0x02);
  await sender.write(ICR, 0x02);

  await receiver.poll(ISR, 0x10, 0x10);
  await receiver.expect(FSR, 0x00000100);
  await receiver.expectElement(0x2100, [ID_WORD, dlc | MATCHED_INDEX, ...data]);
  await receiver.write(ICR, 0x10);
}

const betweenCores = (name: string, kind: string, frame: typeof FD): Scenario => ({
  name: `driver-qemu-${name}`,
  claim: `QEMU's test passes ${kind} frame from one core to another, through filter 2`,
  cores: 2,
  async run(context) {
    const [first, second] = await startBoth(context, 'normal');
    await transfer(context, first, second, frame);
  },
});

const loopback: Scenario = {
  name: 'driver-qemu-loopback',
  claim: "In QEMU's loopback test each of two cores gets its own frame back, and never the other's",
  needs: FIFO_MODE,
  cores: 2,
  async run(context) {
    const cores = await startBoth(context, 'loopback');
    for (const core of cores) await transfer(context, core, core, FD);
    for (const core of cores) await core.expect(FSR, 0x00000100);
  },
};

export const QEMU_SCENARIOS = [
  betweenCores('classic', 'a classic', CLASSIC),
  betweenCores('fd', 'a 64-byte FD', FD),
  loopback,
];

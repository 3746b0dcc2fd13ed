import type { Frame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { ACCEPT_ALL, flagMask } from '../../driver.js';
import { FIFO_1 } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { ALL_BITS } from '../rig/checked-host.js';
import { Rig } from '../rig/rig.js';
import { FIFOS, type Fifo, framesFor, startSplit, stateOf } from './fifos.js';

const RXOK = flagMask('RXOK');

const wrap = (fifo: Fifo): Scenario => ({
  name: `rx-fifo-${fifo.number}-wrap`,
  claim: `FIFO ${fifo.number} keeps the order of frames twice round its ring, and ignores a release when empty`,
  needs: fifo.needs,
  async run(context) {
    const rig = await Rig.create(context);
    const { host, random, parameters, expect } = rig;
    const depth = fifo.area.count(parameters);
    await startSplit(rig);
    for (let total = 0; total <= 2 * depth; ) {
      const frames = framesFor(rig, fifo, random.int(1, 12));
      await host.write(REG.FSR, ALL_BITS);
      await rig.deliver(...frames);
      expect('the FIFO', await stateOf(rig, fifo), { level: frames.length, slot: total % depth });
      await rig.expectStored(frames);
      total += frames.length;
    }
  },
});

const overflow = (fifo: Fifo): Scenario => ({
  name: `rx-fifo-${fifo.number}-overflow`,
  claim: `A full FIFO ${fifo.number} drops new frames with its own flag, keeps its old ones and leaves the other alone`,
  needs: fifo.needs,
  async run(context) {
    const rig = await Rig.create(context);
    const { driver, host, deliver, random, parameters, expect } = rig;
    const depth = fifo.area.count(parameters);
    const slot = random.int(1, 8);
    await startSplit(rig);
    await deliver(...framesFor(rig, fifo, slot));
    await driver.receiveAll();

    const frames = framesFor(rig, fifo, depth);
    const watermarkFlag = depth > 63 ? fifo.watermarkFlag.mask : 0;
    await deliver(...frames);
    await host.expectFlags(RXOK | watermarkFlag);
    await host.write(REG.ICR, ALL_BITS);

    // A later filter would have room for them, if they are meant for FIFO 0.
    await driver.writeFilter(2, ACCEPT_ALL);
    await host.write(REG.AFR, 0b111);
    await deliver(...framesFor(rig, fifo, 2));
    await host.expectFlags(fifo.overflowFlag.mask | watermarkFlag);
    await host.expect(REG.FSR, (depth << fifo.level.lsb) | (slot << fifo.readIndex.lsb));

    const others: Frame[] = FIFO_1.isMet(parameters)
      ? framesFor(rig, FIFOS[1 - fifo.number], 1)
      : [];
    const [last] = framesFor(rig, fifo, 1);
    await host.write(REG.ICR, ALL_BITS);
    await deliver(...others);
    await host.write(REG.FSR, fifo.release.mask);
    await deliver(last);
    await host.expectFlags(RXOK | watermarkFlag);
    expect('the FIFO', await stateOf(rig, fifo), { level: depth, slot: slot + 1 });
    const own = [...frames.slice(1), last];
    await rig.expectStored(fifo.number === 0 ? [...own, ...others] : [...others, ...own]);
  },
});

const watermarks = (fifo: Fifo): Scenario => ({
  name: `rx-fifo-${fifo.number}-watermark`,
  claim: `At every watermark, the flag of FIFO ${fifo.number} sets one frame above it and not at it`,
  needs: fifo.needs,
  async run(context) {
    const rig = await Rig.create(context);
    const { driver, host, parameters } = rig;
    await startSplit(rig);
    for (let level = 0; level < fifo.area.count(parameters); level++) {
      await driver.stop();
      await driver.write(REG.WMR, { [fifo.watermark.name]: level });
      await host.write(REG.ICR, ALL_BITS);
      await driver.start();
      await host.expectFlags(0);
      await rig.deliver(...framesFor(rig, fifo, 1));
      await host.expectFlags(RXOK | fifo.watermarkFlag.mask);
    }
  },
});

const releaseBoth: Scenario = {
  name: 'rx-fifo-release-both',
  claim: 'One write releases from both FIFOs, whatever its other bits, and also while CEN is 0',
  needs: FIFO_1,
  async run(context) {
    const rig = await Rig.create(context);
    const { driver, host, random } = rig;
    const both = 0x00800080;
    await startSplit(rig);
    const frames = [framesFor(rig, FIFOS[0], 5), framesFor(rig, FIFOS[1], 3)];
    await rig.deliver(...frames[1], ...frames[0]);
    await host.write(REG.FSR, ~both);
    await host.expect(REG.FSR, 0x03000500);
    await host.write(REG.FSR, both);
    await host.expect(REG.FSR, 0x02010401);
    await driver.stop();
    for (const status of [0x01020302, 0x00030203, 0x00030104]) {
      await host.write(REG.FSR, both | random.uint32());
      await host.expect(REG.FSR, status);
    }
    await rig.expectStored(frames[0].slice(4));
  },
};

export const FIFO_SCENARIOS = [
  ...[wrap, overflow, watermarks].flatMap((scenario) => FIFOS.map(scenario)),
  releaseBoth,
];

import { formatFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { FIFO_MODE } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { CheckedHost } from '../rig/checked-host.js';
import { Rig, times } from '../rig/rig.js';
import { AT_500K_AND_2M, CLOCKS, type TimingWords } from './bit-timings.js';
import { BUS_OFF_FAULT, CLASSIC, type Example, FD } from './examples.js';
import { LinuxDriver } from './linux-driver.js';

const { SRR, MSR, SR, ECR, TRR, FSR } = REG;

interface LinuxRig extends Rig {
  readonly linux: LinuxDriver;
}

/** Every sequence starts after the probe and ends by closing the device. */
function linuxScenario(
  name: string,
  claim: string,
  body: (rig: LinuxRig) => Promise<void>,
  timing?: TimingWords,
): Scenario {
  return {
    name: `driver-linux-${name}`,
    claim,
    needs: FIFO_MODE,
    async run(context) {
      const bench = await context.createBench(CLOCKS);
      // The driver gives the bench its timing, which the partner then takes.
      const linux = new LinuxDriver(new CheckedHost(bench, context.expect), timing);
      const rig = await Rig.on(context, bench);
      // The probe must not depend on what the RAM holds.
      await rig.host.writeWords(0x0a00, [~0, ~0]);
      await linux.probe();
      await body(Object.assign(rig, { linux }));
      await linux.reset();
    },
  };
}

async function sendToPartner(rig: LinuxRig, example: Example): Promise<void> {
  const { bench, linux, partner, expect } = rig;
  const [frame] = await Promise.all([partner.nextFrame(), linux.transmit(example)]);
  expect('the frame on the bus', formatFrame(frame), example.text);
  await bench.interrupt();
  await linux.txDone();
}

async function receiveFromPartner(rig: LinuxRig, example: Example, slot: number): Promise<void> {
  const { bench, host, linux, partner } = rig;
  const sent = partner.send(example.text);
  await host.expectLine(0, 'before the frame');
  await bench.interrupt();
  await linux.rxInterrupt();
  await host.expectLine(0, 'while the driver polls');
  await linux.rxPoll(0x00000100 + slot, example);
  await linux.rxEnd(slot + 1);
  await host.expectLine(0, 'after polling');
  await sent;
}

async function exchangeFrames(rig: LinuxRig, delayValue: number): Promise<void> {
  const { bench, host, linux } = rig;
  await linux.open();
  await bench.bits(12);
  await host.expect(SR, 0x00000098);
  await linux.reset();

  await linux.open();
  for (const example of [CLASSIC, FD, CLASSIC]) await sendToPartner(rig, example);
  await receiveFromPartner(rig, CLASSIC, 0);
  await receiveFromPartner(rig, FD, 1);

  // The queries for the error counters and for TDC.
  await host.expect(ECR, 0);
  await host.expect(ECR, 0);
  await host.expect(SR, delayValue << 16, 0x007f0000);
}

const traffic = linuxScenario(
  'traffic',
  'The Linux driver opens the device, transmits at once, and sends and receives by interrupt',
  // The core's own two cycles, and TDCOFF.
  (rig) => exchangeFrames(rig, 2 + 0x20),
);

const withoutTdc = linuxScenario(
  'no-tdc',
  'The Linux driver does the same with delay compensation off',
  (rig) => exchangeFrames(rig, 0),
  { ...AT_500K_AND_2M, DP_BRPR: 0 },
);

const loopback = linuxScenario(
  'loopback',
  'In Loopback mode the Linux driver finds its own frame stored by the time of TXOK',
  async ({ bench, host, linux }) => {
    await linux.open(2);
    await bench.bits(12);
    await host.expect(SR, 0x00000092);
    for (const [slot, example] of [CLASSIC, FD].entries()) {
      await linux.transmit(example);
      await bench.interrupt();
      // RXOK may come a bit earlier.
      await host.poll(REG.ISR, 0x00000002, 0x00000002, 0);
      await linux.txDone(0x00000012);
      await linux.rxInterrupt();
      await linux.rxPoll(0x00000100 + slot, example);
      await linux.rxEnd(slot + 1);
      await host.expectLine(0, 'after both flags are handled');
    }
  },
);

const errors = linuxScenario(
  'errors',
  'Alone on the bus, the Linux driver sees ACK errors, then the warning and the passive state',
  async ({ bench, host, linux, partner }) => {
    partner.stop();
    await linux.open();
    await linux.transmit(CLASSIC);
    for (let attempt = 1; attempt <= 18; attempt++) {
      await bench.interrupt();
      await linux.errorInterrupt(0x00000100, 0x00000010);
      await host.expect(SR, attempt < 12 ? 0x080 : attempt < 16 ? 0x0c0 : 0x1c0, 0x1c0);
      await host.expect(ECR, Math.min(8 * attempt, 0x80));
    }

    // In these states it reads SR again after each good frame.
    partner.start();
    await bench.interrupt();
    await linux.txDone();
    await host.expect(SR, 0x0c0, 0x1c0);
    await host.expect(ECR, 0x7f);
  },
);

const overflow = linuxScenario(
  'overflow',
  'The Linux driver sees the overflow of a FIFO that it has left unread, and then drains it',
  async ({ bench, host, linux, deliver, parameters }) => {
    const depth = parameters.C_RX_FIFO_0_DEPTH;
    await linux.open();
    await bench.bits(12);
    await deliver(...times(depth + 1, () => CLASSIC.text));
    await host.expect(FSR, depth << 8);
    await linux.errorInterrupt(0x00001050, 0);
    await linux.rxInterrupt(0x00001010);
    for (let slot = 0; slot < depth; slot++)
      await linux.rxPoll(((depth - slot) << 8) | slot, CLASSIC);
    await linux.rxEnd(0);
    // It never clears the watermark flag, and never enables it.
    await host.expectFlags(0x00001000);
    await host.expectLine(0, 'after draining');
  },
);

const busOff = linuxScenario(
  'bus-off',
  'The Linux driver resets the core at bus-off, and restarts it with the filter of its probe',
  async (rig) => {
    const { bench, host, linux, partner } = rig;
    await linux.open();
    const fault = bench.injector().arm(BUS_OFF_FAULT);
    await bench.bits(12);
    await linux.transmit(CLASSIC);
    for (let attempt = 1; attempt <= 32; attempt++) {
      await bench.interrupt();
      await linux.errorInterrupt(attempt < 32 ? 0x00000100 : 0x00000300, 0x00000008);
      await host.expectLine(0, 'after the error is handled');
    }
    await host.write(SRR, 1);
    await host.expect(SR, 0x00000001);
    await host.expect(TRR, 0);
    await fault.done();
    await partner.idle();

    await linux.start();
    await sendToPartner(rig, CLASSIC);
    await receiveFromPartner(rig, CLASSIC, 0);
  },
);

const sleep = linuxScenario(
  'sleep',
  'The Linux driver clears the flags of Sleep mode and of the wake-up',
  async ({ bench, host, linux, partner }) => {
    await linux.open();
    await host.write(MSR, 1);
    await bench.interrupt();
    await linux.sleepInterrupt(0x00000400);
    await host.expectLine(0, 'in Sleep mode');
    const sent = partner.send(CLASSIC.text);
    await bench.interrupt();
    await linux.sleepInterrupt(0x00000800);
    await host.expectLine(0, 'after the wake-up');
    await sent;
  },
);

export const LINUX_SCENARIOS = [traffic, withoutTdc, loopback, errors, overflow, busOff, sleep];

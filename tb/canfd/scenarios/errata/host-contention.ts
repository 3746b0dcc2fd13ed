// A published bug in sharing the message memory between the host and the transmitter.
import { formatFrame } from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { randomFrame } from '../../../agents/can/index.js';
import type { Scenario } from '../../scenario.js';
import { Rig } from '../rig/rig.js';

function hostContention(name: string, host: string, stall: number): Scenario {
  return {
    name,
    claim: `Frames of 64 bytes go out intact at 8 Mbit/s while the slowest host ${host}`,
    async run(context) {
      const { expect, random, sim } = context;
      const bench = await context.createBench({ canClockHz: 40e6, hostClockHz: 8e6, stall });
      const { driver } = bench;
      const timing = bench.solve({ bitrate: 1e6, dataBitrate: 8e6, samplePoint: 0.8 });
      await bench.start({ timing });
      const rig = await Rig.on(context, bench);
      const heard: string[] = [];
      rig.partner.onFrame((frame) => heard.push(formatFrame(frame)));

      const [spare, ...buffers] = rig.buffers(8);
      const longFrame = (id: number) =>
        randomFrame(random, { id, extended: false, brs: true, dlc: 15 });
      const frames = buffers.map((_, id) => longFrame(id));
      for (const [n, buffer] of buffers.entries()) await driver.load(buffer, frames[n]);
      await driver.request(...buffers);
      const keepBusy = async (access: () => Promise<unknown>): Promise<void> => {
        while (heard.length < frames.length) await access();
      };
      const anyWord = () => addressOf(AREA.TX_BUFFER, random.pick(buffers), random.int(0, 17));
      const busy = Promise.all([
        keepBusy(() => driver.host.read32(anyWord())),
        keepBusy(() => driver.load(spare, longFrame(0))),
      ]);
      await sim.withTimeout(busy, 200 * frames.length * bench.bitTime, 'the frames');

      await bench.settle();
      expect('the frames sent', heard, frames.map(formatFrame));
      expect('ESR', await driver.readWord(REG.ESR), 0);
      expect('SR, but for TDCV', (await driver.readWord(REG.SR)) & 0xffff, 0x98);
    },
  };
}

export const nonstopHost = hostContention('errata-nonstop-host', 'uses the TX memory nonstop', 0);
export const stalledHost = hostContention('errata-stalled-host', 'stalls its accesses', 0.9);

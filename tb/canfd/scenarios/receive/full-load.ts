import { type Frame, formatFrame } from '../../../../model/can/index.js';
import { AREA, ELEMENT_WORDS } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { flagMask, type ReceivedFrame } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { Rig, times } from '../rig/rig.js';
import { entryCount, entryOf, REJECT_ALL } from './entries.js';

interface Load {
  readonly name: string;
  readonly hostClockHz: number;
  readonly canClockHz: number;
  /** The fastest that this `can_clk` allows, beside 1 Mbit/s. */
  readonly dataBitrate: number;
  /** Fewer where the host makes more accesses during each. */
  readonly frames: number;
}

const LOADS: Load[] = [
  { name: 'slowest-host', hostClockHz: 8e6, canClockHz: 80e6, dataBitrate: 8e6, frames: 70 },
  { name: 'equal-clocks', hostClockHz: 20e6, canClockHz: 20e6, dataBitrate: 4e6, frames: 40 },
  { name: 'fastest-host', hostClockHz: 200e6, canClockHz: 8e6, dataBitrate: 1.6e6, frames: 8 },
];

/** From the sample of EOF bit 6 to the next SOF: a little over EOF bit 7 and the intermission. */
const GAP_BITS = 4.5;
const TOP_BIT = 0x80000000;

/**
 * Standard frames are the shortest, and extended FD frames leave the least time after the ID.
 * The top bit of the ID alternates, because a mailbox stays Full until the host has read it.
 */
function shortestFrame(rig: Rig, index: number): Frame {
  const extended = rig.random.chance(0.4);
  const half = extended ? 2 ** 28 : 2 ** 10;
  const id = (index % 2) * half + rig.random.int(0, half - 1);
  return rig.shortFrame({ id, extended, dlc: 0, brs: extended || rig.random.chance(0.5) });
}

/** Keeps a read and a write of the message memory waiting at all times. */
async function hammer({ host, random }: Rig, isOver: () => boolean): Promise<void> {
  const address = (): number => AREA.TX_BUFFER.base + 4 * random.int(0, 8 * ELEMENT_WORDS - 1);
  const repeat = async (access: () => Promise<unknown>): Promise<void> => {
    while (!isOver()) await access();
  };
  await Promise.all([
    repeat(() => host.read(address())),
    repeat(() => host.write(address(), random.uint32())),
  ]);
}

function fullLoad({ name, hostClockHz, canClockHz, dataBitrate, frames: count }: Load): Scenario {
  return {
    name: `rx-full-load-${name}`,
    claim:
      `With the host at ${hostClockHz / 1e6} MHz and can_clk at ${canClockHz / 1e6} MHz, none of the ` +
      'shortest frames is lost at full bus load, though the last entries match and the RAM is busy',
    async run(context) {
      const { random, parameters, expect } = context;
      const hostPhase = hostClockHz > canClockHz ? random.int(0, 1e12 / hostClockHz) : 0;
      const bench = await context.createBench({ hostClockHz, canClockHz, hostPhase, stall: 0 });
      const rejecting = times(entryCount(parameters) - 2, () => REJECT_ALL);
      await bench.start({
        timing: bench.solve({ bitrate: 1e6, dataBitrate, samplePoint: 0.75, dataSamplePoint: 0.8 }),
        filters: [...rejecting, { id: 0, mask: TOP_BIT }, { id: TOP_BIT, mask: TOP_BIT }],
      });
      const monitor = bench.monitor();
      const rig = await Rig.on(context, bench);

      let previousEnd = Infinity;
      monitor.onFrame(({ start, time }) => {
        expect('the frames are back to back', start - previousEnd < GAP_BITS * bench.bitTime, true);
        previousEnd = time;
      });
      const frames = times(count, (index) => shortestFrame(rig, index));
      const received: ReceivedFrame[] = [];
      const isOver = (): boolean => rig.partner.pending === 0;
      const collect = async (): Promise<void> => {
        while (!isOver()) received.push(...(await rig.driver.receiveAll()));
      };
      await Promise.all([rig.deliver(...frames), hammer(rig, isOver), collect()]);
      received.push(...(await rig.driver.receiveAll()));

      expect('the frames on the bus', [monitor.frames, monitor.errors], [count, 0]);
      expect(
        'the frames and their entries',
        received.map((stored) => [formatFrame(stored.frame), entryOf(stored)]),
        frames.map((frame, index) => [formatFrame(frame), rejecting.length + (index % 2)]),
      );
      await rig.host.expect(REG.ISR, 0, flagMask('RXMNF', 'RXFOFLW', 'RXBOFLW', 'ERROR'));
    },
  };
}

export const FULL_LOAD_SCENARIOS = LOADS.map(fullLoad);

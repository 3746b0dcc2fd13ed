import type { Frame, LevelChange } from '../../model/can/index.js';
import { playWaveform, type SeenError } from '../agents/can/index.js';
import type { ClockedTiming } from './fixed-rates.js';
import type { Scenario } from './scenario.js';

export interface ReplayOptions extends ClockedTiming {
  readonly changes: AsyncIterable<LevelChange>;
  /** Each frame that the host reads from the core. */
  readonly onFrame: (frame: Frame) => void;
  /** Errors on the bus, with times counted from the start of the recording. */
  readonly onError: (seen: SeenError) => void;
}

/** An error frame and the intermission: what a recording that stops in mid-frame still causes. */
const AFTERMATH_BITS = 32;

/** Plays a recorded bus into the core, which takes part as a receiver. */
export function replayScenario(options: ReplayOptions): Scenario {
  const { canClockHz, timing, changes, onFrame, onError } = options;
  return {
    name: 'replay',
    claim: 'The core receives a recording',
    timeout: Infinity,
    async run({ createBench, sim }) {
      const bench = await createBench({ canClockHz, hostClockHz: canClockHz });
      const { driver } = bench;
      await driver.enableInterrupts('RXOK');
      await sim.withTimeout(bench.start({ timing }), 1000 * bench.bitTime, 'the core to start');

      const origin = sim.now;
      bench.monitor().onError((seen) => onError({ ...seen, time: seen.time - origin }));
      const reader = sim.spawn('host', async () => {
        for (;;) {
          await bench.interrupt();
          await driver.takeInterrupts();
          for (const { frame } of await driver.receiveAll()) onFrame(frame);
        }
      });
      await playWaveform(bench.bus, changes);
      await bench.bits(AFTERMATH_BITS);
      await bench.settle();
      await driver.stop();
      // With the core stopped, the host task is past its last frame once the line is low.
      await bench.settle();
      reader.cancel();
    },
  };
}

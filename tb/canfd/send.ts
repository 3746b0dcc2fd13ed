import { type Frame, formatFrame, type LevelChange } from '../../model/can/index.js';
import { UsageError } from '../base/usage-error.js';
import type { ClockedTiming } from './fixed-rates.js';
import { PATIENCE_BITS } from './replay/play-log.js';
import type { Scenario } from './scenario.js';

export interface SendOptions extends ClockedTiming {
  readonly frames: readonly Frame[];
  /** Each frame as the partner received it. */
  readonly onFrame: (frame: Frame) => void;
  /** The whole bus, from time 0, once the last frame is over. */
  readonly onWaveform: (changes: readonly LevelChange[], endTime: number) => void;
}

/** sigrok's decoder reads past the end of some FD and remote frames, and would miss the next SOF. */
const PAUSE_BITS = 100;

/** Has the core send the frames, in order, to a partner that acknowledges them. */
export function sendScenario(options: SendOptions): Scenario {
  const { canClockHz, timing, frames, onFrame, onWaveform } = options;
  const passive = frames.find((frame) => frame.esi);
  if (passive) {
    throw new UsageError(
      `${formatFrame(passive)} has ESI set, which the host cannot ask for: ` +
        'the core sends ESI = 1 only while it is error passive',
    );
  }
  return {
    name: 'send',
    claim: 'The core sends the given frames',
    timeout: Infinity,
    async run({ createBench, sim, expect }) {
      const bench = await createBench({ canClockHz, hostClockHz: canClockHz });
      const patiently = <T>(work: Promise<T>, what: string): Promise<T> =>
        sim.withTimeout(work, PATIENCE_BITS * bench.bitTime, what);
      const changes: LevelChange[] = [];
      await patiently(bench.start({ timing }), 'the core to start');
      bench.bus.onChange((level) => changes.push({ time: sim.now, level }));
      const partner = await bench.partner();

      for (const frame of frames) {
        const text = formatFrame(frame);
        const transfer = Promise.all([partner.nextFrame(), bench.driver.send(frame)]);
        const [received] = await patiently(transfer, `${text} to be sent`);
        expect('the frame that the partner received', formatFrame(received), text);
        onFrame(received);
        await bench.bits(PAUSE_BITS);
      }
      onWaveform(changes, sim.now);
    },
  };
}

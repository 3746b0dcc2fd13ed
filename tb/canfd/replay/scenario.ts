import type { ErrorKind, Field, Frame, LevelChange } from '../../../model/can/index.js';
import { playWaveform, type SeenError } from '../../agents/can/index.js';
import type { LoggedFrame } from '../../traffic/index.js';
import type { CoreBench } from '../bench.js';
import type { ClockedTiming } from '../fixed-rates.js';
import type { Scenario } from '../scenario.js';
import { LogPlayer, type LogPlayOptions } from './play-log.js';
import { prepareCapture } from './prepare-capture.js';
import { KEPT_IDLE_BITS, Timeline } from './timeline.js';

export type Recording =
  | { readonly changes: AsyncIterable<LevelChange> }
  | { readonly frames: AsyncIterable<LoggedFrame> };

/** All times are the recording's own. */
export interface ReplayOptions extends ClockedTiming, LogPlayOptions {
  /** Each frame that the host reads from the core; with `transmit`, each that is on the bus. */
  readonly onFrame: (frame: Frame) => void;
  /** The first error of each error frame. */
  readonly onError: (seen: SeenError) => void;
  /** Gets all that is on the bus. */
  readonly log?: {
    frame(time: number, frame: Frame): void;
    error(time: number, kind: ErrorKind): void;
  };
}

const ERROR_FRAME: readonly Field[] = ['active-flag', 'passive-flag', 'error-delimiter'];
/** A CRC error is flagged so long after the CRC, which was then recorded whole. */
const BITS_TO_CRC_ERROR = 3;

class Replay {
  private readonly timeline = new Timeline();
  private framesRead = 0;
  private end = Infinity;
  private endsInFrame = false;

  constructor(
    private readonly bench: CoreBench,
    private readonly options: ReplayOptions,
  ) {}

  /** Gives how many frames the host should have read, where that is known, and how many it has. */
  async run(recording: Recording): Promise<{ expected?: number; read: number }> {
    const { bench, options } = this;
    const { sim, driver } = bench;
    await driver.enableInterrupts('RXOK');
    await sim.withTimeout(
      bench.start({ timing: options.timing }),
      1000 * bench.bitTime,
      'the core to start',
    );
    const host = sim.spawn('host', () => this.serveHost());
    let expected: number | undefined;
    if ('changes' in recording) await this.playCapture(recording.changes);
    else expected = await this.playLog(recording.frames);

    await bench.bits(KEPT_IDLE_BITS);
    await bench.settle();
    await driver.stop();
    // With the core stopped, the host task is past its last frame once the line is low.
    await bench.settle();
    host.cancel();
    return { expected, read: this.framesRead };
  }

  private async serveHost(): Promise<void> {
    const { bench, options } = this;
    for (;;) {
      await bench.interrupt();
      await bench.driver.takeInterrupts();
      for (let next = await bench.driver.receive(); next; next = await bench.driver.receive()) {
        this.framesRead++;
        if (!options.transmit) options.onFrame(next.frame);
      }
    }
  }

  private async playCapture(changes: AsyncIterable<LevelChange>): Promise<void> {
    const { bench, options, timeline } = this;
    this.watchBus();
    await playWaveform(bench.bus, prepareCapture(changes, { ...options, timeline }));
    this.end = bench.sim.now;
  }

  private async playLog(frames: AsyncIterable<LoggedFrame>): Promise<number> {
    const partner = await this.bench.partner();
    this.watchBus();
    await new LogPlayer(this.bench, partner, this.timeline, this.options).play(frames);
    return partner.framesSent;
  }

  /** Now is time 0 of what is played. */
  private watchBus(): void {
    const { bench, options } = this;
    const origin = bench.sim.now;
    const recorded = (time: number): number => this.timeline.recordedTime(time - origin);
    const monitor = bench.monitor();
    monitor.onFrame(({ frame, start }) => {
      options.log?.frame(recorded(start), frame);
      if (options.transmit) options.onFrame(frame);
    });
    monitor.onError((seen) => {
      if (this.isCausedByEnd(seen)) return;
      const time = recorded(seen.time);
      options.log?.error(time, seen.error);
      if (!ERROR_FRAME.includes(seen.position.field)) options.onError({ ...seen, time });
    });
  }

  private isCausedByEnd({ time, error }: SeenError): boolean {
    const grace = error === 'crc' ? BITS_TO_CRC_ERROR * this.bench.bitTime : 0;
    if (time <= this.end + grace) return false;
    if (!this.endsInFrame)
      this.options.onNote('The capture ends in mid-frame; that frame is left out');
    this.endsInFrame = true;
    return true;
  }
}

/** Plays a recorded bus, or a log's frames, with the core taking part. */
export function replayScenario(recording: Recording, options: ReplayOptions): Scenario {
  const { canClockHz } = options;
  return {
    name: 'replay',
    claim: `The core ${options.transmit ? 'sends' : 'receives'} a recording`,
    timeout: Infinity,
    async run({ createBench, expect }) {
      const bench = await createBench({ canClockHz, hostClockHz: canClockHz });
      const { expected, read } = await new Replay(bench, options).run(recording);
      if (expected !== undefined) expect('the number of frames that the host read', read, expected);
    },
  };
}

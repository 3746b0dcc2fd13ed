import { Command } from 'commander';
import { describePosition, formatFrame, type LevelChange } from '../../../model/can/index.js';
import { replayScenario } from '../../canfd/replay.js';
import { UsageError } from '../../canfd/usage-error.js';
import { formatTime } from '../../sim/index.js';
import { readVcd } from '../../traffic/vcd-reader.js';
import { addCoreOptions, addRateOptions, type RateOptions, timingOf } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { type OnceOptions, runOnce, WAVES_HELP } from '../run-once.js';

interface ReplayOptions extends OnceOptions, RateOptions {
  readonly signal?: string;
}

const ERRORS_SHOWN = 20;

interface Capture {
  readonly changes: AsyncIterable<LevelChange>;
  /** What ended the changes early. It waits, so that all before it is still played. */
  fault?: unknown;
}

/** Reads the header at once, so that a bad file is refused before anything is compiled. */
async function openCapture(file: string, signal?: string): Promise<Capture> {
  const batches = readVcd(file, signal);
  const first = await batches.next();
  async function* changes(): AsyncGenerator<LevelChange> {
    yield* first.value ?? [];
    try {
      for await (const batch of batches) yield* batch;
    } catch (error) {
      capture.fault = error;
    }
  }
  const capture: Capture = { changes: changes() };
  return capture;
}

async function replay(file: string, options: ReplayOptions, progress: Progress): Promise<void> {
  const timing = timingOf(options);
  const capture = await openCapture(file, options.signal);
  let frames = 0;
  let errors = 0;
  const scenario = replayScenario({
    ...timing,
    changes: capture.changes,
    onFrame(frame) {
      progress.result(formatFrame(frame));
      progress.update(`${++frames} frames received`);
    },
    onError({ time, error, position }) {
      if (++errors > ERRORS_SHOWN) return;
      progress.note(`At ${formatTime(time)}: ${error} error in ${describePosition(position)}`);
    },
  });
  if (!(await runOnce(scenario, options, progress))) return;
  if (capture.fault) throw capture.fault;

  const advice = 'check --bitrate, --data-bitrate and the sample points';
  if (frames === 0) {
    const why = errors > 0 ? `only ${errors} bus errors; ${advice}` : 'the bus is quiet';
    throw new UsageError(`${file} holds no frame at ${options.bitrate} bit/s: ${why}`);
  }
  if (errors > 0) progress.note(`${errors} bus errors. If the recording has none, ${advice}.`);
}

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('play a capture into the core, and print the frames that the host reads')
    .argument('<file>', 'a VCD of the bus, in which 1 is recessive')
    .option('--signal <name>', 'the signal to play (default: the only one, or can_rx)')
    .option('--waves', WAVES_HELP);
  return addCoreOptions(addRateOptions(command)).action((file: string, options: ReplayOptions) =>
    withProgress((progress) => replay(file, options, progress)),
  );
}

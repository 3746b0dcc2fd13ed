import { fstatSync, statSync } from 'node:fs';
import { Command } from 'commander';
import { describePosition, type Frame, formatFrame } from '../../../model/can/index.js';
import { orUndefined } from '../../base/file-error.js';
import { plural } from '../../base/text.js';
import { UsageError } from '../../base/usage-error.js';
import { replayScenario } from '../../canfd/replay/scenario.js';
import { claimFolder, REPORT_FILES } from '../../regress/output-folder.js';
import { formatTime } from '../../sim/index.js';
import { BusLog } from '../../traffic/bus-log.js';
import { CAPTURE_FORMAT_NAMES, type GivenRates } from '../../traffic/captures/index.js';
import { LOG_FORMAT_NAMES, type LoggedError } from '../../traffic/logs/index.js';
import { addCoreOptions, addRateOptions, type RateOptions } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { type OnceOptions, runOnce, WAVES_HELP } from '../run-once.js';
import { openSource, type Source, type SourceOptions } from './replay-source.js';

interface ReplayOptions extends OnceOptions, RateOptions, Omit<SourceOptions, 'given' | 'onNote'> {
  readonly keepIdle?: boolean;
  readonly log?: string;
}

const DEFAULT_OUT = 'build/replay-report';
const INVALID_SHOWN = 20;
/** What a log gets. */
const RATE_DEFAULTS: Record<keyof GivenRates, string> = {
  bitrate: '500k',
  dataBitrate: '2M',
  samplePoint: '80%',
  dataSamplePoint: '80%',
};

/** Prints what happens as it happens, and counts it. */
class Tally {
  frames = 0;
  busErrors = 0;
  private recordedErrors = 0;
  private invalid = 0;

  constructor(private readonly progress: Progress) {}

  frame(frame: Frame): void {
    this.progress.result(formatFrame(frame));
    this.progress.update(`${plural(++this.frames, 'frame')} so far`);
  }

  busError(time: number, what: string): void {
    this.busErrors++;
    this.progress.note(`At ${formatTime(Math.round(time / 1000) * 1000)}: ${what}`);
  }

  recordedError({ time, channel, line, error }: LoggedError): void {
    this.recordedErrors++;
    const at = time === undefined ? `line ${line}` : `${time.toFixed(6)} s`;
    const on = channel === undefined ? '' : ` on channel ${channel}`;
    this.progress.note(`At ${at}: ${error} in the log${on}`);
  }

  skipped({ message }: Error): void {
    if (++this.invalid <= INVALID_SHOWN) this.progress.note(`Skipped ${message}`);
  }

  summary(verb: string): string {
    const { frames, busErrors, recordedErrors, invalid } = this;
    return [
      `${plural(frames, 'frame')} ${verb}`,
      busErrors > 0 && plural(busErrors, 'bus error'),
      recordedErrors > 0 && `${plural(recordedErrors, 'error frame')} in the log`,
      invalid > 0 && `${plural(invalid, 'invalid entry', 'invalid entries')} skipped`,
    ]
      .filter(Boolean)
      .join(', ');
  }
}

function checkLogPath(log: string, file: string): void {
  if (log === '-') throw new UsageError('--log takes a file, since standard output has the frames');
  const input = orUndefined(() => (file === '-' ? fstatSync(0) : statSync(file)));
  const output = orUndefined(() => statSync(log));
  if (input?.isFile() && input.dev === output?.dev && input.ino === output.ino) {
    throw new UsageError(`--log ${log} would overwrite the file that is being replayed`);
  }
}

/** As candump prints a log's frames: a classic DLC above 8 shows as 8 bytes. */
function asLogged(frame: Frame): Frame {
  return frame.format === 'classic' && frame.dlc > 8 ? { ...frame, dlc: 8 } : frame;
}

async function play(source: Source, options: ReplayOptions, tally: Tally, progress: Progress) {
  const { name, recording, rates, canClockHz, timing, faults } = source;
  const log = options.log === undefined ? undefined : new BusLog(options.log);
  const scenario = replayScenario(recording, {
    ...options,
    canClockHz,
    timing,
    log,
    onFrame: (frame) => tally.frame('frames' in recording ? asLogged(frame) : frame),
    onError: ({ time, error, position }) =>
      tally.busError(time, `${error} error in ${describePosition(position)}`),
    onNote: (message) => progress.note(message),
  });
  const checkInput = (): void => {
    if (faults.length > 0) throw faults[0];
    if (tally.frames === 0) {
      const advice = 'check --bitrate, --data-bitrate and the sample points';
      const why = tally.busErrors > 0 ? `, only ${plural(tally.busErrors, 'bus error')}` : '';
      throw new UsageError(`${name} holds no frame at ${rates.bitrate} bit/s${why}; ${advice}`);
    }
    progress.note(tally.summary(options.transmit ? 'sent' : 'received'));
  };
  try {
    await runOnce(scenario, options, progress, checkInput);
  } finally {
    log?.close();
  }
}

async function replay(file: string, options: ReplayOptions, given: GivenRates, progress: Progress) {
  const out = options.out ?? (options.coverage ? DEFAULT_OUT : undefined);
  if (out !== undefined) claimFolder(out, REPORT_FILES);
  if (options.log !== undefined) checkLogPath(options.log, file);
  const tally = new Tally(progress);
  const source = await openSource(file, {
    ...options,
    given,
    onNote: (message) => progress.note(message),
    onWarning: (message) => progress.note(`Warning: ${message}`),
    onError: (error) => tally.recordedError(error),
    onInvalid: (error) => tally.skipped(error),
  });
  try {
    await play(source, { ...options, out }, tally, progress);
  } finally {
    source.close();
  }
}

function givenRates(command: Command): GivenRates {
  const keys = Object.keys(RATE_DEFAULTS).filter(
    (key) => command.getOptionValueSource(key) === 'cli',
  );
  return Object.fromEntries(keys.map((key) => [key, command.getOptionValue(key)]));
}

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('play a capture or a log into the core, and print the frames that the host reads')
    .argument(
      '<file>',
      `${[...CAPTURE_FORMAT_NAMES, ...LOG_FORMAT_NAMES].join(', ')}; - is standard input`,
    )
    .option('--signal <name>', "a capture's signal (default: can_rx, or the only one that changes)")
    .option('--invert', "read a capture's 0 as recessive, as on CAN_H (default: by its idle level)")
    .option('--no-invert', "read a capture's 1 as recessive, whatever its idle level")
    .option('--channel <name>', "a log's bus (default: all, in the order of the file)")
    .option('--skip-invalid', 'go on after malformed lines, and count them')
    .option('--timed', "play a log's frames at their recorded times, not back to back")
    .option('--keep-idle', 'simulate an idle bus for its whole recorded length')
    .option('--transmit', 'have the core send the log, and print the frames on the bus')
    .option('--log <file>', 'write the simulated bus as a candump log')
    .option('--coverage', 'collect code and functional coverage')
    .option(
      '--out <dir>',
      `write a report that merges with others (with --coverage: ${DEFAULT_OUT})`,
    )
    .option('--waves', WAVES_HELP);
  addCoreOptions(addRateOptions(command));
  for (const option of command.options) {
    const forLog = RATE_DEFAULTS[option.attributeName() as keyof GivenRates];
    if (forLog === undefined) continue;
    option.default(undefined);
    option.description = `${option.description.replace(/ \(default.*/, '')} (default: measured; ${forLog} for a log)`;
  }
  return command.action((file: string, options: ReplayOptions) =>
    withProgress((progress) => replay(file, options, givenRates(command), progress)),
  );
}

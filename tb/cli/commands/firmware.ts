import { Command, InvalidArgumentError, Option } from 'commander';
import { parseFrame } from '../../../model/can/index.js';
import { ADDRESS_SPACE } from '../../../model/canfd/memory-map.js';
import { hex } from '../../base/hex.js';
import { prepareFile } from '../../base/output-path.js';
import { UsageError } from '../../base/usage-error.js';
import { parametersOf } from '../../canfd/core-build.js';
import { compileForCore, DEFAULT_BASE } from '../../canfd/firmware/core-firmware.js';
import { LINUX_TESTS } from '../../canfd/firmware/linux/scenarios.js';
import { linuxSources } from '../../canfd/firmware/linux/sources.js';
import { firmwareProject } from '../../canfd/firmware/project.js';
import { FIRMWARE_TEST, type FirmwareSettings } from '../../canfd/firmware/scenario.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import type { FirmwareSources } from '../../firmware/index.js';
import { type ProcessorOptions, TRIGGERS } from '../../firmware/task.js';
import { fileUrlOf } from '../../project/user-module.js';
import { ms } from '../../sim/index.js';
import {
  addCoreOptions,
  type CoreOptions,
  canClock,
  collect,
  coreOf,
  wholeNumber,
} from '../options.js';
import { type OpeningContext, runProject } from '../regression.js';
import { addRegressionOptions, type SuiteOptions } from '../suite.js';

interface Options
  extends CoreOptions,
    SuiteOptions,
    Omit<ProcessorOptions, 'name' | 'args' | 'onLine'> {
  readonly include?: string[];
  readonly define?: string[];
  readonly cflag?: string[];
  readonly arg?: string[];
  readonly canClock?: number;
  readonly until?: FirmwareSettings['until'];
  readonly timeout?: number;
  readonly ack: boolean;
  readonly send?: string[];
  readonly bench?: string;
  readonly slcan?: number;
  readonly linuxDriver?: boolean;
  readonly log?: string;
}

const DEFAULT_CAN_CLOCK_HZ = 40e6;
const DEFAULT_TIMEOUT = ms(250);
const LONGEST_TIME = ms(3_600_000);
const EXPONENTS: Record<string, number> = { ns: 3, us: 6, ms: 9, s: 12 };
const ENDS = ['main', 'bench', 'disconnect'] as const;

function duration(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?([num]?s)$/.exec(text === '0' ? '0s' : text) ?? [];
  const time = Math.round(Number(`${count}e${EXPONENTS[unit]}`));
  if (time <= LONGEST_TIME) return time;
  throw new InvalidArgumentError('Write a time of up to 3600s with ns, us, ms or s, as in 20ms.');
}

function end(text: string): FirmwareSettings['until'] {
  const named = ENDS.find((each) => each === text);
  if (named || /^\d/.test(text)) return named ?? duration(text);
  throw new InvalidArgumentError(`It must be ${ENDS.join(', ')} or a time, such as 20ms.`);
}

function baseAddress(text: string): number {
  const address = /^(0x[\da-f]+|\d+)$/i.test(text) ? Number(text) : Number.NaN;
  if (address < 2 ** 32 && address % ADDRESS_SPACE === 0) return address;
  throw new InvalidArgumentError(`It must be a 32-bit multiple of ${hex(ADDRESS_SPACE)}.`);
}

function frame(text: string, earlier?: string[]): string[] {
  parseFrame(text);
  return collect(text, earlier);
}

/** The options that decide what a run does, which a replay therefore repeats. */
function firmwareOptions(): Option[] {
  const option = (flags: string, help: string, parse: (text: string, earlier: never) => unknown) =>
    new Option(flags, help).argParser(parse as (text: string) => unknown);
  const repeated = (flags: string, help: string, parse = collect) =>
    option(flags, `${help}; may be repeated`, parse);
  return [
    repeated('-I, --include <dir>', 'search this folder for headers'),
    repeated('-D, --define <name[=value]>', 'define a macro'),
    repeated('--cflag <flag>', 'pass this to the compiler, as in --cflag=-O2'),
    repeated('--arg <text>', 'pass this to main'),
    option('--base <address>', `the core's address (default: ${hex(DEFAULT_BASE)})`, baseAddress),
    option('--can-clock <frequency>', 'can_clk (default: 40M)', canClock),
    new Option(
      '--trigger <type>',
      'of the interrupt (default: what the firmware sets, or else level)',
    ).choices(TRIGGERS),
    option('--access-latency <time>', 'the most that an access waits (default: 200ns)', duration),
    option('--interrupt-latency <time>', 'the most that a handler waits (default: 1us)', duration),
    option(
      '--until <end>',
      'end when "main" returns (the default), when the "bench" does, when the SLCAN clients "disconnect", or at a time',
      end,
    ),
    option(
      '--timeout <time>',
      'fail a run that has not ended in this simulated time; 0 for never (default: 250ms; with --slcan, never)',
      duration,
    ),
    new Option('--no-ack', 'the partner gives no acknowledgement'),
    repeated('--send <frame>', 'have the partner send this, as in 123#1122', frame),
    new Option(
      '--bench <file>',
      'run its default export beside the firmware, for traffic and faults',
    ),
    option(
      '--slcan <port>',
      'put SLCAN clients on the bus; 0 picks a port',
      wholeNumber(0, 65_535),
    ),
    new Option(
      '--linux-driver',
      "take the file as Linux's xilinx_can.c, and run the scenarios for that",
    ).conflicts(['arg', 'until', 'timeout', 'ack', 'send', 'bench', 'slcan', 'canClock']),
  ];
}

function checkOptions(options: Options): void {
  const { until, slcan, bench, seeds = 1, matrix, runner } = options;
  if (until === 'bench' && bench === undefined) throw new UsageError('--until bench needs --bench');
  if (until === 'disconnect' && slcan === undefined) {
    throw new UsageError('--until disconnect needs --slcan');
  }
  if (slcan !== undefined && (seeds > 1 || matrix || runner === 'slurm')) {
    throw new UsageError('--slcan serves one run on this machine: no --seeds, --matrix or Slurm');
  }
  if (bench !== undefined) fileUrlOf(bench);
  if (options.log !== undefined) prepareFile(options.log);
}

function settingsOf(options: Options): FirmwareSettings {
  const { base, trigger, accessLatency, interruptLatency, until = 'main', slcan } = options;
  const usual = slcan === undefined ? DEFAULT_TIMEOUT + (typeof until === 'number' ? until : 0) : 0;
  return {
    processor: { base, trigger, accessLatency, interruptLatency, args: options.arg },
    canClockHz: options.canClock ?? DEFAULT_CAN_CLOCK_HZ,
    until,
    timeout: (options.timeout ?? usual) || undefined,
    acknowledge: options.ack,
    send: options.send ?? [],
    bench: options.bench,
    slcan,
  };
}

function sourcesOf(sources: string[], options: Options): FirmwareSources {
  const defines = (options.define ?? []).map((text) => {
    const [name, ...value] = text.split('=');
    return [name, value.length > 0 ? value.join('=') : true];
  });
  const { include: includeDirs, cflag: flags } = options;
  return { sources, includeDirs, defines: Object.fromEntries(defines), flags };
}

async function open(files: string[], options: Options, replay: string[], context: OpeningContext) {
  checkOptions(options);
  const given = sourcesOf(files, options);
  const sources = options.linuxDriver ? await linuxSources(given) : given;
  const core = coreOf(options);
  const settings = settingsOf(options);
  const warned = new Set(['']);
  context.onProgress('Compiling the firmware');
  return firmwareProject(
    core,
    { ...options, frames: DEFAULT_FRAMES },
    {
      tests: options.linuxDriver ? LINUX_TESTS : [FIRMWARE_TEST],
      settings,
      command: [...files, ...replay],
      async compile(set) {
        const parameters = parametersOf({ parameters: set });
        const program = await compileForCore(sources, { ...settings, ...options, parameters });
        if (!warned.has(program.warnings)) console.error(program.warnings);
        warned.add(program.warnings);
        return program;
      },
    },
  );
}

export function firmwareCommand(): Command {
  const command = new Command('firmware')
    .description('compile C or C++, and run its main against the core, under the scoreboard')
    .argument('<file...>', 'the sources');
  const replay: string[] = [];
  for (const option of firmwareOptions()) {
    command.addOption(option).on(`option:${option.name()}`, (value?: string) => {
      replay.push(value === undefined ? `${option.long}` : `${option.long}=${value}`);
    });
  }
  command.option('--log <file>', 'write the simulated bus of all runs as one candump log');
  addCoreOptions(addRegressionOptions(command, 'scenario', 'build/firmware'));
  return command.action((files: string[], options: Options) => {
    // A run with clients waits for them, and cannot be repeated without them.
    const live = options.slcan === undefined ? {} : { hangTimeout: 0, rerun: false };
    return runProject({ ...options, ...live }, (context) => open(files, options, replay, context));
  });
}

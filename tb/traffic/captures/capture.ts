import type { Level, LevelChange } from '../../../model/can/index.js';
import { type Input, type InputHead, openInput } from '../input.js';
import { logFormatOf, unknownFormatError } from '../logs/index.js';
import { TrafficError } from '../traffic-error.js';
import { WireChoice } from './choose-wire.js';
import { looksInverted } from './polarity.js';
import { Rereadable } from './rereadable.js';
import { SALEAE_CSV } from './saleae.js';
import { SIGROK } from './sigrok.js';
import type {
  CaptureFormat,
  CaptureOptions,
  CaptureSignal,
  CaptureSink,
  Value,
  Wire,
} from './types.js';
import { UNSUPPORTED } from './unsupported.js';
import { VCD } from './vcd.js';

const FORMATS = [SIGROK, VCD, SALEAE_CSV];
export const CAPTURE_FORMAT_NAMES = FORMATS.map(({ name }) => name);

/** Tells a capture's format from its first bytes. */
export function captureFormatOf(start: InputHead): CaptureFormat | undefined {
  return [...UNSUPPORTED, ...FORMATS].find((format) => format.matches(start));
}

/** Settles on a wire by its name or, failing that, by which wires take both levels. */
class WireFinder implements CaptureSink {
  private choice: WireChoice | undefined;
  private named: Wire | undefined;
  private readonly active = new Set<Wire>();
  private readonly firstValues: Value[] = [];

  constructor(
    private readonly file: string,
    private readonly signal: string | undefined,
  ) {}

  get isDecided(): boolean {
    return this.named !== undefined || this.active.size > 1;
  }

  /** Whether what has been read is enough, should the rest be unreadable. */
  get hasCandidate(): boolean {
    return this.named !== undefined || this.active.size > 0;
  }

  get wire(): Wire {
    if (!this.choice) throw new Error(`The reader of ${this.file} declared no signals`);
    return this.named ?? this.choice.byActivity(this.active);
  }

  declare(signals: readonly CaptureSignal[]): readonly Wire[] {
    this.choice = new WireChoice(this.file, signals);
    this.named = this.choice.byName(this.signal);
    return this.named ? [this.named] : this.choice.wires;
  }

  at(): void {}

  set(wire: number, value: Value): void {
    if (value === 'unknown' || this.named || !this.choice) return;
    this.firstValues[wire] ??= value;
    if (value !== this.firstValues[wire]) this.active.add(this.choice.wires[wire]);
  }
}

/** Turns one wire's values into changes. Of several values at one instant, the last counts. */
class ChangeCollector implements CaptureSink {
  readonly changes: LevelChange[] = [];
  private time = 0;
  private level: Level = 1;
  private settled: Level = 1;

  constructor(
    private readonly wire: Wire,
    private readonly dominant: Value,
  ) {}

  declare(): readonly Wire[] {
    return [this.wire];
  }

  at(time: number): void {
    if (time === this.time) return;
    if (this.level !== this.settled) this.mark();
    this.time = time;
  }

  set(_wire: number, value: Value): void {
    this.level = value === this.dominant ? 0 : 1;
  }

  mark(): void {
    this.changes.push({ time: this.time, level: this.level });
    this.settled = this.level;
  }
}

/** One wire of a capture, which can be read several times. */
export class Capture {
  /** Whether 0 is read as recessive. */
  isInverted = false;

  private constructor(
    private readonly file: Rereadable,
    readonly format: CaptureFormat,
    readonly wire: Wire,
    private readonly options: CaptureOptions,
  ) {}

  /** Reads as far as it takes to choose the wire and its polarity. It owns the input from then on. */
  static async open(
    path: string,
    input: Input,
    format: CaptureFormat,
    options: CaptureOptions,
  ): Promise<Capture> {
    const file = new Rereadable(input, path);
    const finder = new WireFinder(file.name, options.signal);
    const silent = { skipInvalid: options.skipInvalid };
    try {
      try {
        for await (const _ of format.scan(file, finder, silent)) if (finder.isDecided) break;
      } catch (error) {
        if (!(error instanceof TrafficError && finder.hasCandidate)) throw error;
      }
      const capture = new Capture(file, format, finder.wire, options);
      const { invert = false } = options;
      capture.isInverted = invert === 'auto' ? await looksInverted(capture.preview()) : invert;
      return capture;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** The changes, without warnings: `changes` will give them. */
  preview(): AsyncGenerator<LevelChange> {
    return this.read({ skipInvalid: this.options.skipInvalid });
  }

  /** The last reading. */
  changes(): AsyncGenerator<LevelChange> {
    this.file.isLastReading = true;
    return this.read(this.options);
  }

  close(): void {
    this.file.close();
  }

  private async *read(options: CaptureOptions): AsyncGenerator<LevelChange> {
    const collector = new ChangeCollector(this.wire, this.isInverted ? 1 : 0);
    let fault: unknown;
    try {
      for await (const _ of this.format.scan(this.file, collector, options)) {
        yield* collector.changes.splice(0);
      }
    } catch (error) {
      fault = error;
    }
    collector.mark();
    yield* collector.changes;
    if (fault) throw fault;
  }
}

/**
 * Streams one signal of a VCD, a sigrok session or a Saleae CSV export; "-" is standard input. Times
 * are picoseconds from the file's first time stamp. The level is recessive until the first change,
 * and the last entry gives the recording's end. All before a fault comes before its `TrafficError`.
 */
export async function* readCapture(
  path: string,
  options: CaptureOptions = {},
): AsyncGenerator<LevelChange> {
  const input = await openInput(path, (start) => captureFormatOf(start) !== undefined);
  const format = captureFormatOf(input);
  if (!format) {
    input.close();
    const log = logFormatOf(input);
    if (log) throw new TrafficError(`${input.name} is not a capture but a log (${log.name})`);
    throw unknownFormatError(input, CAPTURE_FORMAT_NAMES);
  }
  const capture = await Capture.open(path, input, format, options);
  try {
    yield* capture.changes();
  } finally {
    capture.close();
  }
}

// Goes through a capture until it has enough whole frames to tell the rates by.
import type { LevelChange } from '../../../model/can/index.js';
import type { EdgeWindow } from './edge-window.js';
import { bitTimeOf, type FrameFit, FrameStart, SEARCH_STEP } from './frame-fit.js';

export interface SampleFrame extends FrameFit {
  readonly changes: readonly LevelChange[];
}

/** From 1 kbit/s to 10 Mbit/s. */
const NOMINAL_BITS = { longest: 1.02e9, shortest: 98e3 };
/** Of each kind: with and without a rate switch. */
const SAMPLE_FRAMES = 32;
/** Of those with edges off the grid of bits, on which the sample point is tried as well. */
const ROUGH_FRAMES = 96;
const ROUGH_EDGE_BITS = 0.2;
const STARTS_PER_TRIAL = 24;
const SEARCHES_PER_WINDOW = 24;
/** These bound the time spent on a signal that is not CAN, and on frames that no rate fits. */
export const MAX_EDGES_WITHOUT_FRAME = 300_000;
const MAX_FAILED_SEARCHES = 500;
/** The CRC delimiter and the ACK, with room for a late one. */
const BITS_TO_END_OF_ACK = 4;

/** The last pulse is left out: it is the ACK, which other nodes send. */
function isRough(changes: readonly LevelChange[], bitTime: number): boolean {
  const lengths = changes.slice(1, -2).map(({ time }, at) => (time - changes[at].time) / bitTime);
  const isOffGrid = (bits: number) => Math.abs(bits - Math.round(bits)) > ROUGH_EDGE_BITS;
  return lengths.some(isOffGrid);
}

export class Survey {
  readonly plain: SampleFrame[] = [];
  readonly switching: SampleFrame[] = [];
  private readonly rough: (readonly LevelChange[])[] = [];
  /** Frames that switch their rate, but whose rest could not be read. */
  unreadSwitches = 0;
  private edgesWithoutFrame = 0;
  private failedSearches = 0;

  /** Bit times that are given are not searched for. */
  constructor(
    private bitTime?: number,
    private readonly givenDataBitTime?: number,
  ) {}

  get frames(): SampleFrame[] {
    return [...this.switching, ...this.plain];
  }

  /** What a sample point is tried on. The first whole frames alone may be the easy ones. */
  get trials(): (readonly LevelChange[])[] {
    return [...this.frames.map(({ changes }) => changes), ...this.rough];
  }

  /** Without rate switches it never is, since the first may come in the last frame. */
  get isComplete(): boolean {
    return (
      this.switching.length >= SAMPLE_FRAMES || this.edgesWithoutFrame > MAX_EDGES_WITHOUT_FRAME
    );
  }

  add(window: EdgeWindow): void {
    this.bitTime ??= this.searchNominal(window);
    if (this.bitTime !== undefined) this.collect(window, this.bitTime);
    if (this.frames.length === 0) this.edgesWithoutFrame += window.to - window.from;
  }

  private collect(window: EdgeWindow, bitTime: number): void {
    const edges = window.starts(bitTime);
    for (const [index, edge] of edges.entries()) {
      const start = FrameStart.read(window.times, edge, bitTime);
      const sample = start?.switchesRate ? this.switching : this.plain;
      const isWanted = start && sample.length < SAMPLE_FRAMES;
      const fit = isWanted ? this.fit(start) : undefined;
      if (fit) {
        const changes = window.excerpt(edge, fit.end + BITS_TO_END_OF_ACK * bitTime);
        sample.push({ ...fit, changes });
        continue;
      }
      if (isWanted) this.unreadSwitches++;
      if (this.rough.length === ROUGH_FRAMES) continue;
      const changes = window.excerpt(edge, window.times[edges[index + 1]] ?? Infinity);
      if (isRough(changes, bitTime)) this.rough.push(changes);
    }
  }

  private fit(start: FrameStart): FrameFit | undefined {
    const spans = this.switching.flatMap(({ data }) => data ?? []);
    const known = this.givenDataBitTime ?? (spans.length > 0 ? bitTimeOf(spans) : undefined);
    if (known !== undefined || !start.switchesRate) return start.fit(known ?? 0);
    if (this.failedSearches >= MAX_FAILED_SEARCHES) return undefined;
    const found = start.search();
    if (!found) this.failedSearches++;
    return found;
  }

  /** Tries every bit time on the window's first frames. */
  private searchNominal(window: EdgeWindow): number | undefined {
    const trials: FrameStart[][] = [];
    for (let time = NOMINAL_BITS.longest; time > NOMINAL_BITS.shortest; time /= SEARCH_STEP) {
      const edges = window.starts(time, STARTS_PER_TRIAL);
      trials.push(edges.flatMap((edge) => FrameStart.read(window.times, edge, time) ?? []));
    }
    const [whole] = trials
      .map((starts) => starts.filter((start) => !start.switchesRate))
      .sort((a, b) => b.length - a.length);
    if (whole.length > 0) return bitTimeOf(whole.map(({ nominal }) => nominal));

    // A start without its CRC may be chance. That is least likely where many frames have one.
    const likeliest = trials
      .sort((a, b) => b.length - a.length)
      .flatMap((starts) => starts.slice(0, 3));
    const proven = likeliest.slice(0, SEARCHES_PER_WINDOW).find((start) => this.fit(start));
    return proven && bitTimeOf([proven.nominal]);
  }
}

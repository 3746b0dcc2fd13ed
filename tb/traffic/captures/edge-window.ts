import type { Level, LevelChange } from '../../../model/can/index.js';

/** More than the longest frame has. */
const FRAME_EDGES = 1024;
const WINDOW_EDGES = 4 * FRAME_EDGES;
/** Kept before a window's own edges, to show whether the bus was idle. It is even. */
const EDGES_BEFORE = 16;
/** More recessive bits than a frame holds in a row before its ACK. */
export const IDLE_BITS = 7.5;
/** How much of a bit may be dominant within them. */
const GLITCH_BITS = 0.45;
const MOST_GLITCHES = EDGES_BEFORE / 2 - 1;

/** A stretch of a capture. Falling edges have even indices, and rising ones odd. */
export class EdgeWindow {
  /** The frames that start from index `from` up to `to` lie whole in it, and in no other window. */
  constructor(
    readonly times: readonly number[],
    readonly from: number,
    readonly to: number,
  ) {}

  /** The first `most` falling edges that may be an SOF, if a nominal bit takes `bitTime`. */
  starts(bitTime: number, most = Infinity): number[] {
    const edges: number[] = [];
    for (let edge = this.from; edge < this.to && edges.length < most; edge += 2) {
      if (this.followsIdle(edge, bitTime)) edges.push(edge);
    }
    return edges;
  }

  /** The changes from an edge until a time, with times counted from that edge. */
  excerpt(edge: number, end: number): LevelChange[] {
    const { times } = this;
    const changes: LevelChange[] = [];
    const last = Math.min(times.length, edge + FRAME_EDGES);
    for (let at = edge; at < last && (times[at] < end || at % 2 === 1); at++) {
      changes.push({ time: times[at] - times[edge], level: (at % 2) as Level });
    }
    return changes;
  }

  private followsIdle(edge: number, bitTime: number): boolean {
    const { times } = this;
    const since = times[edge] - IDLE_BITS * bitTime;
    let dominant = 0;
    for (let rise = edge - 1, pulses = 1; rise > 0 && times[rise] > since; rise -= 2, pulses++) {
      dominant += times[rise] - times[rise - 1];
      if (dominant > GLITCH_BITS * bitTime || pulses > MOST_GLITCHES) return false;
    }
    return true;
  }
}

/** Cuts a capture of any length into overlapping windows. */
export async function* edgeWindows(
  changes: Iterable<LevelChange> | AsyncIterable<LevelChange>,
): AsyncGenerator<EdgeWindow> {
  let times: number[] = [];
  let from = 0;
  for await (const { time, level } of changes) {
    if (level !== times.length % 2 || times.push(time) < WINDOW_EDGES) continue;
    const to = WINDOW_EDGES - FRAME_EDGES;
    yield new EdgeWindow(times, from, to);
    times = times.slice(to - EDGES_BEFORE);
    from = EDGES_BEFORE;
  }
  yield new EdgeWindow(times, from, times.length);
}

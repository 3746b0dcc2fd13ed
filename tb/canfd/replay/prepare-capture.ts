// Makes a capture fit to be played: the core was not there when it was recorded.
import { cyclesPerBit, type LevelChange } from '../../../model/can/index.js';
import { formatTime } from '../../sim/index.js';
import { BusDecoder } from '../../traffic/captures/bus-decoder.js';
import { IDLE_BITS } from '../../traffic/captures/edge-window.js';
import type { ClockedTiming } from '../fixed-rates.js';
import { checkPlayedTime, KEPT_IDLE_BITS, type Timeline } from './timeline.js';

export interface PrepareOptions extends ClockedTiming {
  readonly timeline: Timeline;
  readonly keepIdle?: boolean;
  readonly onNote: (message: string) => void;
}

/** The fewest recessive bits before an SOF are 10. Before an overload flag, the most are 9. */
const BITS_BETWEEN_FRAMES = 9.5;
/** By then a receiver's error counter has reached its top. */
const KEPT_DOMINANT_BITS = 320;
/** More than any frame has. */
const MOST_HELD_CHANGES = 4096;

function bitTimeOf({ timing, canClockHz }: ClockedTiming): number {
  return (cyclesPerBit(timing.nominal) * 1e12) / canClockHz;
}

/** Leaves out the rest of a frame that began before the recording did. */
async function* fromFirstFrame(
  changes: AsyncIterable<LevelChange>,
  options: PrepareOptions,
): AsyncGenerator<LevelChange> {
  const bitTime = bitTimeOf(options);
  const held: LevelChange[] = [];
  let verdict: 'open' | 'whole' | 'partial' = 'open';
  const decoder = new BusDecoder({ ...options, clockHz: options.canClockHz }, ({ kind }) => {
    if (verdict !== 'open') return;
    if (kind === 'received') verdict = 'whole';
    else if (kind === 'error' || kind === 'exception') verdict = 'partial';
  });
  const note = (time: number): void =>
    options.onNote(`The capture starts in mid-frame; its first ${formatTime(time)} are left out`);

  let previous: LevelChange = { time: 0, level: 1 };
  let isPast = false;
  for await (const change of changes) {
    const quietBits = previous.level === 1 ? (change.time - previous.time) / bitTime : 0;
    if (!isPast) {
      // Nothing is left to decide after so long, and a bus that is stuck would take a step per bit.
      const isStuck = previous.level === 0 && change.time - previous.time > IDLE_BITS * bitTime;
      if (verdict === 'open' && (isStuck || held.length > MOST_HELD_CHANGES)) verdict = 'partial';
      if (verdict === 'open') decoder.hear(change.time, change.level);
      isPast = quietBits >= (previous.time === 0 ? IDLE_BITS : BITS_BETWEEN_FRAMES);
      if (isPast && verdict === 'partial') note(previous.time);
      else if (isPast) yield* held.splice(0);
      else if (verdict !== 'partial') held.push(change);
    }
    if (isPast) yield change;
    previous = change;
  }
  if (isPast) return;
  if (verdict === 'partial') note(previous.time);
  else yield* held;
}

/** Gives the changes at the times at which they are to be played, and tells `timeline` of it. */
export async function* prepareCapture(
  changes: AsyncIterable<LevelChange>,
  options: PrepareOptions,
): AsyncGenerator<LevelChange> {
  const { timeline, keepIdle, onNote } = options;
  const bitTime = bitTimeOf(options);
  const [keptDominant, keptIdle] = [KEPT_DOMINANT_BITS, KEPT_IDLE_BITS].map((bits) =>
    Math.ceil(bits * bitTime),
  );
  let hasError = false;
  const decoder = new BusDecoder({ ...options, clockHz: options.canClockHz }, ({ kind }) => {
    if (kind === 'error') hasError = true;
    if (kind !== 'exception') return;
    const at = formatTime(timeline.recordedTime(decoder.frameStart));
    onNote(`At ${at}: a frame with a recessive res bit, as in CAN XL, which is not supported`);
  });

  let previous: LevelChange = { time: 0, level: 1 };
  let played = 0;
  for await (const change of fromFirstFrame(changes, options)) {
    const gap = change.time - previous.time;
    let kept = keepIdle ? gap : Math.min(gap, previous.level === 0 ? keptDominant : keptIdle);
    checkPlayedTime(played + kept);
    if (previous.level === 0 && gap > keptDominant) {
      onNote(`At ${formatTime(previous.time)}: the bus is stuck dominant for ${formatTime(gap)}`);
    } else if (previous.level === 1 && gap >= BITS_BETWEEN_FRAMES * bitTime) {
      // A recording cannot react to the core's error flag, which would destroy the next frame too.
      decoder.advance(played + kept);
      if (hasError && change.level === 0 && !decoder.awaitsFrame) kept = Math.max(kept, keptIdle);
      hasError = false;
    }
    played += kept;
    if (kept !== gap) timeline.jump(played, change.time);
    decoder.hear(played, change.level);
    yield { time: played, level: change.level };
    previous = change;
  }
}

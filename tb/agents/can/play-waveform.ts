import { CanUsageError, type LevelChange } from '../../../model/can/index.js';
import { formatTime } from '../../sim/index.js';
import { type BusTap, CanBus } from './bus.js';
import { readPaused } from './read-paused.js';

export interface PlayOptions {
  /** The time of the recording that corresponds to now. The default is 0. */
  readonly from?: number;
}

type Changes = Iterable<LevelChange> | AsyncIterable<LevelChange>;

/** How much of a recording is in memory at a time. */
const BATCH_SIZE = 4096;

/**
 * Drives a recording onto the bus as one more node would, and goes recessive after its last entry.
 * Simulated time stands still while the recording is read.
 */
export async function playWaveform(
  target: CanBus | BusTap,
  changes: Changes,
  { from = 0 }: PlayOptions = {},
): Promise<void> {
  const { sim } = target;
  const tap = target instanceof CanBus ? target.attach() : target;
  const offset = sim.now - from;
  let batch: readonly LevelChange[] = [];
  let next = 0;
  let batchPlayed = () => {};

  const playDue = () => {
    for (; next < batch.length; next++) {
      const time = Math.round(batch[next].time + offset);
      if (time > sim.now) {
        alarm.set(time);
        return;
      }
      tap.drive(batch[next].level);
    }
    batchPlayed();
  };
  const alarm = sim.alarm(playDue);

  try {
    for await (batch of readPaused(sim, inBatches(changes, from))) {
      next = 0;
      await sim.wait<void>('the end of a recorded waveform', (resolve) => {
        batchPlayed = resolve;
        playDue();
      });
    }
  } finally {
    if (tap === target) tap.drive(1);
    else tap.detach();
  }
}

async function* inBatches(changes: Changes, from: number): AsyncGenerator<LevelChange[]> {
  let batch: LevelChange[] = [];
  let previous = -Infinity;
  for await (const change of changes) {
    if (!(Number.isFinite(change.time) && change.time >= previous)) {
      const before = formatTime(Number.isFinite(previous) ? previous : from);
      throw new CanUsageError(
        `The times of a waveform must not fall, but ${formatTime(change.time)} follows ${before}`,
      );
    }
    previous = change.time;
    if (batch.push(change) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

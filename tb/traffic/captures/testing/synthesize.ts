// Captures of a bus that never was, with the flaws of real ones.
import {
  encodeFrame,
  type Frame,
  type Level,
  type LevelChange,
  parseFrame,
} from '../../../../model/can/index.js';
import { Random } from '../../../sim/index.js';

export interface BusOptions {
  readonly bitrate?: number;
  readonly dataBitrate?: number;
  readonly samplePoint?: number;
  readonly dataSamplePoint?: number;
  /** A fraction: 0.001 makes the sender 0.1 % fast. */
  readonly clockError?: number;
  /** Picoseconds between the analyser's samples. */
  readonly sampleTime?: number;
  /** Picoseconds by which rising edges come late. */
  readonly asymmetry?: number;
  /** The chance of a spike in a dominant bit, or on the idle bus. */
  readonly glitches?: number;
  /** Idle bits before the first frame, and after each intermission. */
  readonly idleBits?: number;
  readonly seed?: number;
}

/** Acknowledged frames. A number among them is so many picoseconds of idle bus. */
export function synthesize(
  items: readonly (Frame | string | number)[],
  options: BusOptions = {},
): LevelChange[] {
  const { bitrate = 500e3, dataBitrate = 2e6, samplePoint = 0.8, dataSamplePoint = 0.8 } = options;
  const { clockError = 0, sampleTime = 1000, asymmetry = 0, glitches = 0, idleBits = 12 } = options;
  const random = new Random(options.seed ?? 1);
  const [slow, fast] = [bitrate, dataBitrate].map((rate) => 1e12 / (rate * (1 + clockError)));
  const changes: LevelChange[] = [];
  let time = idleBits * slow;
  const put = (at: number, level: Level): void => {
    if (level === (changes.at(-1)?.level ?? 1)) return;
    const sampled = Math.round(Math.ceil(at / sampleTime) * sampleTime);
    if (sampled <= (changes.at(-1)?.time ?? -1)) changes.pop();
    else changes.push({ time: sampled, level });
  };
  const hold = (level: Level, length: number, mayGlitch: boolean): void => {
    put(time + level * asymmetry, level);
    if (mayGlitch && random.chance(glitches)) {
      put(time + 0.3 * length, (1 - level) as Level);
      put(time + 0.3 * length + 0.1 * fast, level);
    }
    time += length;
  };

  for (const item of items) {
    if (typeof item === 'number') {
      hold(1, item, false);
      continue;
    }
    const frame = typeof item === 'string' ? parseFrame(item) : item;
    let length = slow;
    for (const { field, level, stuff } of encodeFrame(frame)) {
      if (frame.brs && field === 'brs' && !stuff) {
        hold(level, samplePoint * slow + (1 - dataSamplePoint) * fast, false);
        length = fast;
      } else if (frame.brs && field === 'crc-delimiter') {
        hold(level, dataSamplePoint * fast + (1 - samplePoint) * slow, false);
        length = slow;
      } else hold(field === 'ack' ? 0 : level, length, level === 0 && field !== 'sof');
    }
    hold(1, 3 * slow, false);
    if (idleBits > 0) hold(1, idleBits * slow, idleBits > 8);
  }
  return [...changes, { time: Math.round(Math.ceil(time / sampleTime) * sampleTime), level: 1 }];
}

/** The part of a capture between two times, as if it had been recorded alone. */
export function between(changes: readonly LevelChange[], from: number, to: number): LevelChange[] {
  const levelAt = (time: number) => changes.findLast((change) => change.time <= time)?.level ?? 1;
  const inside = changes.filter(({ time }) => time > from && time < to);
  const all = [
    { time: from, level: levelAt(from) },
    ...inside,
    { time: to, level: levelAt(to - 1) },
  ];
  return all.map(({ time, level }) => ({ time: time - from, level }));
}

/** One byte a sample, as an analyser stores them. */
export function samplesOf(changes: readonly LevelChange[], sampleTime: number): Uint8Array {
  const samples = new Uint8Array(changes[changes.length - 1].time / sampleTime).fill(1);
  for (const { time, level } of changes) samples.fill(level, time / sampleTime);
  return samples;
}

import { bytesOf, hasLane, type Word } from '../words.js';
import type { StreamBeat, StreamPins } from './pins.js';

/** The beats up to TLAST. On a bus without TLAST, each beat is a frame. */
export interface AxiStreamFrame {
  /** Without the bytes whose TKEEP is low. */
  readonly data: Uint8Array;
  readonly id: Word;
  readonly dest: Word;
  /** TUSER of each beat; 0 on a bus without it. */
  readonly user: readonly Word[];
  /** The clock edges at which its first and its last beat passed. */
  readonly startTime: number;
  readonly time: number;
}

interface OpenFrame {
  /** Its first `length` bytes are the frame's. */
  bytes: Uint8Array;
  length: number;
  readonly user: Word[];
  readonly startTime: number;
}

const FIRST_BYTES = 64;

/** Puts beats together. Frames that differ in TID or TDEST may be interleaved. */
export class FrameAssembler {
  /** Of the last beat. */
  readonly latest: { id: Word; dest: Word; user: Word };
  private readonly open = new Map<string, OpenFrame>();
  /** That of the frame with the `latest` TID and TDEST. */
  private key = '0 0';
  /** The bytes of a frame that has ended, for the next to use. */
  private spare: Uint8Array | undefined;

  constructor(private readonly pins: StreamPins) {
    const { id, dest, user } = pins.payload;
    const zeroOf = (pin?: { width: number }) => (pin && pin.width > 32 ? 0n : 0);
    this.latest = { id: zeroOf(id), dest: zeroOf(dest), user: zeroOf(user) };
  }

  /** The beats of the frames that have not ended. */
  get openBeats(): number {
    return [...this.open.values()].reduce((sum, { user }) => sum + user.length, 0);
  }

  /** Gives the frame that the beat ends, if it does. */
  add(beat: StreamBeat, time: number): AxiStreamFrame | undefined {
    const { latest } = this;
    const { beatBytes, laneBytes } = this.pins;
    const { keep, last = 1, id = 0, dest = 0, user = 0 } = beat;
    if (id !== latest.id || dest !== latest.dest) this.key = `${id} ${dest}`;
    latest.id = id;
    latest.dest = dest;
    latest.user = user;
    const frame = this.frameWithRoom(beatBytes, time);
    const bytes = bytesOf(beat.data, beatBytes);
    for (let at = 0; at < beatBytes; at++) {
      const isKept = keep === undefined || hasLane(keep, Math.floor(at / laneBytes));
      if (isKept) frame.bytes[frame.length++] = bytes[at];
    }
    frame.user.push(user);
    if (last === 0) return undefined;
    this.open.delete(this.key);
    this.spare = frame.bytes;
    const data = frame.bytes.slice(0, frame.length);
    return { data, id, dest, user: frame.user, startTime: frame.startTime, time };
  }

  /** Whole beats that are like the `latest`, and end no frame. The first passed at `time`. */
  addMore(bytes: Uint8Array, time: number): void {
    const frame = this.frameWithRoom(bytes.length, time);
    frame.bytes.set(bytes, frame.length);
    frame.length += bytes.length;
    const { user } = this.latest;
    for (let left = bytes.length / this.pins.beatBytes; left > 0; left--) frame.user.push(user);
  }

  clear(): void {
    this.open.clear();
  }

  private frameWithRoom(room: number, time: number): OpenFrame {
    let frame = this.open.get(this.key);
    if (frame === undefined) {
      const bytes = this.spare ?? new Uint8Array(FIRST_BYTES);
      frame = { bytes, length: 0, user: [], startTime: time };
      this.spare = undefined;
      this.open.set(this.key, frame);
    }
    if (frame.length + room > frame.bytes.length) {
      const bytes = new Uint8Array(2 * (frame.length + room));
      bytes.set(frame.bytes);
      frame.bytes = bytes;
    }
    return frame;
  }
}

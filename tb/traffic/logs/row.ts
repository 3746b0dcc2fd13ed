import { dataLength, type Frame, makeFrame } from '../../../model/can/index.js';
import { fdDlcOf, fdFrame, MAX_DLC } from './frames.js';
import type { FrameEntry, Stamp } from './types.js';
import { MalformedLine } from './words.js';

/** What a line or a record says of a frame. `entry` checks its fields against each other. */
export class Row {
  id = 0;
  extended = false;
  fd = false;
  remote = false;
  brs = false;
  esi = false;
  isError = false;
  /** The format's own word for the kind of line. */
  type = '';
  /** The number in a column that may hold the DLC or the length. */
  size = 0;
  doubt: string | undefined = undefined;

  constructor(
    public stamp?: Stamp,
    public channel?: string,
    public direction?: 'rx' | 'tx',
  ) {}

  /** `dlc` is left out if the file gives only the data. */
  entry(data: ArrayLike<number>, dlc?: number): FrameEntry {
    const frame = this.frame(data, dlc);
    const { stamp, channel, direction, doubt } = this;
    return { kind: 'frame', frame, stamp, channel, direction, doubt };
  }

  /** For a `size` that is a classic frame's DLC, but an FD frame's length. */
  get dataLength(): number {
    return this.fd ? this.size : dataLength(this.size, 'classic', this.remote);
  }

  sizedEntry(data: ArrayLike<number>): FrameEntry {
    return this.entry(data, this.fd ? undefined : this.size);
  }

  private frame(data: ArrayLike<number>, dlc: number | undefined): Frame {
    if (dlc !== undefined && dlc > MAX_DLC) {
      throw new MalformedLine(`the DLC is ${dlc}, but must be at most ${MAX_DLC}`);
    }
    if (!this.fd) {
      if (this.brs || this.esi) this.doubt = 'BRS or ESI is set without FD; the frame is classic';
      if (this.remote && data.length > 0) throw new MalformedLine('a remote frame has no data');
      const { id, extended, remote } = this;
      return makeFrame({ id, extended, format: 'classic', remote, dlc: dlc ?? data.length, data });
    }
    if (this.remote) throw new MalformedLine('an FD frame cannot be remote');
    if (dlc !== undefined && data.length !== dataLength(dlc, 'fd')) {
      if (fdDlcOf(data.length) !== dlc) throw lengthContradiction(dlc, 'fd', data.length);
      this.doubt = 'the data is shorter than its DLC says; the rest is filled with zeros';
    }
    return fdFrame(this, data);
  }
}

export function lengthContradiction(
  dlc: number,
  format: Frame['format'],
  length: number,
): MalformedLine {
  return new MalformedLine(`DLC ${dlc} means ${dataLength(dlc, format)} data bytes, not ${length}`);
}

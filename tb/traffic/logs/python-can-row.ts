import { dataLength, type Frame } from '../../../model/can/index.js';
import { classicFrame, fdFrame, MAX_DLC } from './frames.js';
import { MalformedLine } from './words.js';

/** Those that follow the time, in python-can's CSV files and databases alike. */
export const FRAME_COLUMNS = ['arbitration_id', 'extended', 'remote', 'error', 'dlc', 'data'];

/** A row has no FD flag, so only its length shows an FD frame. `size` is the column "dlc". */
export function frameOfRow(
  identifier: Pick<Frame, 'id' | 'extended'>,
  isRemote: boolean,
  size: number,
  data: Uint8Array,
): Frame {
  const isFd = data.length > 8 || size > MAX_DLC;
  if (isFd && isRemote) throw new MalformedLine('an FD frame cannot be remote');
  const length = isFd ? size : dataLength(size, 'classic', isRemote);
  if (data.length !== length) {
    const cause = `there are ${data.length} data bytes for DLC ${size}`;
    throw new MalformedLine(cause, data.length < length);
  }
  if (isFd) return fdFrame({ ...identifier, brs: false, esi: false }, data);
  return classicFrame(identifier, size, isRemote ? undefined : data);
}

// An entry is a filter pair or a mailbox: both match by the same rule.
import type { Frame } from '../../../../model/can/index.js';
import { AREA } from '../../../../model/canfd/memory-map.js';
import { type CoreParameters, mailboxCount } from '../../../../model/canfd/parameters.js';
import { idWord } from '../../../../model/canfd/words.js';
import type { IdFilter, ReceivedFrame } from '../../driver.js';
import { ALL_BITS } from '../rig/checked-host.js';
import type { Rig } from '../rig/rig.js';

/** No frame has this ID word: a standard one has 0 in its lower bits. */
export const REJECT_ALL: IdFilter = { id: 0xfff7ffff, mask: ALL_BITS };

export function entryCount(parameters: CoreParameters): number {
  return mailboxCount(parameters) || AREA.FILTER.most;
}

export function exactly(frame: Frame): IdFilter {
  return { id: idWord(frame), mask: ALL_BITS };
}

export function entryOf({ source, index, filter }: ReceivedFrame): number {
  return source === 'mailbox' ? index : filter;
}

/** Delivers the frame and releases it again. Gives the entry that took it, if any did. */
export async function takerOf(rig: Rig, frame: Frame): Promise<number | undefined> {
  await rig.deliver(frame);
  const received = await rig.driver.receive();
  return received && entryOf(received);
}

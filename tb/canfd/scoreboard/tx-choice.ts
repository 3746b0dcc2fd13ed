import { priorityOf } from '../../../model/canfd/elements.js';
import { AREA } from '../../../model/canfd/memory-map.js';
import { bitsIn } from './host-writes.js';
import type { View } from './view.js';

export const NO_BUFFER = -1;

/** The pending buffers that the engine can still take at `time`, the most urgent first. */
export function contenders(view: View, time: number): number[] {
  let buffers = view.requested;
  for (const { what, deadline } of view.pending) {
    if (what.kind === 'cancel' && deadline <= time) buffers &= ~what.buffers;
    if (!('buffer' in what)) continue;
    const retries = what.kind === 'failure' && !view.controller.isLastAttempt(what.buffer);
    if (!retries) buffers &= ~(1 << what.buffer);
  }
  const priority = (buffer: number): number =>
    priorityOf(view.setting.hostMemory.word(AREA.TX_BUFFER, buffer));
  return bitsIn(buffers).sort((a, b) => priority(a) - priority(b) || a - b);
}

/**
 * What the engine may take at `time`: a buffer, or none. A young request or cancel may count or
 * not, but the requests of one write count together.
 */
export function choicesOf(view: View, time: number): number[] {
  let cancelling = 0;
  for (const { what } of view.pending) if (what.kind === 'cancel') cancelling |= what.buffers;
  const choices: number[] = [];
  let outranked = 0;
  for (const buffer of contenders(view, time)) {
    const bit = 1 << buffer;
    if (!(outranked & bit)) choices.push(buffer);
    if (cancelling & bit) continue;
    const young = view.youngRequests.find(({ buffers, due }) => buffers & bit && due > time);
    if (young === undefined) return choices;
    outranked |= young.buffers;
  }
  return [...choices, NO_BUFFER];
}

import type { EntryState } from '../../../model/canfd/controller.js';
import { idMatches, VERDICT } from '../../../model/canfd/matching.js';
import { memoised } from '../../base/memoised.js';

/** All that a scan may have seen of one filter pair or mailbox. */
export interface EntryVersions {
  readonly states: readonly EntryState[];
  readonly ids: readonly number[];
  readonly masks: readonly number[];
}

/** The earlier versions of the entries that the host has changed since a frame began. */
export type MatchHistory = ReadonlyMap<number, EntryVersions>;

export const UNCHANGED: MatchHistory = new Map();

function union<T>(a: readonly T[], b: readonly T[]): T[] {
  return [...new Set([...a, ...b])];
}

export function combine(earlier: EntryVersions | undefined, now: EntryVersions): EntryVersions {
  const states = union(earlier?.states ?? [], now.states);
  // Words that an entry had before it first took part cannot have been compared.
  if (states.every((state) => state === 'inactive')) return { states, ids: [], masks: [] };
  const ids = union(earlier?.ids ?? [], now.ids);
  return { states, ids, masks: union(earlier?.masks ?? [], now.masks) };
}

export function remember(history: MatchHistory, entry: number, now: EntryVersions): MatchHistory {
  return new Map(history).set(entry, combine(history.get(entry), now));
}

/** Frames are matched in turn, so a later one cannot find this mailbox as it was before. */
export function afterFilling(history: MatchHistory, mailbox: number): MatchHistory {
  const earlier = history.get(mailbox);
  if (earlier === undefined) return history;
  const states = earlier.states.map((state) => (state === 'active' ? 'full' : state));
  return new Map(history).set(mailbox, { ...earlier, states });
}

/** The set of `VERDICT`s that some mix of these versions gives. */
export function verdictsOf({ states, ids, masks }: EntryVersions, received: number): number {
  let verdicts = 0;
  for (const state of states) {
    if (state === 'inactive') {
      verdicts |= VERDICT.passes;
      continue;
    }
    const onMatch = state === 'active' ? VERDICT.takes : VERDICT.full;
    for (const id of ids) {
      for (const mask of masks)
        verdicts |= idMatches(received, id, mask) ? onMatch : VERDICT.passes;
    }
  }
  return verdicts;
}

const keyOf = memoised((history: MatchHistory) => JSON.stringify([...history]));

export function historyKey(history: MatchHistory | undefined): string {
  return history?.size ? keyOf(history) : '';
}

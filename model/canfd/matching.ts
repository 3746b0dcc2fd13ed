import { WORD } from './words.js';

/** What a filter pair or a mailbox does with a frame. Bits, so that they can form a set. */
export const VERDICT = { passes: 1, takes: 2, full: 4 } as const;

/** Where a scan ends: at the entry that takes the frame, at a Full mailbox, or nowhere. */
export type Match =
  { readonly kind: 'taken' | 'full'; readonly index: number } | { readonly kind: 'none' };

const NO_MATCH: Match = { kind: 'none' };
const { ID, SRR, IDE } = WORD.ID.fields;

export function idMatches(received: number, id: number, mask: number): boolean {
  const compared = mask & IDE.mask ? mask : mask & (ID.mask | SRR.mask);
  return ((received ^ id) & compared) === 0;
}

/**
 * All the ends of a scan from entry 0 upwards, given the set of verdicts that each entry may give.
 * With one verdict per entry there is one end.
 */
export function scan(entries: number, verdictsOf: (index: number) => number): Match[] {
  const taken: Match[] = [];
  let otherwise = [NO_MATCH];
  for (let index = 0; index < entries; index++) {
    const verdicts = verdictsOf(index);
    if (verdicts & VERDICT.takes) taken.push({ kind: 'taken', index });
    if (verdicts === VERDICT.takes) return taken;
    if (!(verdicts & VERDICT.passes)) otherwise = [];
    if (verdicts & VERDICT.full) otherwise.push({ kind: 'full', index });
  }
  return [...taken, ...otherwise];
}

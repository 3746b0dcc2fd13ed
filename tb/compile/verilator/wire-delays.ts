// An old Verilator does not cancel a wire's delay when its value changes again, and may miss the change.
import { dumpLines, type Place, placesIn } from './syntax-tree.js';

export const FIRST_TO_CANCEL_WIRE_DELAYS = 5.032;

/** Takes the path of a dump, and gives the first `assign` or net that has a delay. */
export async function firstWireDelay(dump: string): Promise<Place | undefined> {
  const open: string[] = [];
  for await (const [text, place, type] of dumpLines(dump)) {
    open.length = place.length / 2;
    if (type === 'DELAY' && /^(ASSIGNW|VAR)$/.test(open[open.length - 1])) {
      return placesIn(dump)(text);
    }
    open.push(type);
  }
  return undefined;
}

import { AREA, type Location } from '../../../model/canfd/memory-map.js';
import type { HostTransfer } from '../../agents/host-port.js';
import type { BranchSet } from './branch-set.js';
import { PART } from './effects.js';
import { UndefinedBehaviour } from './errors.js';
import { racesWith, rememberEntry, writeElement, writeRegister } from './host-writes.js';
import { describeLocation } from './names.js';
import { isStored } from './stored-memory.js';
import type { View } from './view.js';
import { merge, reachable, reduce } from './view-set.js';

/** Applies a write to each state that the core may be in just before it. */
function writeAll(
  set: BranchSet,
  time: number,
  races: (view: View) => number,
  write: (view: View) => void,
): void {
  const sole = set.soleView;
  if (sole !== undefined && (sole.pending.length === 0 || races(sole) === 0)) {
    write(sole);
    return;
  }
  set.update(time, ({ views }) => {
    const touches = views.reduce((all, view) => all | races(view), 0);
    const before = touches === 0 ? views : reachable(views, time, touches);
    for (const view of before) write(view);
    return before.length > views.length ? reduce(before, time) : merge(before, time);
  });
}

/** Returns those write-only bits that are sure to have had an effect. */
export function followRegisterWrite(set: BranchSet, { address, data, time }: HostTransfer): number {
  if (set.anyView.controller.table[address >> 2] === undefined) return 0;
  let acted = ~0;
  writeAll(
    set,
    time,
    (view) => racesWith(view, address, data),
    (view) => {
      acted &= writeRegister(view, address, data, time);
    },
  );
  return acted;
}

/** Why the host must leave this word alone now, if it must. */
function objection(set: BranchSet, { area, element }: Location): string | undefined {
  if (area === AREA.TX_BUFFER) {
    for (const { views } of set.all) {
      for (const view of views) if (view.requested & (1 << element)) return 'its TRR bit may be 1';
    }
  }
  const { controller } = set.anyView;
  const inUse = area === AREA.FILTER && controller.entryState(element) === 'active';
  return inUse && controller.enabled ? 'its AFR bit and CEN are 1' : undefined;
}

export function followMemoryWrite(set: BranchSet, location: Location, write: HostTransfer): void {
  const { area, element, word } = location;
  const { data, time } = write;
  if (!area.writable) return;
  if (isStored(area)) {
    writeAll(
      set,
      time,
      () => PART.rx,
      (view) => writeElement(view.settle(time), location, data),
    );
    return;
  }
  const { hostMemory } = set.anyView.setting;
  if (hostMemory.word(area, element, word) === data) return;
  const reason = objection(set, location);
  if (reason !== undefined) {
    const cause = `the host changed ${describeLocation(location)} while ${reason}`;
    throw new UndefinedBehaviour(time, `${cause}; what the core does then is undefined`);
  }
  if (area !== AREA.TX_BUFFER) for (const view of set.views()) rememberEntry(view, element);
  hostMemory.write(location, data);
}

import { AREA, type Location } from '../../../model/canfd/memory-map.js';
import { getField } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import type { HostTransfer } from '../../agents/host-port.js';
import type { BranchSet } from './branch-set.js';
import { ALL_FLAGS, PART } from './effects.js';
import type { Finding } from './errors.js';
import { explainRead, explainTimestamp } from './explain-host.js';
import type { Run } from './run.js';
import { admits, isStored, stampFits } from './stored-memory.js';
import { learnFrom } from './timestamps.js';
import type { View } from './view.js';
import { search } from './view-set.js';

/** What can change each register, beside the host. */
const SOURCES = new Map<number, number>([
  ...[REG.MSR, REG.ECR, REG.SR].map(({ offset }) => [offset, PART.status] as const),
  ...[REG.TRR, REG.TCR, REG.TXE_FSR].map(({ offset }) => [offset, PART.tx] as const),
  ...[REG.FSR, REG.RCS0, REG.RCS1, REG.RCS2].map(({ offset }) => [offset, PART.rx] as const),
  [REG.ESR.offset, PART.errors],
  [REG.ISR.offset, ALL_FLAGS | PART.rx | PART.tx],
]);

/** Keeps the states that can give this read, taken from `from` on. Says what is wrong if none can. */
export function checkRead(set: BranchSet, read: HostTransfer, from: number): Finding | undefined {
  const { address, data } = read;
  const { hostMemory } = set.anyView.setting;
  const location = hostMemory.locate(address);
  if (location === null) {
    if (address === REG.TSR.offset && set.run) return checkCounter(set, set.run, read, from);
    if (set.soleView?.controller.read(address) === data) return undefined;
    const parts = SOURCES.get(address) ?? 0;
    const fits = keep(set, read.time, parts, (view) => view.controller.read(address) === data);
    return fits ? undefined : explainRead(set.all, read, parts);
  }
  if (isStored(location.area)) return checkStored(set, location, read);
  const written = hostMemory.word(location.area, location.element, location.word);
  return written === data ? undefined : explainRead(set.all, read, 0);
}

function keep(set: BranchSet, time: number, parts: number, accept: (view: View) => boolean) {
  return set.update(time, ({ views }) => search(views, time, parts, accept));
}

function checkStored(set: BranchSet, location: Location, read: HostTransfer): Finding | undefined {
  const { area, element, word } = location;
  const { data, time } = read;
  if (set.soleView?.memory.slot(area, element).words[word] === data) return undefined;
  const parts = area === AREA.TX_EVENT ? PART.tx : PART.rx;
  const explaining = (view: View) => view.valuesAt(location).filter((value) => admits(value, data));
  if (!keep(set, time, parts, (view) => explaining(view).length > 0)) {
    return explainRead(set.all, read, parts);
  }

  const values = set.views().flatMap(explaining);
  if (values.every((value) => typeof value !== 'number')) {
    learnFrom(values.flatMap((value) => stampFits(value, data)));
  }
  // A word that was in doubt must read the same from now on.
  for (const view of set.views()) {
    if (view.writeTo(area, element) !== undefined) continue;
    if (view.memory.slot(area, element).words[word] === data) continue;
    view.memory = view.memory.withWord(area, element, word, data);
  }
  return undefined;
}

function checkCounter(
  set: BranchSet,
  run: Run,
  read: HostTransfer,
  from: number,
): Finding | undefined {
  const { timestamps } = run;
  const { TIMESTAMP_CNT } = REG.TSR.fields;
  const oldest = Math.max(0, run.cycleAt(from - run.windows.status));
  const newest = Math.max(0, run.cycleAt(read.time));
  const count = getField(TIMESTAMP_CNT, read.data);
  const fits = read.data & ~TIMESTAMP_CNT.mask ? [] : timestamps.fits(count, oldest, newest);
  if (fits.length === 0) return explainTimestamp(read, timestamps.ranges(oldest, newest));

  // The counter and its flag travel in one stream, so neither may be ahead of the other.
  const wrap = timestamps.lastWrap;
  if (wrap !== undefined) {
    const mayPrecede = fits.some(({ firstCycle }) => firstCycle <= wrap.last);
    const mayFollow = wrap.optional || fits.some(({ lastCycle }) => lastCycle >= wrap.first);
    const agrees = ({ pending }: View): boolean =>
      pending.some(({ what }) => what.kind === 'wrap' && what.wrap === wrap)
        ? mayPrecede
        : mayFollow;
    if (!keep(set, read.time, REG.ISR.fields.TSCNT_OFLW.mask, agrees)) {
      const note = 'ISR.TSCNT_OFLW has shown a wrap that this count lies before.';
      return explainTimestamp(read, timestamps.ranges(wrap.first, newest), [note]);
    }
  }
  timestamps.shown(fits);
  return undefined;
}

// What a host write does to a view, and which pending effects it can race with.
import { AREA, type Location } from '../../../model/canfd/memory-map.js';
import { hasFifos, mailboxCount } from '../../../model/canfd/parameters.js';
import { REG } from '../../../model/canfd/registers.js';
import { ALL_FLAGS, EVERYTHING, effectOf, PART, STREAM } from './effects.js';
import { remember } from './match-history.js';
import { either } from './stored-memory.js';
import type { View } from './view.js';
import { enabledFlags } from './view-set.js';

const { SRR, MSR, ESR, IER, ICR, TRR, TCR, AFR, RCS0, RCS1, RCS2 } = REG;
const GROUP_SIZE = RCS0.fields.HCB.width;

/** The effects for which it matters whether they come before this write or after it. */
export function racesWith(view: View, offset: number, data: number): number {
  if (view.orderMatters) return EVERYTHING;
  switch (offset) {
    case SRR.offset:
    case MSR.offset:
      return EVERYTHING;
    case ESR.offset:
      return PART.errors;
    case ICR.offset:
      return data & ALL_FLAGS;
    case IER.offset:
      return enabledFlags(view) & ~data;
    case TRR.offset:
      return data & view.requested ? PART.tx : 0;
    case TCR.offset:
      return data & view.finishing ? PART.tx : 0;
    case REG.IETRS.offset:
    case REG.IETCS.offset:
    case REG.TXE_FSR.offset:
      return PART.tx;
    case REG.FSR.offset:
    case REG.IERBF0.offset:
    case REG.IERBF1.offset:
    case RCS0.offset:
    case RCS1.offset:
    case RCS2.offset:
      return PART.rx;
    default:
      return 0;
  }
}

/** Notes an entry that is about to change, because a frame on its way may see it either way. */
export function rememberEntry(view: View, entry: number): void {
  view.reviseHistories((history) => remember(history, entry, view.entry(entry)));
}

function rememberChangedEntries(view: View, offset: number, data: number): void {
  const { controller } = view;
  const old = controller.read(offset);
  if (offset === AFR.offset && hasFifos(controller.parameters)) {
    for (const entry of bitsIn(old ^ data)) rememberEntry(view, entry);
  } else if (offset >= RCS0.offset && offset <= RCS2.offset) {
    const first = ((offset - RCS0.offset) / 4) * GROUP_SIZE;
    if (first >= mailboxCount(controller.parameters)) return;
    const changed = ((old ^ data) & RCS0.fields.HCB.mask) | ((old & data) >>> GROUP_SIZE);
    for (const bit of bitsIn(changed)) rememberEntry(view, first + bit);
  }
}

/** The indices of the bits that are 1, from the lowest. */
export function bitsIn(word: number): number[] {
  const indices: number[] = [];
  for (let rest = word | 0; rest !== 0; rest &= rest - 1)
    indices.push(31 - Math.clz32(rest & -rest));
  return indices;
}

/** Returns those write-only bits of `data` that had an effect. */
export function writeRegister(view: View, offset: number, data: number, time: number): number {
  const { controller, setting } = view;
  const due = time + setting.windows.request;
  const old = controller.read(offset);
  const locked = view.sending | view.finishing;
  rememberChangedEntries(view, offset, data);
  const acknowledged = controller.acknowledgedBy(offset, data);
  const acted = controller.write(offset, data);
  const added = controller.read(offset) & ~old;
  // CEN = 0 reaches ISR a clock after the write.
  if (acknowledged) view.followAcknowledgement(acknowledged, time, offset === SRR.offset ? 2 : 1);
  else view.followInterrupts(time);

  if (offset === TRR.offset && added !== 0) {
    const young = view.youngRequests.filter((request) => request.due > time);
    view.youngRequests = [
      ...young.map((request) => ({ ...request, buffers: request.buffers & ~added })),
      { buffers: added, due },
    ];
  } else if (offset === TCR.offset && added & ~locked) {
    view.expect(effectOf({ kind: 'cancel', buffers: added & ~locked }, time, due));
  } else if (offset === MSR.offset) {
    if (added & MSR.fields.SBR.mask) view.recoveryDue = time + setting.windows.status;
    view.keepCancels(controller.read(TCR.offset));
  } else if (offset === SRR.offset && !controller.enabled) {
    view.stopEngine();
    // A cancel that waited for the end of an attempt has lost its place among the others.
    const buffers = locked & controller.read(TCR.offset);
    const unlocked = effectOf({ kind: 'cancel', buffers }, time, due);
    if (buffers !== 0) view.expect({ ...unlocked, stream: STREAM.attempts });
  }
  return acted;
}

export function writeElement(view: View, { area, element, word }: Location, data: number): void {
  if (area === AREA.MAILBOX && word === 0) rememberEntry(view, element);
  view.memory = view.memory.withWord(area, element, word, data);
  const racing = view.writeTo(area, element);
  if (racing === undefined || word >= racing.words.length) return;
  const write = { ...racing, words: racing.words.with(word, either(racing.words[word], data)) };
  view.revise((what) => ('write' in what && what.write === racing ? { ...what, write } : what));
}

// Findings on the host's side: reads and the interrupt line.
import { AREA, type Location } from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import {
  defineLayout,
  type Field,
  getField,
  hex,
  type Layout,
  maskOf,
} from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import { WORD } from '../../../model/canfd/words.js';
import type { HostTransfer } from '../../agents/host-port.js';
import { formatTime } from '../../sim/time.js';
import type { Branch } from './branch.js';
import { EVERYTHING, PART } from './effects.js';
import type { Finding } from './errors.js';
import { type FramePicture, pictureStored } from './explain-frame.js';
import {
  crossingNotes,
  describeBuffer,
  lastDeliveryNotes,
  lastIncidentNotes,
  listed,
} from './explain-state.js';
import { bitsIn } from './host-writes.js';
import { describeAddress, describeFlags, describeFrame, fieldsWith, registerAt } from './names.js';
import { admits, isStored, type Value } from './stored-memory.js';
import { countRanges, TIMESTAMP_PERIOD } from './timestamps.js';
import type { LineChange, View } from './view.js';
import { enabledFlags, reachable } from './view-set.js';

export const LINE_PIN = 'ip2bus_intrevent';

/** A value that a read could have returned, and the state that it comes from. */
interface Candidate {
  readonly branch: Branch;
  readonly view: View;
  readonly value: number;
}

function dataLayout(word: number): Layout {
  const bytes = [0, 1, 2, 3].map((byte) => [
    `byte ${4 * (word - 2) + byte}`,
    { bits: [31 - 8 * byte, 24 - 8 * byte], access: 'RW', meaning: '' },
  ]);
  return defineLayout('DW', 'A data word', Object.fromEntries(bytes));
}

function layoutAt({ area, word }: Location): Layout {
  const name = area.words[word];
  if (name.startsWith('DW')) return dataLayout(word);
  if (name !== 'DLC') return WORD.ID;
  if (area === AREA.TX_BUFFER) return WORD.TX_DLC;
  return area === AREA.TX_EVENT ? WORD.EVENT_DLC : WORD.RX_DLC;
}

function describeFields(fields: readonly Field[], word: number): string {
  const describe = (field: Field): string => {
    const value = getField(field, word);
    const isCount = field.width <= 8 && !field.name.startsWith('byte');
    return `${field.name} = ${isCount ? value : hex(value, Math.ceil(field.width / 4))}`;
  };
  return fields.length > 0 ? `${fields.map(describe).join(', ')} in ${hex(word)}` : hex(word);
}

function nearestNumber(value: Value, data: number): number {
  if (typeof value === 'number') return value;
  const count = data % TIMESTAMP_PERIOD;
  if (admits(value, value.untimed + count)) return value.untimed + count;
  const { origins, cycle } = value.stamp;
  const ends = countRanges(origins, cycle, cycle).flat();
  return value.untimed + ends.sort((a, b) => Math.abs(a - count) - Math.abs(b - count))[0];
}

/** What the model knows about the parts of the core that a read looks at. */
function contextOf({ branch, view }: Candidate, parts: number, wrongBits: number): string[] {
  const notes = parts & PART.rx ? lastDeliveryNotes(view) : [];
  if (parts & (PART.status | PART.errors | PART.tx)) notes.push(...lastIncidentNotes(branch));
  if (parts === PART.tx && branch.attempt && wrongBits & view.sending) {
    notes.push(`${describeBuffer(view, branch.attempt.buffer)} is on the bus, and so is locked.`);
  }
  return notes;
}

function kindOfWord({ area, word }: Location, [field]: readonly Field[]): string {
  const name = area.words[word];
  if (name.startsWith('DW')) return `${area.title}: a data word`;
  return `${area.title}: the ${name} word${field && name === 'DLC' ? `, ${field.name}` : ''}`;
}

function kindOfRegister(address: number, [field]: readonly Field[]): string {
  const name = registerAt(address)?.name ?? 'a reserved address';
  return field ? `${name}.${field.name}` : name;
}

export function explainRead(
  branches: readonly Branch[],
  { address, data, time }: HostTransfer,
  parts: number,
): Finding {
  const { setting, controller } = branches[0].views[0];
  const { parameters } = controller;
  const location = setting.hostMemory.locate(address);
  const valuesIn = (view: View): readonly Value[] => {
    if (location === null) return [view.controller.read(address)];
    if (isStored(location.area)) return view.valuesAt(location);
    return [setting.hostMemory.word(location.area, location.element, location.word)];
  };
  const candidates = branches.flatMap((branch) =>
    reachable(branch.views, time, parts).flatMap((view) =>
      valuesIn(view).map((value) => ({ branch, view, value: nearestNumber(value, data) })),
    ),
  );
  // Of equally near values, the latest state has the most to say.
  const distance = ({ value }: Candidate): number => bitsIn(value ^ data).length;
  const nearest = candidates.reduce((best, next) =>
    distance(next) <= distance(best) ? next : best,
  );
  const wrongBits = nearest.value ^ data;
  const layout = location ? layoutAt(location) : registerAt(address);
  const fields = layout ? fieldsWith(layout, wrongBits, parameters) : [];

  const notes: string[] = [];
  const reserved = wrongBits & ~(layout ? maskOf(layout, parameters) : 0);
  if (reserved) notes.push(`Bits ${hex(reserved)} differ, and belong to no field of this core.`);
  const others = new Set(candidates.map(({ value }) => value));
  others.delete(nearest.value);
  if (others.size > 0) notes.push(`Also allowed now: ${listed([...others].map((v) => hex(v)))}.`);
  let frame: FramePicture | undefined;
  if (location && isStored(location.area)) {
    const { source } = nearest.view.memory.slot(location.area, location.element);
    notes.push(source ? `It holds ${describeFrame(source)}.` : 'No frame has been stored there.');
    if (source) {
      const title = `${describeFrame(source)}, as the host read it`;
      frame = pictureStored(title, source.frame, location, [nearest.value, data]);
    }
  }
  notes.push(...contextOf(nearest, parts, wrongBits), ...crossingNotes(nearest.branch.views[0]));
  const expected = describeFields(fields, nearest.value);
  const subject = describeAddress(address, parameters);
  const kind = `a wrong read of ${location ? kindOfWord(location, fields) : kindOfRegister(address, fields)}`;
  return { time, subject, expected, actual: describeFields(fields, data), notes, kind, frame };
}

export function explainTimestamp(
  { data, time }: HostTransfer,
  ranges: readonly [low: number, high: number][],
  notes: readonly string[] = [],
): Finding {
  const { TIMESTAMP_CNT } = REG.TSR.fields;
  const counts = ranges.map(([low, high]) => (low === high ? `${low}` : `${low} to ${high}`));
  const expected = `TIMESTAMP_CNT = ${counts.join(' or ')}, and 0 in all other bits`;
  const actual = `TIMESTAMP_CNT = ${getField(TIMESTAMP_CNT, data)} in ${hex(data)}`;
  return { time, subject: REG.TSR.name, expected, actual, notes };
}

function flagNote(view: View, parameters: CoreParameters): string {
  const set = describeFlags(view.controller.read(REG.ISR.offset) & maskOf(REG.IER), parameters);
  return `Set in ISR: ${set}. Enabled in IER: ${describeFlags(enabledFlags(view), parameters)}.`;
}

/** The level that the line must take at this change, and why. */
function describeChange({ cause, flags }: LineChange, parameters: CoreParameters): string {
  const names = `ISR.${describeFlags(flags, parameters)}`;
  return {
    flag: `1 for ${names}`,
    acknowledge: `0 for at least a clock, as the host has acknowledged ${names}`,
    dip: `1 for ${names} after a dip of one clock`,
    reset: '0 as no enabled flag is set',
  }[cause];
}

/** The line has not made the first change of this view in time. */
export function explainStuckLine(branch: Branch, view: View): Finding {
  const { parameters } = view.controller;
  const [change] = view.line;
  const notes = [
    flagNote(view, parameters),
    ...contextOf({ branch, view, value: 0 }, EVERYTHING, 0),
  ];
  const expected = describeChange(change, parameters);
  const actual = change.cause === 'flag' || change.cause === 'dip' ? '0' : '1';
  const kind = `${LINE_PIN} stays at ${actual}`;
  return { time: change.due, subject: LINE_PIN, expected, actual, notes, kind };
}

export function explainLineEdge(branch: Branch, time: number, level: number): Finding {
  const [view] = branch.views;
  const { parameters, interrupts } = view.controller;
  const latest = reachable([view], time, EVERYTHING).at(-1) ?? view;
  const [coming] = view.line;
  let expected = describeChange(
    { cause: level ? 'reset' : 'flag', due: time, flags: interrupts },
    parameters,
  );
  if (coming)
    expected = `${1 - level} until ${formatTime(coming.due)}, then ${describeChange(coming, parameters)}`;
  const notes = [
    flagNote(latest, parameters),
    ...contextOf({ branch, view: latest, value: 0 }, EVERYTHING, 0),
  ];
  const kind = `${LINE_PIN} goes to ${level} ${coming ? 'too early' : 'without a reason'}`;
  return { time, subject: LINE_PIN, expected, actual: `${level}`, notes, kind };
}

export function explainPinInReset(
  pin: string,
  time: number,
  level: number,
  since: number,
): Finding {
  const notes = [`A hard reset began at ${formatTime(since)}.`];
  return { time, subject: pin, expected: `${1 - level}`, actual: `${level}`, notes };
}

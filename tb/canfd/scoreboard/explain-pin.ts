// Findings on `can_phy_tx`.
import {
  type BitPosition,
  describePosition,
  encodeFrame,
  type Field,
  FRAME_FIELDS,
  formatFrame,
  type Level,
} from '../../../model/can/index.js';
import { frameOfBuffer } from '../../../model/canfd/elements.js';
import { plural } from '../../base/text.js';
import { formatTime } from '../../sim/time.js';
import type { Branch, Engine } from './branch.js';
import type { Finding } from './errors.js';
import { hasLabel, pictureSent, type WrongBit } from './explain-frame.js';
import { describeBuffer, lastIncidentNotes, listed } from './explain-state.js';
import { bitsIn } from './host-writes.js';
import { describeFrame } from './names.js';

export const TX_PIN = 'can_phy_tx';
const LEVELS = ['0 (dominant)', '1 (recessive)'];
const BETWEEN_FRAMES: readonly Field[] = ['intermission', 'suspend', 'idle'];

function isInFrame(field: Field): boolean {
  return (FRAME_FIELDS as readonly Field[]).includes(field);
}

function subjectOf({ frames, attempt }: Branch, position: BitPosition): string {
  const bit = `${TX_PIN} in ${describePosition(position)}`;
  if (attempt !== undefined) {
    const frame = `${formatFrame(attempt.frame)}, TX buffer ${attempt.buffer}`;
    return `${bit} of frame ${frames + 1} (${frame}, transmitter)`;
  }
  if (isInFrame(position.field)) return `${bit} of frame ${frames + 1} (${position.role})`;
  return `${bit}, after ${plural(frames, 'valid frame')}`;
}

function detailOf({ frames, attempt }: Branch, bit: WrongBit): Partial<Finding> {
  const { field, stuff } = bit.label;
  const fault = bit.actual === undefined ? 'an edge at the wrong time' : 'the wrong level';
  const kind = `${TX_PIN}: ${fault} in ${stuff ? `a ${stuff} stuff bit` : `the field ${field}`}`;
  if (attempt === undefined) return { kind, bit };
  const title = `${describeFrame({ number: frames + 1, frame: attempt.frame })}, sent by the core`;
  return { kind, bit, frame: pictureSent(title, attempt.frame, bit) };
}

/** The cycles of the bit that the engine is about to sample. */
function bitLength({ node }: Engine): number {
  const { start, end } = node.upcoming;
  return end - start;
}

/** Until when an edge that has not come may still be called late. */
export function lateUntil({ engine, edgeTime }: Branch): number {
  if (engine === undefined) return edgeTime;
  return engine.run.middleOf(engine.run.cycleAt(edgeTime) + bitLength(engine));
}

/** Other pending buffers whose frames begin with the very bits that the core has sent. */
function rivals({ attempt, views: [view] }: Branch, at: BitPosition): number[] {
  if (attempt === undefined) return [];
  const expected = encodeFrame(attempt.frame);
  const wrong = expected.findIndex((bit) => hasLabel(bit, at));
  return bitsIn(view.requested & ~view.sending).filter((buffer) => {
    const bits = encodeFrame(frameOfBuffer(view.setting.hostMemory.txBuffer(buffer), false));
    const agrees = expected.findIndex(({ level }, index) => level !== bits[index]?.level);
    return wrong >= 0 && agrees === wrong;
  });
}

function bufferNotes(branch: Branch, position: BitPosition): string[] {
  const [view] = branch.views;
  const describe = (buffers: number[]): string =>
    listed(buffers.map((buffer) => describeBuffer(view, buffer)));
  const overtaking = rivals(branch, position);
  if (overtaking.length > 0) {
    return [`TX priority is broken: the bits so far are those of ${describe(overtaking)}.`];
  }
  const choosing = ['sof', 'id', 'id-extension', ...BETWEEN_FRAMES].includes(position.field);
  return choosing ? [`Pending: ${describe(bitsIn(view.requested)) || 'no TX buffer'}.`] : [];
}

function wrongLevel(branch: Branch, time: number, position: BitPosition, actual: Level): Finding {
  const notes = bufferNotes(branch, position);
  if (!isInFrame(position.field)) notes.push(...lastIncidentNotes(branch));
  if (position.field === 'ack' && actual === 1) {
    notes.push("No ACK and no flag means a CRC error: the core's own CRC or stuff count differs.");
  }
  const { tec, rec } = (branch.engine as Engine).node.status;
  if (tec > 0 || rec > 0) notes.push(`The model has TEC ${tec} and REC ${rec}.`);
  const subject = subjectOf(branch, position);
  const expected = actual ? 0 : 1;
  const detail = detailOf(branch, { label: position, expected, actual });
  return { time, subject, expected: LEVELS[expected], actual: LEVELS[actual], notes, ...detail };
}

function wrongTime(
  branch: Branch,
  position: BitPosition,
  [due, time]: [due: number, actual: number],
  level: Level,
): Finding {
  const { run } = branch.engine as Engine;
  const { nominal, data } = run.config.timing;
  const period = (run.startOf(1000) - run.startOf(0)) / 1000;
  const cycles = Math.abs(time - due) / period;
  const count = (prescaler: number): number => Number((cycles / prescaler).toFixed(2));
  const quanta = plural(count(nominal.prescaler), 'nominal quantum', 'nominal quanta');
  const fast = data.prescaler === nominal.prescaler ? '' : `, ${count(data.prescaler)} data quanta`;
  const offset = `${plural(count(1), 'can_clk cycle')} (${quanta}${fast})`;
  return {
    time: Math.min(due, time),
    subject: subjectOf(branch, position),
    expected: `a ${level ? 'rising' : 'falling'} edge at ${formatTime(due)}`,
    actual: `one ${offset} ${time < due ? 'early' : 'late'}, at ${formatTime(time)}`,
    notes: [],
    ...detailOf(branch, { label: position, expected: level }),
  };
}

function whileDisabled(time: number, actual: Level): Finding {
  const notes = ['The core is in reset or has CEN = 0.'];
  return { time, subject: TX_PIN, expected: LEVELS[1 - actual], actual: LEVELS[actual], notes };
}

/** The pin has stayed at `level` where this branch has an edge, and left it at `arrival`, if ever. */
export function explainMissingEdge(branch: Branch, level: Level, arrival?: number): Finding {
  const { engine, edgeTime } = branch;
  if (engine === undefined) return whileDisabled(edgeTime, level);
  const { position } = engine.node;
  if (arrival === undefined) return wrongLevel(branch, edgeTime, position, level);
  return wrongTime(branch, position, [edgeTime, arrival], level ? 0 : 1);
}

/** The pin has gone to `level` at `time`, where this branch has no edge. */
export function explainExtraEdge(branch: Branch, time: number, level: Level): Finding {
  const { engine, edgeTime } = branch;
  if (engine === undefined) return whileDisabled(time, level);
  const { run, node } = engine;
  const cycle = run.cycleAt(time);
  if (edgeTime !== Infinity) return wrongTime(branch, node.position, [edgeTime, time], level);

  if (!run.silent && node.upcoming.start !== cycle) {
    const ahead = node.clone(() => {});
    const end = cycle + bitLength(engine);
    while (ahead.nextCycle < end) {
      const due = run.middleOf(ahead.nextCycle);
      ahead.step();
      const expected = ahead.position.field !== 'sof' || branch.views[0].requested !== 0;
      if (ahead.tx === level && expected)
        return wrongTime(branch, ahead.position, [due, time], level);
    }
  }

  const position = node.positionAt(cycle);
  const finding = wrongLevel(branch, time, position, level);
  const notes = [...finding.notes];
  if (run.silent) {
    notes.unshift('The pin stays recessive in Loopback and Snoop mode.');
  } else if (level === 0 && position.field !== 'idle' && position.field !== 'suspend') {
    const flag = branch.attempt ? 'If this starts an error flag' : 'This looks like a flag';
    const bit = describePosition(branch.sampledBit ?? position);
    notes.unshift(`${flag}: the bit just sampled is ${bit}, where the model finds no error.`);
  }
  return { ...finding, notes };
}

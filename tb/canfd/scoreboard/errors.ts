import type { HostTransfer } from '../../agents/host-port.js';
import { formatTime } from '../../sim/time.js';
import type { FramePicture, WrongBit } from './explain-frame.js';
import { describeTransfer } from './names.js';

/** Where and how the core has departed from the model. */
export interface Finding {
  readonly time: number;
  /** A pin and the bit on it, or a register or RAM word and its fields. */
  readonly subject: string;
  readonly expected: string;
  readonly actual: string;
  /** What else is known that points at the fault, one sentence each. */
  readonly notes: readonly string[];
  /** The same for all findings of one kind; by default the subject. */
  readonly kind?: string;
  /** The frame that it is about, where the model knows all of it. */
  readonly frame?: FramePicture;
  /** For a finding on `can_phy_tx`. */
  readonly bit?: WrongBit;
}

export class Mismatch extends Error implements Finding {
  override readonly name = 'Mismatch';
  readonly time: number;
  readonly subject: string;
  readonly expected: string;
  readonly actual: string;
  readonly notes: readonly string[];
  readonly kind: string;
  readonly frame?: FramePicture;
  readonly bit?: WrongBit;

  /** `transfers` are the last few host accesses, oldest first. */
  constructor(
    { time, subject, expected, actual, notes, kind = subject, frame, bit }: Finding,
    readonly transfers: readonly HostTransfer[],
    nameOf: (address: number) => string,
  ) {
    const lines = [`At ${formatTime(time)}, ${subject}: expected ${expected}, got ${actual}`];
    lines.push(...notes.map((note) => `  ${note}`));
    if (transfers.length > 0) lines.push('  Last host transfers:');
    lines.push(...transfers.map((transfer) => `    ${describeTransfer(transfer, nameOf)}`));
    super(lines.join('\n'));
    this.time = time;
    this.subject = subject;
    this.expected = expected;
    this.actual = actual;
    this.notes = notes;
    this.kind = kind;
    this.frame = frame;
    this.bit = bit;
  }
}

/** The stimulus has left what the core defines, so there is nothing to predict. */
export class UndefinedBehaviour extends Error {
  override readonly name: string = 'UndefinedBehaviour';

  constructor(
    readonly time: number,
    cause: string,
  ) {
    super(`At ${formatTime(time)}, ${cause}`);
  }
}

export class TooManyStates extends UndefinedBehaviour {
  override readonly name = 'TooManyStates';

  constructor(time: number, limit: number) {
    const advice = 'Read the registers that the host raced with, or leave time between its writes';
    super(time, `the core may be in more than ${limit} states, too many to follow. ${advice}`);
  }
}

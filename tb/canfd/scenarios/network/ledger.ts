// Follows each frame from its sender's application to every other node's.
import { type Frame, formatFrame, type NodeEvent } from '../../../../model/can/index.js';

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** An attempt that may have left a copy with the receivers. */
export interface Attempt extends Span {
  readonly frame: Frame;
  /** False if it failed for its sender when the frame was all but over. */
  readonly isSent: boolean;
}

/** What one node has done and seen, in order. */
export class Account {
  /** By its application. No two frames of a ledger may be the same. */
  readonly submitted: Frame[] = [];
  /** To its application. */
  readonly delivered: Frame[] = [];
  readonly attempts: Attempt[] = [];
  /** When it found an error in another node's frame. */
  readonly rejections: number[] = [];
  /** When it could lose a frame without the sender's knowing. */
  readonly absences: Span[] = [];
  /** How often its protocol engine has had each kind of event. */
  readonly events: Partial<Record<NodeEvent['kind'], number>> = {};

  constructor(readonly name: string) {}
}

/** The departures from "exactly once" that ISO 11898-1 allows, summed over the receivers. */
export interface Exceptions {
  duplicates: number;
  omissions: number;
}

export class LedgerViolation extends Error {}

/** ESI tells the sender's state, and is no part of what it submitted. */
const textOf = (frame: Frame): string => formatFrame({ ...frame, esi: false });

function checkSent({ name, submitted, attempts }: Account): void {
  const sent = attempts.filter(({ isSent }) => isSent).map(({ frame }) => textOf(frame));
  const wanted = submitted.map(textOf);
  for (let n = 0; n < Math.max(sent.length, wanted.length); n++) {
    if (sent[n] === wanted[n]) continue;
    throw new LedgerViolation(
      `${name} sent ${sent[n] ?? 'nothing'} as its frame ${n + 1}, not ${wanted[n] ?? 'nothing'}`,
    );
  }
}

function checkOrder(sender: Account, receiver: Account, delivered: readonly string[]): void {
  const submitted = sender.submitted.map(textOf);
  let latest = 0;
  for (const text of delivered) {
    const place = submitted.indexOf(text);
    if (place >= 0 && place < latest) {
      throw new LedgerViolation(
        `Reordered: ${receiver.name} got ${text} of ${sender.name} after ${submitted[latest]}`,
      );
    }
    latest = Math.max(latest, place);
  }
}

/** The fewest and the most copies of a frame that these attempts can have left with a receiver. */
function allowedCopies(attempts: readonly Attempt[], receiver: Account): [number, number] {
  const wasAbsent = ({ from, to }: Span): boolean =>
    receiver.absences.some((absence) => absence.from <= to && absence.to >= from);
  const wasRejected = ({ from, to }: Span): boolean =>
    receiver.rejections.some((time) => time >= from && time <= to);
  return [
    attempts.filter((attempt) => attempt.isSent && !wasAbsent(attempt)).length,
    attempts.filter((attempt) => !wasRejected(attempt)).length,
  ];
}

function checkReceiver(receiver: Account, senders: readonly Account[], total: Exceptions): void {
  const delivered = receiver.delivered.map(textOf);
  const known = new Set(senders.flatMap(({ submitted }) => submitted.map(textOf)));
  const stranger = delivered.find((text) => !known.has(text));
  if (stranger !== undefined) {
    throw new LedgerViolation(
      `Altered: ${receiver.name} got ${stranger}, which no other node sent`,
    );
  }
  for (const sender of senders) {
    checkOrder(sender, receiver, delivered);
    const attemptTexts = sender.attempts.map(({ frame }) => textOf(frame));
    for (const text of sender.submitted.map(textOf)) {
      const attempts = sender.attempts.filter((_, n) => attemptTexts[n] === text);
      const [fewest, most] = allowedCopies(attempts, receiver);
      const copies = delivered.filter((other) => other === text).length;
      if (copies < fewest || copies > most) {
        throw new LedgerViolation(
          `${copies < fewest ? 'Lost' : 'Duplicated'}: ${receiver.name} got ${text} of ` +
            `${sender.name} ${copies} times, where what the two saw allows ${fewest} to ${most}`,
        );
      }
      if (copies === 0) total.omissions++;
      else total.duplicates += copies - 1;
    }
  }
}

/** Throws unless each frame reached each other node intact, in order, and as often as it may. */
export function audit(accounts: readonly Account[]): Exceptions {
  const submitted = accounts.flatMap((account) => account.submitted.map(textOf));
  if (submitted.length === 0) throw new LedgerViolation('No node submitted a frame');
  const twin = submitted.find((text, n) => submitted.indexOf(text) !== n);
  if (twin !== undefined) throw new LedgerViolation(`${twin} was submitted twice`);

  const total = { duplicates: 0, omissions: 0 };
  for (const account of accounts) checkSent(account);
  for (const receiver of accounts) {
    const senders = accounts.filter((account) => account !== receiver);
    checkReceiver(receiver, senders, total);
  }
  return total;
}

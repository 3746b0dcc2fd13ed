// The cases in which ISO 11898-1 lets a frame arrive twice or not at all, as one node sees them.
import {
  type Field,
  FRAME_FIELDS,
  type Frame,
  type NodeEvent,
} from '../../../../model/can/index.js';
import type { Account } from './ledger.js';

type ErrorEvent = Extract<NodeEvent, { kind: 'error' }>;

const IN_FRAME: readonly Field[] = FRAME_FIELDS;
/** From here on, receivers may hold all of a frame. */
const FRAME_END = IN_FRAME.slice(IN_FRAME.indexOf('crc'));
/** Nodes see one bit at different times, and in an FD frame may count the ACK differently. */
const SKEW_BITS = 2;

/** Enters the events of a node's protocol engine in its account. */
export class Witness {
  private isPassive = false;
  private attempt: { frame: Frame; from: number } | undefined = undefined;
  private absence: { from: number; to: number } | undefined = undefined;
  private readonly skew: number;

  constructor(
    private readonly account: Account,
    bitTime: number,
  ) {
    this.skew = SKEW_BITS * bitTime;
  }

  hear(event: NodeEvent, time: number): void {
    const { events } = this.account;
    events[event.kind] = (events[event.kind] ?? 0) + 1;
    switch (event.kind) {
      case 'started':
        this.attempt = { frame: event.frame, from: time + this.skew };
        break;
      case 'sent':
        this.endAttempt(time, true);
        break;
      case 'error':
        this.hearError(event, time);
        break;
      case 'exception':
      case 'bus-off':
        this.leave(time);
        break;
      case 'sof':
        this.comeBack(time);
        break;
      case 'status':
        this.isPassive = event.status.errorState === 'passive';
        if (event.status.activity === 'idle') this.comeBack(time);
    }
  }

  private hearError({ position, endsAttempt }: ErrorEvent, time: number): void {
    const { account } = this;
    if (endsAttempt && FRAME_END.includes(position.field)) this.endAttempt(time, false);
    if (position.role === 'receiver' && IN_FRAME.includes(position.field)) {
      account.rejections.push(time);
    }
    // Nobody sees a passive flag, and an active one in EOF may come too late for the sender.
    if (this.isPassive) this.leave(time);
    else if (position.field === 'eof') account.absences.push({ from: time, to: time });
  }

  private endAttempt(time: number, isSent: boolean): void {
    if (this.attempt) this.account.attempts.push({ ...this.attempt, to: time + this.skew, isSent });
    this.attempt = undefined;
  }

  private leave(time: number): void {
    if (this.absence) return;
    this.absence = { from: time, to: Infinity };
    this.account.absences.push(this.absence);
  }

  private comeBack(time: number): void {
    if (this.absence) this.absence.to = time;
    this.absence = undefined;
  }
}

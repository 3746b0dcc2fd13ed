import { EOF_BITS } from './encode.js';
import { ErrorCounters } from './error-counters.js';
import { FrameCoder } from './frame-coder.js';
import { formatFrame } from './frame-text.js';
import type {
  Activity,
  BitPosition,
  ErrorKind,
  Field,
  Frame,
  Level,
  NodeConfig,
  NodeEvent,
  Role,
  StuffKind,
} from './types.js';

const FLAG_BITS = 6;
const DELIMITER_BITS = 8;
const INTERMISSION_BITS = 3;
const SUSPEND_BITS = 8;
const IDLE_BITS = 11;
const RECOVERY_SEQUENCES = 128;
const TOLERATED_RUN = 8;
/** What every error costs but a receiver's ordinary one. */
const PENALTY = 8;

/** The data link layer, one sample at a time. It knows nothing of quanta or of the loop delay. */
export class Protocol {
  /** Filled by the methods below and emptied by the owner, who also sets the `cycle` they bear. */
  events: NodeEvent[] = [];
  cycle = 0;
  acknowledge = true;
  recoveryRequested = false;

  counters = new ErrorCounters();
  coder = new FrameCoder();
  activity: Activity = 'integrating';
  role: Role = 'receiver';
  /** The frame that this node is sending, until the attempt ends. */
  sending: Frame | undefined = undefined;
  /** The data rate is in force. */
  fast = false;

  // The next bit to be sampled, and what this node sends in it.
  field: Field = 'integration';
  index = 0;
  stuff: StuffKind | undefined = undefined;
  output: Level = 1;
  /** The coder is in charge: the next bit lies between SOF and the CRC delimiter. */
  coding = false;

  private sampledField: Field = 'integration';
  private sampledIndex = 0;
  private sampledStuff: StuffKind | undefined = undefined;
  private sampledRole: Role = 'receiver';
  private lastLevel: Level = 1;
  /** Negative outside a frame. */
  private sofEnd = -1;
  private acknowledged = false;
  /** How many more dominant bits may extend the ACK slot. */
  private ackGrowth = 0;
  /** A passive transmitter's ACK error counts only if its flag meets a dominant bit. */
  private ackErrorPending = false;
  private dominantAfterFlag = 0;

  constructor(private readonly config: NodeConfig) {}

  get nextPosition(): BitPosition {
    return { field: this.field, index: this.index, stuff: this.stuff, role: this.role };
  }

  get sampledPosition(): BitPosition {
    const { sampledField: field, sampledIndex: index, sampledStuff: stuff } = this;
    return { field, index, stuff, role: this.sampledRole };
  }

  get synchronisesHard(): boolean {
    if (this.coding) return this.coder.followsFdf;
    if (this.field === 'intermission') return this.index > 0;
    return this.waitsForSof || this.field === 'integration' || this.field === 'bus-off';
  }

  /** Whether a dominant sample would be an SOF that this node may take as its own. */
  get mayJoin(): boolean {
    if (this.field !== 'intermission') return this.field === 'idle';
    return this.index === INTERMISSION_BITS - 1 && !this.owesSuspend;
  }

  /** A falling edge has synchronised the bit clock. */
  edge(): void {
    if (this.coding) return;
    if (this.waitsForSof) {
      this.activity = 'busy';
      this.emit('idle-edge');
    } else if (this.field === 'integration' || this.field === 'bus-off') {
      this.index = 0;
    }
  }

  /** Makes the next bit the SOF of `frame`. */
  startFrame(frame: Frame | undefined): void {
    this.sending = frame;
    this.role = frame === undefined ? 'receiver' : 'transmitter';
    this.activity = 'busy';
    this.coding = true;
    this.coder.start();
    this.followCoder();
    if (frame !== undefined) this.events.push({ cycle: this.cycle, kind: 'started', frame });
  }

  /** Takes a sample. `offered` is the frame to send if this turns out to be an SOF to join. */
  sample(level: Level, offered: Frame | undefined): void {
    if (!this.coding && level === 0 && this.dominantIsSof) {
      this.startFrame(this.mayJoin ? offered : undefined);
    }
    this.notePosition();
    if (this.coding) this.sampleCodedBit(level);
    else this.sampleFixedBit(level);
    this.lastLevel = level;
  }

  /** Takes a sample at which an earlier bit is found to have come back wrong. */
  sampleLateBitError(): void {
    this.notePosition();
    this.fail('bit');
  }

  clone(): Protocol {
    const copy = Object.assign(new Protocol(this.config), this);
    copy.events = [];
    copy.counters = Object.assign(new ErrorCounters(), this.counters);
    copy.coder = this.coder.clone();
    return copy;
  }

  /** Leaves out what is stale, so that nodes with different pasts can meet again. */
  key(): string {
    const { counters, sending, field } = this;
    const parts: unknown[] = [field, this.index, this.stuff, this.output, this.activity, this.role];
    parts.push(counters.tec, counters.rec, this.acknowledge, this.recoveryRequested);
    parts.push(this.ackErrorPending, this.dominantAfterFlag);
    if (field === 'passive-flag' && this.index > 0) parts.push(this.lastLevel);
    if (sending) parts.push(formatFrame(sending), sending.srr, sending.rrs, sending.r0);
    if (this.sofEnd >= 0) {
      parts.push(this.sofEnd, this.acknowledged, this.ackGrowth, this.coder.key());
    }
    return parts.join();
  }

  private get waitsForSof(): boolean {
    return this.field === 'idle' || this.field === 'suspend';
  }

  private get dominantIsSof(): boolean {
    if (this.field === 'intermission') return this.index === INTERMISSION_BITS - 1;
    return this.waitsForSof;
  }

  private get owesSuspend(): boolean {
    return this.role === 'transmitter' && this.counters.passive;
  }

  private notePosition(): void {
    this.sampledField = this.field;
    this.sampledIndex = this.index;
    this.sampledStuff = this.stuff;
    this.sampledRole = this.role;
  }

  private sampleCodedBit(level: Level): void {
    const { coder, sending, stuff } = this;
    if (sending !== undefined && level !== this.output) {
      const overwritten = level === 0 && coder.inArbitration(sending);
      if (!overwritten) this.fail(stuff === 'fixed' ? 'form' : 'bit');
      else if (stuff !== undefined) this.fail('stuff', 0);
      else this.loseArbitration();
      if (!this.coding) return;
    }
    if (stuff !== undefined) {
      if (level !== coder.stuffLevel) {
        this.fail(stuff === 'fixed' ? 'form' : 'stuff');
        return;
      }
    } else if (this.field === 'sof') {
      this.sampleSof();
    } else if (this.field === 'brs') {
      this.fast = level === 1;
    } else if (this.field === 'res' && level === 1) {
      this.sampleRecessiveRes();
      return;
    }
    coder.push(level);
    this.followCoder();
  }

  private followCoder(): void {
    const { coder, sending } = this;
    if (coder.finished) {
      this.enter('crc-delimiter');
      return;
    }
    this.field = coder.labelField(sending);
    this.index = coder.labelIndex;
    this.stuff = coder.stuff;
    this.output = sending === undefined ? 1 : coder.levelToSend(sending, this.counters.passive);
  }

  private sampleSof(): void {
    // No edge synchronises after a dominant sample, so Phase2 has its full length.
    const { prescaler, tseg2 } = this.config.timing.nominal;
    this.sofEnd = this.cycle + prescaler * tseg2 - 1;
    this.acknowledged = false;
    this.ackGrowth = 0;
    this.emit('sof');
  }

  private loseArbitration(): void {
    this.sending = undefined;
    this.role = 'receiver';
    this.events.push({
      cycle: this.cycle,
      kind: 'arbitration-lost',
      position: this.sampledPosition,
    });
  }

  private sampleRecessiveRes(): void {
    if (this.config.protocolException === false) {
      this.fail('form');
      return;
    }
    this.leaveFrame('integration');
    this.activity = 'exception';
    this.emit('exception');
  }

  private sampleFixedBit(level: Level): void {
    switch (this.field) {
      case 'eof':
        this.sampleEof(level);
        break;
      case 'intermission':
        if (level === 0) this.overload();
        else if (++this.index === INTERMISSION_BITS) this.becomeIdle(this.owesSuspend);
        break;
      case 'crc-delimiter':
        this.sampleCrcDelimiter(level);
        break;
      case 'ack':
        this.sampleAck(level);
        break;
      case 'ack-delimiter':
        this.sampleAckDelimiter(level);
        break;
      case 'active-flag':
      case 'overload-flag':
        if (level === 1) this.fail('bit', PENALTY);
        else if (++this.index === FLAG_BITS) this.endFlag();
        break;
      case 'passive-flag':
        this.samplePassiveFlag(level);
        break;
      case 'error-delimiter':
      case 'overload-delimiter':
        this.sampleDelimiter(level);
        break;
      case 'integration':
      case 'bus-off':
        this.sampleOffTheBus(level);
        break;
      default:
        // A recessive bit in idle or suspend: whatever edge came before it was a glitch.
        this.activity = 'idle';
        if (this.field === 'suspend' && ++this.index === SUSPEND_BITS) this.enter('idle');
    }
  }

  private sampleCrcDelimiter(level: Level): void {
    if (level === 0) {
      this.fail('form');
      return;
    }
    this.fast = false;
    const receives = this.role === 'receiver' || this.config.mode === 'loopback';
    this.enter('ack', receives && this.acknowledge && !this.coder.crcError ? 0 : 1);
  }

  private sampleAck(level: Level): void {
    const { fd, crcError } = this.coder;
    const mayComeLate = fd && this.index === 0;
    if (crcError) {
      if (mayComeLate) this.index++;
      else this.enter('ack-delimiter');
    } else if (level === 0) {
      if (this.output === 0 && this.role === 'receiver') this.counters.frameAcknowledged();
      this.acknowledged = true;
      this.ackGrowth = fd ? 1 : 0;
      this.enter('ack-delimiter');
    } else if (this.output === 0) {
      this.fail('bit');
    } else if (this.role === 'receiver') {
      // Having withheld its own ACK, it accepts what the transmitter would.
      this.ackGrowth = fd ? 2 : 0;
      this.enter('ack-delimiter');
    } else if (mayComeLate) {
      this.index++;
    } else {
      const passive = this.counters.passive;
      this.fail('ack', passive ? 0 : PENALTY);
      this.ackErrorPending = passive;
    }
  }

  private sampleAckDelimiter(level: Level): void {
    if (level === 1) {
      this.ackGrowth = 0;
      if (this.coder.crcError) this.fail('crc');
      else this.enter('eof');
    } else if (this.ackGrowth > 0) {
      this.ackGrowth--;
      this.acknowledged = true;
      this.sampledField = 'ack';
      this.sampledIndex = 1;
    } else {
      this.fail('form');
    }
  }

  private sampleEof(level: Level): void {
    const { cycle, sending, sofEnd, acknowledged } = this;
    const bit = ++this.index;
    if (level === 0) {
      if (bit === EOF_BITS && sending === undefined) this.overload();
      else this.fail('form');
    } else if (bit === EOF_BITS - 1) {
      if (sending !== undefined && this.config.mode !== 'loopback') return;
      this.events.push({
        cycle,
        kind: 'received',
        frame: this.coder.frame(),
        sofEnd,
        acknowledged,
      });
    } else if (bit === EOF_BITS) {
      this.leaveFrame('intermission');
      if (sending === undefined) return;
      this.counters.frameSent();
      this.events.push({ cycle, kind: 'sent', frame: sending, sofEnd });
    }
  }

  private samplePassiveFlag(level: Level): void {
    const counts = this.ackErrorPending && level === 0;
    this.index = level === this.lastLevel ? this.index + 1 : 1;
    if (this.index === FLAG_BITS) this.endFlag();
    if (counts) {
      this.ackErrorPending = false;
      this.count(PENALTY);
    }
  }

  private endFlag(): void {
    this.ackErrorPending = false;
    this.enter(this.field === 'overload-flag' ? 'overload-delimiter' : 'error-delimiter');
  }

  private sampleDelimiter(level: Level): void {
    if (level === 1) {
      this.dominantAfterFlag = 0;
      if (++this.index === DELIMITER_BITS) this.enter('intermission');
    } else if (this.index === DELIMITER_BITS - 1) {
      this.overload();
    } else if (this.index > 0) {
      this.fail('form');
    } else {
      const run = ++this.dominantAfterFlag;
      const flaggedFirst =
        run === 1 && this.role === 'receiver' && this.field === 'error-delimiter';
      if (flaggedFirst || run % TOLERATED_RUN === 0) this.count(PENALTY);
    }
  }

  private sampleOffTheBus(level: Level): void {
    if (this.activity === 'bus-off') {
      if (this.recoveryRequested) this.activity = 'recovering';
      return;
    }
    this.index = level === 1 ? this.index + 1 : 0;
    if (this.index < IDLE_BITS) return;
    this.index = 0;
    if (this.activity === 'recovering') {
      if (++this.counters.rec < RECOVERY_SEQUENCES) return;
      this.counters.clear();
      this.emit('recovered');
    }
    this.becomeIdle(false);
  }

  private becomeIdle(suspended: boolean): void {
    this.role = 'receiver';
    this.activity = 'idle';
    this.enter(suspended ? 'suspend' : 'idle');
  }

  private overload(): void {
    this.leaveFrame('overload-flag', 0);
    this.emit('overload');
  }

  private fail(error: ErrorKind, cost = this.role === 'transmitter' ? PENALTY : 1): void {
    this.events.push({
      cycle: this.cycle,
      kind: 'error',
      error,
      fast: error === 'crc' ? this.coder.brs : this.fast,
      position: this.sampledPosition,
      endsAttempt: this.sending !== undefined,
    });
    if (this.counters.passive) this.leaveFrame('passive-flag');
    else this.leaveFrame('active-flag', 0);
    this.count(cost);
  }

  private count(amount: number): void {
    if (this.config.mode === 'monitor') return;
    this.counters.add(this.role, amount);
    if (!this.counters.overflowed) return;
    this.counters.clear();
    this.role = 'receiver';
    this.dominantAfterFlag = 0;
    this.activity = this.config.autoRecovery ? 'recovering' : 'bus-off';
    this.enter('bus-off');
    this.emit('bus-off');
  }

  private leaveFrame(field: Field, output: Level = 1): void {
    this.sending = undefined;
    this.fast = false;
    this.sofEnd = -1;
    this.enter(field, output);
  }

  private enter(field: Field, output: Level = 1): void {
    this.coding = false;
    this.field = field;
    this.index = 0;
    this.stuff = undefined;
    this.output = output;
  }

  private emit(
    kind: 'overload' | 'exception' | 'idle-edge' | 'sof' | 'bus-off' | 'recovered',
  ): void {
    this.events.push({ cycle: this.cycle, kind });
  }
}

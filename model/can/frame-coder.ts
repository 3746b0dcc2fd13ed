import { CRC15, CRC17, CRC21, crcStep, stuffCountBits } from './crc.js';
import { dataLength, withReservedBits } from './frame.js';
import type { Field, Frame, Level, StuffKind } from './types.js';

const BASE_ID_BITS = 11;
const ID_EXTENSION_BITS = 18;
const DLC_BITS = 4;
const STUFF_COUNT_BITS = 4;
const LONGEST_RUN = 5;
const LONGEST_CRC17_DATA = 16;

/**
 * Walks through a frame from SOF to the last bit before the CRC delimiter: fields, stuffing, CRC.
 * A transmitter pushes its own bits too, so it has lost nothing when it loses arbitration.
 */
export class FrameCoder {
  /** The next bit that is not a stuff bit. RRS and SRR count as `rtr`. */
  field: Field = 'sof';
  index = 0;
  /** Set if a stuff bit comes before that bit. */
  stuff: StuffKind | undefined = undefined;
  fd = false;
  brs = false;
  /** Of the data field, in bytes. */
  length = 0;
  /** The stuff count or the CRC on the wire differed from ours. */
  crcError = false;

  private previousField: Field = 'sof';
  private previousIndex = 0;
  private width = 1;
  private value = 0;
  private lastLevel: Level = 1;
  private run = 0;
  private stuffBits = 0;
  private crc15 = 0;
  private crc17 = 0;
  private crc21 = 0;
  private id = 0;
  private extended = false;
  private rtr: Level = 0;
  private srr: Level = 1;
  private r0: Level = 0;
  private esi = false;
  private dlc = 0;
  private bytes = new Uint8Array(64);

  /** Expects an SOF. */
  start(): void {
    this.enter('sof', 1);
    this.stuff = undefined;
    this.previousField = 'sof';
    this.fd = this.brs = this.esi = this.extended = this.crcError = false;
    this.previousIndex = this.run = this.stuffBits = this.id = this.dlc = this.length = 0;
    this.lastLevel = this.srr = 1;
    this.rtr = this.r0 = 0;
    this.crc15 = CRC15.initial;
    this.crc17 = CRC17.initial;
    this.crc21 = CRC21.initial;
    this.bytes.fill(0);
  }

  get finished(): boolean {
    return this.field === 'crc-delimiter' && this.stuff === undefined;
  }

  /** The level that a stuff bit must have now. */
  get stuffLevel(): Level {
    return this.lastLevel === 0 ? 1 : 0;
  }

  /** Whether the next bit on the wire directly follows FDF = 1. */
  get followsFdf(): boolean {
    return this.field === 'res' && (this.stuff !== undefined || this.lastLevel === 1);
  }

  /** How many of the coming bits are sure to be data or correct stuff bits, whatever they are. */
  get safeBits(): number {
    if (this.field !== 'data') return 0;
    return Math.min(LONGEST_RUN - this.run, this.width - this.index);
  }

  /** The label's field for the next bit on the wire. Only its sender knows SRR and RRS for such. */
  labelField(sending: Frame | undefined): Field {
    const field = this.stuff === 'dynamic' ? this.previousField : this.field;
    if (field !== 'rtr' || sending === undefined) return field;
    if (sending.extended && !this.extended) return 'srr';
    return sending.format === 'fd' ? 'rrs' : 'rtr';
  }

  get labelIndex(): number {
    return this.stuff === 'dynamic' ? this.previousIndex : this.index;
  }

  /** Whether the next bit on the wire lies in the arbitration field of `frame`. */
  inArbitration(frame: Frame): boolean {
    const field = this.field;
    if (field === 'ide') return frame.extended;
    return field === 'id' || field === 'rtr' || field === 'id-extension';
  }

  /** The next bit on the wire for the transmitter of `frame`. */
  levelToSend(frame: Frame, errorPassive: boolean): Level {
    if (this.stuff !== undefined) return this.stuffLevel;
    const index = this.index;
    switch (this.field) {
      case 'data':
        return bitOf(frame.data[index >> 3], 7 - (index & 7));
      case 'crc':
      case 'stuff-count':
        return this.checkLevel();
      case 'id':
        return bitOf(frame.id, (frame.extended ? ID_EXTENSION_BITS : 0) + BASE_ID_BITS - 1 - index);
      case 'id-extension':
        return bitOf(frame.id, ID_EXTENSION_BITS - 1 - index);
      case 'dlc':
        return bitOf(frame.dlc, DLC_BITS - 1 - index);
      case 'rtr':
        if (frame.extended && !this.extended) return frame.srr ?? 1;
        return frame.format === 'fd' ? (frame.rrs ?? 0) : levelOf(frame.remote);
      case 'ide':
        return levelOf(frame.extended);
      case 'fdf':
        return levelOf(frame.format === 'fd');
      case 'r0':
        return frame.r0 ?? 0;
      case 'brs':
        return levelOf(frame.brs);
      case 'esi':
        return levelOf(frame.esi || errorPassive);
      default:
        return 0;
    }
  }

  /** Takes the next bit on the wire. The caller has made sure that a stuff bit is right. */
  push(level: Level): void {
    this.run = level === this.lastLevel ? this.run + 1 : 1;
    this.lastLevel = level;
    if (this.stuff === undefined) {
      this.pushFieldBit(level);
      return;
    }
    if (this.stuff === 'dynamic') {
      this.stuffBits++;
      this.feedFdCrcs(level);
    }
    this.stuff = undefined;
  }

  /** What has been pushed. Bits that carry no meaning appear only at their unusual level. */
  frame(): Frame {
    const frame: Frame = {
      id: this.id,
      extended: this.extended,
      format: this.fd ? 'fd' : 'classic',
      remote: !this.fd && this.rtr === 1,
      brs: this.brs,
      esi: this.esi,
      dlc: this.dlc,
      data: this.bytes.slice(0, this.length),
    };
    return withReservedBits(frame, this.srr, this.rtr, this.r0);
  }

  clone(): FrameCoder {
    const copy = new FrameCoder();
    const bytes = copy.bytes;
    bytes.set(this.bytes);
    Object.assign(copy, this);
    copy.bytes = bytes;
    return copy;
  }

  key(): string {
    return Object.values(this).join();
  }

  private pushFieldBit(level: Level): void {
    const { field, index } = this;
    if (field === 'data') {
      this.bytes[index >> 3] |= level << (7 - (index & 7));
    } else if (field === 'crc' || field === 'stuff-count') {
      if (level !== this.checkLevel()) this.crcError = true;
    } else {
      this.value = (this.value << 1) | level;
    }
    this.crc15 = crcStep(CRC15, this.crc15, level);
    this.feedFdCrcs(level);

    this.previousField = field;
    this.previousIndex = index;
    if (++this.index === this.width) this.endField(level);
    this.stuff = this.stuffBeforeNextBit();
  }

  private feedFdCrcs(level: Level): void {
    this.crc17 = crcStep(CRC17, this.crc17, level);
    this.crc21 = crcStep(CRC21, this.crc21, level);
  }

  private stuffBeforeNextBit(): StuffKind | undefined {
    const field = this.field;
    if (this.fd && field !== 'data') {
      if (field === 'crc' || field === 'stuff-count') {
        return this.index % 4 === 0 ? 'fixed' : undefined;
      }
      if (field === 'crc-delimiter') return undefined;
    }
    return this.run === LONGEST_RUN ? 'dynamic' : undefined;
  }

  /** The right level for the next bit of the stuff count or the CRC. */
  private checkLevel(): Level {
    if (this.field === 'stuff-count') {
      return bitOf(stuffCountBits(this.stuffBits), STUFF_COUNT_BITS - 1 - this.index);
    }
    // A register that is fed its own top bit just shifts, so the next bit is always on top.
    const width = this.width;
    if (width === CRC15.width) return bitOf(this.crc15, width - 1);
    return bitOf(width === CRC17.width ? this.crc17 : this.crc21, width - 1);
  }

  private endField(level: Level): void {
    switch (this.field) {
      case 'sof':
        this.enter('id', BASE_ID_BITS);
        break;
      case 'id':
      case 'id-extension':
        this.id = (this.id << this.width) | this.value;
        this.enter('rtr', 1);
        break;
      case 'rtr':
        if (this.extended) this.srr = this.rtr;
        this.rtr = level;
        this.enter(this.extended ? 'fdf' : 'ide', 1);
        break;
      case 'ide':
        this.extended = level === 1;
        if (this.extended) this.enter('id-extension', ID_EXTENSION_BITS);
        else this.enter('fdf', 1);
        break;
      case 'fdf':
        this.fd = level === 1;
        if (this.fd || this.extended) this.enter(this.fd ? 'res' : 'r0', 1);
        else this.enter('dlc', DLC_BITS);
        break;
      case 'r0':
        this.r0 = level;
        this.enter('dlc', DLC_BITS);
        break;
      case 'res':
        this.enter('brs', 1);
        break;
      case 'brs':
        this.brs = level === 1;
        this.enter('esi', 1);
        break;
      case 'esi':
        this.esi = level === 1;
        this.enter('dlc', DLC_BITS);
        break;
      case 'dlc':
        this.dlc = this.value;
        this.length = dataLength(this.dlc, this.fd ? 'fd' : 'classic', this.rtr === 1);
        if (this.length > 0) this.enter('data', 8 * this.length);
        else this.enterCrcField();
        break;
      case 'data':
        this.enterCrcField();
        break;
      case 'stuff-count':
        this.enter('crc', this.length > LONGEST_CRC17_DATA ? CRC21.width : CRC17.width);
        break;
      default:
        this.enter('crc-delimiter', 1);
    }
  }

  private enterCrcField(): void {
    if (this.fd) this.enter('stuff-count', STUFF_COUNT_BITS);
    else this.enter('crc', CRC15.width);
  }

  private enter(field: Field, width: number): void {
    this.field = field;
    this.width = width;
    this.index = 0;
    this.value = 0;
  }
}

function bitOf(value: number, position: number): Level {
  return ((value >>> position) & 1) as Level;
}

function levelOf(recessive: boolean): Level {
  return recessive ? 1 : 0;
}

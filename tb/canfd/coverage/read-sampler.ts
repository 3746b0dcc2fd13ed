import { AREA, type Area, type Location } from '../../../model/canfd/memory-map.js';
import { type CoreParameters, mailboxCount } from '../../../model/canfd/parameters.js';
import { type Field, getField, unpack } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import { WORD } from '../../../model/canfd/words.js';
import type { OutputSignal } from '../../sim/index.js';
import { MAILBOX_GROUPS } from '../driver.js';
import type { Scoreboard } from '../scoreboard/index.js';
import type { Collectors } from './groups.js';
import { flagsOf } from './interrupts.js';
import { modeOf } from './modes.js';
import type { RingState } from './storage.js';

const GROUP_SIZE = REG.RCS0.fields.HCB.width;
const DLC_WORD = 1;
const RX_FIFOS: readonly Area[] = [AREA.RX_FIFO_0, AREA.RX_FIFO_1];

/** Samples the state that the host reads, once the scoreboard has found it right. */
export class ReadSampler {
  private readonly flags: readonly Field[];
  /** Each RX FIFO as last read, until a write may have released its frames. */
  private fifos: RingState[] = [];
  /** The flags of the last read of ISR, and those of them that ICR has been written for since. */
  private shown = 0;
  private clearing = 0;

  constructor(
    private readonly collectors: Collectors,
    private readonly scoreboard: Scoreboard,
    private readonly parameters: CoreParameters,
    private readonly line: OutputSignal,
  ) {
    this.flags = flagsOf(parameters);
  }

  /** The core has stopped, which may clear flags and empty FIFOs. */
  forget(): void {
    this.fifos = [];
    this.shown = this.clearing = 0;
  }

  writeRegister(address: number, data: number): void {
    if (address === REG.ICR.offset) this.clearing |= data & this.shown;
    else if (address === REG.FSR.offset) this.fifos = [];
  }

  readRegister(address: number, data: number): void {
    const group = MAILBOX_GROUPS.findIndex(({ offset }) => offset === address);
    if (group >= 0) this.readMailboxStates(group, data);
    else if (address === REG.SR.offset) this.collectors.mode.sample(modeOf(data));
    else if (address === REG.ISR.offset) this.readFlags(data);
    else if (address === REG.FSR.offset) this.readFifoStates(data);
    else if (address === REG.TXE_FSR.offset) {
      const { TXE_FL: level, TXE_RI: readIndex } = unpack(REG.TXE_FSR, data);
      const watermark = this.scoreboard.setting(REG.TXE_WMR);
      this.collectors.events.sample({ level, readIndex, watermark });
    }
  }

  /** Only a slot that holds a frame tells of a match. */
  readMemory({ area, element, word }: Location, data: number): void {
    const fifo = RX_FIFOS.indexOf(area);
    const state = this.fifos[fifo];
    if (word !== DLC_WORD || state === undefined) return;
    const depth = area.count(this.parameters);
    if ((element - state.readIndex + depth) % depth >= state.level) return;
    this.collectors.filter?.sample({ fifo, filter: getField(WORD.RX_DLC.fields.FILTER, data) });
  }

  private readFifoStates(data: number): void {
    const { FL, RI, FL_1, RI_1 } = unpack(REG.FSR, data);
    const { RXFWM, RXFWM_1 } = unpack(REG.WMR, this.scoreboard.setting(REG.WMR));
    this.fifos = [
      { level: FL, readIndex: RI, watermark: RXFWM },
      { level: FL_1, readIndex: RI_1, watermark: RXFWM_1 },
    ];
    this.collectors.fifo0?.sample(this.fifos[0]);
    this.collectors.fifo1?.sample(this.fifos[1]);
  }

  private readMailboxStates(group: number, data: number): void {
    const first = group * GROUP_SIZE;
    if (first >= mailboxCount(this.parameters)) return;
    const { CSB, HCB } = unpack(REG.RCS0, data);
    for (let bit = 0; bit < GROUP_SIZE; bit++) {
      const news = 2 * ((CSB >> bit) & 1) + ((HCB >> bit) & 1);
      this.collectors.mailbox?.sample({ mailbox: first + bit, news });
    }
  }

  private readFlags(data: number): void {
    const { interrupt, mailbox } = this.collectors;
    const enabled = (data & this.scoreboard.setting(REG.IER)) >>> 0;
    const line = this.line.value;
    for (const { name: flag, mask } of this.flags) {
      if (!(data & mask)) {
        if (this.clearing & mask) interrupt.sample({ flag, seen: 'cleared by ICR' });
      } else if (enabled === 0 && line === 0) {
        interrupt.sample({ flag, seen: 'set, line low' });
      } else if (enabled === mask && line === 1) {
        interrupt.sample({ flag, seen: 'alone drives the line' });
      }
    }
    this.shown = data;
    this.clearing = 0;
    if (mailbox === undefined) return;
    const { RXOK, RXLRM_BI, RXBOFLW, RXBOFLW_BI } = unpack(REG.ISR, data);
    if (RXOK) mailbox.sample({ mailbox: RXLRM_BI, news: 'stored' });
    if (RXBOFLW) mailbox.sample({ mailbox: RXBOFLW_BI, news: 'overflow' });
  }
}

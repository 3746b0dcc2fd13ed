// The words of the message memory, and how a frame maps onto them.
import { dataLength } from '../can/index.js';
import type { Frame, Level } from '../can/types.js';
import { defineLayout, type FieldSpec, getField, pack, unpack } from './register-access.js';

function bits(range: FieldSpec['bits'], meaning: string): FieldSpec {
  return { bits: range, access: 'RW', meaning };
}

const DLC = bits([31, 28], 'Data length code');
const FDF = bits(27, '1 for an FD frame');
const BRS = bits(26, '1 switches to the data rate');
const MM = bits([23, 16], 'Message marker, free for the host');
const TIMESTAMP = bits([15, 0], 'The timestamp counter at the end of SOF');

export const WORD = {
  ID: defineLayout('ID', 'The ID word of every element, filter and mask', {
    ID: bits([31, 21], 'The base identifier, or the upper 11 bits of an extended one'),
    SRR: bits(20, 'Base frame: RTR or RRS. Extended frame: SRR, write 1'),
    IDE: bits(19, '1 for an extended frame. In a mask, 0 limits the comparison to bits 31:20'),
    ID_EXT: bits([18, 1], 'The lower 18 bits of an extended identifier'),
    RTR: bits(0, 'Extended frame: RTR or RRS'),
  }),
  TX_DLC: defineLayout('TX_DLC', 'The DLC word of a TX buffer', {
    DLC,
    FDF,
    BRS,
    EFC: bits(24, '1 logs a TX event'),
    MM,
  }),
  EVENT_DLC: defineLayout('EVENT_DLC', 'The DLC word of a TX event', {
    DLC,
    FDF,
    BRS,
    ET: bits([25, 24], '3 for a plain transmission; 1 if a cancel was pending or DAR is 1'),
    MM,
    TIMESTAMP,
  }),
  RX_DLC: defineLayout('RX_DLC', 'The DLC word of an RX element', {
    DLC,
    FDF,
    BRS,
    ESI: bits(25, 'The sender was error passive'),
    FILTER: bits([20, 16], 'The filter pair that matched; 0 in mailbox mode'),
    TIMESTAMP,
  }),
} as const;

/** The values of a TX event's ET field. */
export const EVENT_TYPE = { plain: 3, despiteCancelOrDar: 1 } as const;

const EXTENSION_BITS = WORD.ID.fields.ID_EXT.width;

export function idWord(frame: Frame): number {
  const rtr = frame.format === 'fd' ? (frame.rrs ?? 0) : Number(frame.remote);
  if (!frame.extended) return pack(WORD.ID, { ID: frame.id, SRR: rtr });
  return pack(WORD.ID, {
    ID: frame.id >>> EXTENSION_BITS,
    SRR: frame.srr ?? 1,
    IDE: 1,
    ID_EXT: frame.id % 2 ** EXTENSION_BITS,
    RTR: rtr,
  });
}

/** The bits that all three forms of the DLC word share. */
export function formatBits(frame: Frame): number {
  const fd = frame.format === 'fd';
  return pack(WORD.TX_DLC, { DLC: frame.dlc, FDF: Number(fd), BRS: Number(frame.brs) });
}

/** Big-endian, with the spare bytes of the last word 0. */
export function dataWords(data: Uint8Array): number[] {
  const words: number[] = [];
  for (let at = 0; at < data.length; at += 4) {
    const high = (data[at] << 24) | ((data[at + 1] ?? 0) << 16);
    words.push((high | ((data[at + 2] ?? 0) << 8) | (data[at + 3] ?? 0)) >>> 0);
  }
  return words;
}

/**
 * The frame that an element describes. Its data is all 0 until `fillData`, because the header says
 * how many data words there are to read. Only an RX element has ESI.
 */
export function frameOfHeader(id: number, dlcWord: number, element: 'tx' | 'rx'): Frame {
  const { ID, SRR, IDE, ID_EXT, RTR } = unpack(WORD.ID, id);
  const { fields } = WORD.RX_DLC;
  const fd = getField(fields.FDF, dlcWord) === 1;
  const format = fd ? 'fd' : 'classic';
  const rtr = (IDE ? RTR : SRR) as Level;
  const remote = !fd && rtr === 1;
  const dlc = getField(fields.DLC, dlcWord);
  return {
    id: IDE ? ID * 2 ** EXTENSION_BITS + ID_EXT : ID,
    extended: IDE === 1,
    format,
    remote,
    brs: fd && getField(fields.BRS, dlcWord) === 1,
    esi: fd && element === 'rx' && getField(fields.ESI, dlcWord) === 1,
    dlc,
    data: new Uint8Array(dataLength(dlc, format, remote)),
    srr: IDE && SRR === 0 ? 0 : undefined,
    rrs: fd && rtr === 1 ? 1 : undefined,
    r0: undefined,
  };
}

export function dataWordCount(frame: Frame): number {
  return Math.ceil(frame.data.length / 4);
}

export function fillData(frame: Frame, words: ArrayLike<number>): Frame {
  for (let at = 0; at < frame.data.length; at++) {
    frame.data[at] = words[at >> 2] >>> (24 - 8 * (at & 3));
  }
  return frame;
}

import { AREA, type Area } from './memory-map.js';
import type { Field, Register } from './register-access.js';
import { REG } from './registers.js';

/** Where the registers keep the state of one FIFO. */
export interface Ring {
  readonly area: Area;
  readonly status: Register;
  readonly level: Field;
  readonly readIndex: Field;
  readonly release: Field;
  readonly settings: Register;
  readonly watermark: Field;
  readonly watermarkFlag: Field;
  readonly overflowFlag: Field;
}

const { FSR, WMR, TXE_FSR, TXE_WMR, ISR } = REG;

export const RX_FIFO_0: Ring = {
  area: AREA.RX_FIFO_0,
  status: FSR,
  level: FSR.fields.FL,
  readIndex: FSR.fields.RI,
  release: FSR.fields.IRI,
  settings: WMR,
  watermark: WMR.fields.RXFWM,
  watermarkFlag: ISR.fields.RXFWMFLL,
  overflowFlag: ISR.fields.RXFOFLW,
};

export const RX_FIFO_1: Ring = {
  area: AREA.RX_FIFO_1,
  status: FSR,
  level: FSR.fields.FL_1,
  readIndex: FSR.fields.RI_1,
  release: FSR.fields.IRI_1,
  settings: WMR,
  watermark: WMR.fields.RXFWM_1,
  watermarkFlag: ISR.fields.RXFWMFLL_1,
  overflowFlag: ISR.fields.RXFOFLW_1,
};

export const TX_EVENTS: Ring = {
  area: AREA.TX_EVENT,
  status: TXE_FSR,
  level: TXE_FSR.fields.TXE_FL,
  readIndex: TXE_FSR.fields.TXE_RI,
  release: TXE_FSR.fields.TXE_IRI,
  settings: TXE_WMR,
  watermark: TXE_WMR.fields.TXE_FWM,
  watermarkFlag: ISR.fields.TXEWMFLL,
  overflowFlag: ISR.fields.TXEOFLW,
};

export const RINGS = [RX_FIFO_0, RX_FIFO_1, TX_EVENTS] as const;

export function ringOf(area: Area): Ring | undefined {
  return RINGS.find((ring) => ring.area === area);
}

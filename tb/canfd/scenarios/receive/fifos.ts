// The two RX FIFOs, so that one scenario serves both.
import type { Frame } from '../../../../model/can/index.js';
import { AREA, type Area } from '../../../../model/canfd/memory-map.js';
import { type Field, getField } from '../../../../model/canfd/register-access.js';
import { REG } from '../../../../model/canfd/registers.js';
import { WORD } from '../../../../model/canfd/words.js';
import { flagMask, type IdFilter } from '../../driver.js';
import { FIFO_1, FIFO_MODE } from '../../needs.js';
import type { Need } from '../../scenario.js';
import { type Rig, times } from '../rig/rig.js';

export interface Fifo {
  readonly number: 0 | 1;
  readonly needs: Need;
  readonly area: Area;
  readonly level: Field;
  readonly readIndex: Field;
  /** Its bit of FSR, and its two of ISR. */
  readonly release: number;
  readonly overflowFlag: number;
  readonly watermarkFlag: number;
  readonly watermark: 'RXFWM' | 'RXFWM_1';
}

const { fields } = REG.FSR;

export const FIFOS: readonly Fifo[] = [
  {
    number: 0,
    needs: FIFO_MODE,
    area: AREA.RX_FIFO_0,
    level: fields.FL,
    readIndex: fields.RI,
    release: fields.IRI.mask,
    overflowFlag: flagMask('RXFOFLW'),
    watermarkFlag: flagMask('RXFWMFLL'),
    watermark: 'RXFWM',
  },
  {
    number: 1,
    needs: FIFO_1,
    area: AREA.RX_FIFO_1,
    level: fields.FL_1,
    readIndex: fields.RI_1,
    release: fields.IRI_1.mask,
    overflowFlag: flagMask('RXFOFLW_1'),
    watermarkFlag: flagMask('RXFWMFLL_1'),
    watermark: 'RXFWM_1',
  },
];

const IDE = WORD.ID.fields.IDE.mask;
const BY_FORMAT: IdFilter[] = [
  { id: 0, mask: IDE },
  { id: IDE, mask: IDE },
];

/** Sends standard frames to FIFO 0 and extended ones to FIFO 1. */
export async function startSplit({ bench, driver }: Rig, watermark = 63): Promise<void> {
  await driver.write(REG.WMR, { RXFP: 0, RXFWM: watermark, RXFWM_1: watermark });
  await bench.start({ filters: BY_FORMAT });
}

export function framesFor(rig: Rig, fifo: Fifo, count: number): Frame[] {
  return times(count, () => rig.shortFrame({ extended: fifo.number === 1, maxLength: 2 }));
}

export async function stateOf({ host }: Rig, fifo: Fifo): Promise<{ level: number; slot: number }> {
  const word = await host.read(REG.FSR);
  return { level: getField(fifo.level, word), slot: getField(fifo.readIndex, word) };
}

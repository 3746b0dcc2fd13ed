// The two RX FIFOs, so that one scenario serves both.
import type { Frame } from '../../../../model/can/index.js';
import { getField } from '../../../../model/canfd/register-access.js';
import { REG } from '../../../../model/canfd/registers.js';
import { type Ring, RX_FIFO_0, RX_FIFO_1 } from '../../../../model/canfd/rings.js';
import { WORD } from '../../../../model/canfd/words.js';
import type { IdFilter } from '../../driver.js';
import { FIFO_1, FIFO_MODE } from '../../needs.js';
import type { Need } from '../../scenario.js';
import { type Rig, times } from '../rig/rig.js';

export interface Fifo extends Ring {
  readonly number: 0 | 1;
  readonly needs: Need;
}

export const FIFOS: readonly Fifo[] = [
  { ...RX_FIFO_0, number: 0, needs: FIFO_MODE },
  { ...RX_FIFO_1, number: 1, needs: FIFO_1 },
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

import type { Frame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import type { TxEvent } from '../../driver.js';
import type { Rig } from '../rig/rig.js';

/** Loads the frames into different random buffers, and names those in the same order. */
export async function loadAll(rig: Rig, frames: readonly Frame[]): Promise<number[]> {
  const buffers = rig.buffers(frames.length);
  for (const [index, frame] of frames.entries()) await rig.driver.load(buffers[index], frame);
  return buffers;
}

/** Lets every buffer raise TXRRS and TXCRS. */
export async function enableServedFlags({ driver }: Rig): Promise<void> {
  await driver.writeWord(REG.IETRS, ~0);
  await driver.writeWord(REG.IETCS, ~0);
}

export async function takeEvents({ driver }: Rig): Promise<TxEvent[]> {
  const events: TxEvent[] = [];
  for (let next = await driver.takeEvent(); next; next = await driver.takeEvent()) {
    events.push(next);
  }
  return events;
}

export async function takeEventTypes(rig: Rig): Promise<number[]> {
  return (await takeEvents(rig)).map(({ ET }) => ET);
}

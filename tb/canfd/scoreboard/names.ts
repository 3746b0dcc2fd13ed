// Words for the things that messages name.
import { formatFrame } from '../../../model/can/index.js';
import { type Location, locate } from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import {
  type Field,
  fieldsOf,
  hex,
  type Layout,
  presentMask,
  type Register,
} from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import type { HostTransfer } from '../../agents/host-port.js';
import { formatTime } from '../../sim/time.js';
import type { BusFrame } from './stored-memory.js';

export function registerAt(address: number): Register | undefined {
  return Object.values<Register>(REG).find(({ offset }) => offset === address);
}

export function describeLocation({ area, element, word }: Location): string {
  return `${area.title} ${element} ${area.words[word]}`;
}

export function describeAddress(address: number, parameters: CoreParameters): string {
  const location = locate(address, parameters);
  if (location) return describeLocation(location);
  return registerAt(address)?.name ?? `reserved address ${hex(address, 4)}`;
}

export function describeTransfer(
  { time, kind, address, data }: HostTransfer,
  nameOf: (address: number) => string,
): string {
  return `${formatTime(time)}: ${kind} ${nameOf(address)} = ${hex(data)}`;
}

export function describeFrame({ number, frame }: Pick<BusFrame, 'number' | 'frame'>): string {
  return `frame ${number} (${formatFrame(frame)})`;
}

/** The fields of this core that have some of these bits. */
export function fieldsWith(layout: Layout, bits: number, parameters: CoreParameters): Field[] {
  return fieldsOf(layout).filter((field) => presentMask(field, parameters) & bits);
}

export function describeFlags(flags: number, parameters: CoreParameters): string {
  const names = fieldsWith(REG.ISR, flags, parameters).map(({ name }) => name);
  return names.join(', ') || 'none';
}

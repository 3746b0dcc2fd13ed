import type { BitLabel, Field } from './types.js';

const WHOLE_NAMES: Partial<Record<Field, string>> = {
  sof: 'SOF',
  srr: 'SRR',
  ide: 'IDE',
  rtr: 'RTR',
  rrs: 'RRS',
  fdf: 'FDF',
  r0: 'r0',
  res: 'res',
  brs: 'BRS',
  esi: 'ESI',
  'crc-delimiter': 'the CRC delimiter',
  ack: 'the ACK slot',
  'ack-delimiter': 'the ACK delimiter',
  idle: 'bus idle',
  integration: 'bus integration',
  'bus-off': 'bus-off',
};

const COUNTED_NAMES: Partial<Record<Field, string>> = {
  id: 'the ID',
  'id-extension': 'the ID extension',
  dlc: 'the DLC',
  crc: 'the CRC',
  eof: 'EOF',
  'active-flag': 'the active error flag',
  'passive-flag': 'the passive error flag',
  suspend: 'suspend transmission',
};

/** Words for messages: "the 3rd bit of data byte 0", "the stuff bit after RTR". */
export function describePosition({ field, index, stuff }: BitLabel): string {
  const bit = WHOLE_NAMES[field] ?? describeCounted(field, index);
  if (stuff === undefined) return bit;
  return stuff === 'dynamic' ? `the stuff bit after ${bit}` : `the fixed stuff bit before ${bit}`;
}

function describeCounted(field: Field, index: number): string {
  if (field === 'data') return `the ${ordinal((index & 7) + 1)} bit of data byte ${index >> 3}`;
  const name = COUNTED_NAMES[field] ?? `the ${field.replace('-', ' ')}`;
  return `the ${ordinal(index + 1)} bit of ${name}`;
}

function ordinal(count: number): string {
  const isTeen = count > 10 && count < 20;
  return `${count}${(!isTeen && ['th', 'st', 'nd', 'rd'][count % 10]) || 'th'}`;
}

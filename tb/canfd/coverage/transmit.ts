import type { Field } from '../../../model/can/index.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { covergroup } from '../../coverage/covergroup/index.js';
import { OCCUPATIONS } from './modes.js';
import { indices } from './names.js';

const RESULTS = ['sent', 'arbitration-lost', 'error'] as const;

export interface Attempt {
  readonly buffer: number;
  readonly result: (typeof RESULTS)[number];
  /** Whether it took another node's SOF as its own. */
  readonly joined: boolean;
  readonly singleShot: boolean;
  readonly cancel: 'none' | 'just before SOF' | 'on the bus';
}

export function attemptGroup({ NUM_OF_TX_BUF }: CoreParameters) {
  return covergroup<Attempt>('attempt', (group) => {
    const buffer = group.point('TX buffer', (attempt) => attempt.buffer, indices(NUM_OF_TX_BUF));
    const result = group.point('result', (attempt) => attempt.result, RESULTS);
    const start = group.point('SOF', ({ joined }) => joined, { own: false, joined: true });
    const dar = group.point('DAR', ({ singleShot }) => singleShot, { off: false, on: true });
    group.point('cancel', (attempt) => attempt.cancel, ['none', 'just before SOF', 'on the bus']);
    const cancelled = group.point('cancelled', (attempt) => attempt.cancel !== 'none', {
      no: false,
      yes: true,
    });
    group.cross('result by buffer', { result, buffer });
    group.cross('result by SOF', { start, result });
    group.cross('result by DAR by cancel', { dar, cancelled, result });
  });
}

const UNLOCKED = ['no request', 'Configuration mode', ...OCCUPATIONS] as const;

export interface Cancel {
  readonly buffer: number;
  /** For the buffer that is on the bus, the field; for any other, what the core is doing. */
  readonly locked?: Field;
  readonly unlocked?: (typeof UNLOCKED)[number];
}

export function cancelGroup({ NUM_OF_TX_BUF }: CoreParameters) {
  return covergroup<Cancel>('cancel', (group) => {
    group.point(
      'TX buffer',
      ({ buffer, unlocked }) => (unlocked === 'no request' ? undefined : buffer),
      indices(NUM_OF_TX_BUF),
    );
    group.point('of a waiting buffer', ({ unlocked }) => unlocked, UNLOCKED);
    group.point('of the buffer on the bus', ({ locked }) => locked, {
      SOF: 'sof',
      arbitration: ['id', 'srr', 'ide', 'id-extension', 'rtr', 'rrs'],
      control: ['fdf', 'r0', 'res', 'brs', 'esi', 'dlc'],
      data: 'data',
      CRC: ['stuff-count', 'crc', 'crc-delimiter'],
      ACK: ['ack', 'ack-delimiter'],
      EOF: 'eof',
    });
  });
}

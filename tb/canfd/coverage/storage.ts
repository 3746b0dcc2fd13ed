// The FIFOs, filters and mailboxes, as the host's reads show them.
import { AREA } from '../../../model/canfd/memory-map.js';
import { type CoreParameters, hasFifo1, mailboxCount } from '../../../model/canfd/parameters.js';
import { covergroup, range } from '../../coverage/covergroup/index.js';
import { indices } from './names.js';

export interface RingState {
  readonly level: number;
  readonly readIndex: number;
  readonly watermark: number;
}

export function ringGroup(name: string, depth: number) {
  return covergroup<RingState>(name, (group) => {
    // The depth is part of the name, so that a full ring of 32 does not stand in for one of 64.
    group.point(`level of ${depth}`, ({ level }) => level, {
      empty: 0,
      one: 1,
      between: range(2, depth - 2),
      'one free': depth - 1,
      full: depth,
    });
    group.point('level against watermark', ({ level, watermark }) => level - watermark, {
      'one below': -1,
      at: 0,
      'one above': 1,
    });
    group.point(
      'oldest slot',
      ({ level, readIndex }) => (level > 0 ? readIndex : undefined),
      indices(depth),
    );
    group.point(`contents of ${depth}`, ({ level, readIndex }) => readIndex + level - depth, {
      'up to the last slot': 0,
      wrapped: range(1, depth),
    });
  });
}

export interface FilterMatch {
  readonly filter: number;
  readonly fifo: number;
}

export function filterGroup(parameters: CoreParameters) {
  return covergroup<FilterMatch>('filter', (group) => {
    const filter = group.point('matched', (match) => match.filter, indices(AREA.FILTER.most));
    if (!hasFifo1(parameters)) return;
    const fifo = group.point('stored in', (match) => match.fifo, { 'FIFO 0': 0, 'FIFO 1': 1 });
    group
      .cross('filter by FIFO', { fifo, filter })
      .ignore({ fifo: 'FIFO 1', filter: 0 }, 'filter 0 is never above RXFP');
  });
}

export interface MailboxNews {
  readonly mailbox: number;
  /** CSB and HCB as a number of two bits, or what ISR has named the mailbox for. */
  readonly news: number | 'stored' | 'overflow';
}

export function mailboxGroup(parameters: CoreParameters) {
  return covergroup<MailboxNews>('mailbox', (group) => {
    const mailbox = group.point('mailbox', (it) => it.mailbox, indices(mailboxCount(parameters)));
    const state = group.point('state', ({ news }) => news, {
      Inactive: 0b00,
      Active: 0b01,
      Full: 0b11,
      Invalid: 0b10,
    });
    const named = group.point('named by', ({ news }) => news, {
      RXLRM_BI: 'stored',
      RXBOFLW_BI: 'overflow',
    });
    group.cross('state by mailbox', { state, mailbox });
    group.cross('index by mailbox', { named, mailbox });
  });
}

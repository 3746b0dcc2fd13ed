// How frames get from the host to the bus, and back.

import type { Section } from '../../project/testplan/types.js';
import { requirement } from './requirement.js';

export const BUFFER_SECTIONS: readonly Section[] = [
  {
    title: 'Transmission',
    requirements: [
      requirement(
        'tx-buffers',
        'Each TX buffer sends its frame, and keeps its request until that has succeeded',
        { scenarios: 'tx-every-buffer tx-every-result', cover: ['attempt/result by buffer'] },
      ),
      requirement(
        'tx-priority',
        'Pending buffers go out in the order of bus priority, and equal ones by index',
        { scenarios: 'tx-priority* tx-back-to-back-*' },
      ),
      requirement(
        'tx-retry',
        'A failed attempt is repeated, unless a more urgent request overtakes it',
        {
          scenarios: 'tx-overtaking frame-arbitration-lost',
          cases: '8.5.5',
          cover: ['attempt/result'],
        },
      ),
      requirement(
        'tx-late-request',
        'A request is never lost, whenever it is written, and competes if it is old enough at SOF',
        {
          scenarios:
            'tx-race-late-request tx-race-request tx-race-request-at-cancel ' +
            'errata-request-at-frame-end',
        },
      ),
      requirement(
        'tx-while-stopped',
        'Requests made in Configuration mode go out once the core has joined the bus',
        { scenarios: 'tx-in-configuration-mode' },
      ),
      requirement(
        'single-shot',
        'With DAR a request gets one attempt, and only a success gives TXOK and an event',
        {
          scenarios: 'tx-single-shot tx-race-failed-attempt errata-single-shot-arbitration',
          cover: ['attempt/result by DAR by cancel'],
        },
      ),
      requirement(
        'rate-switch-disabled',
        'BRSD sends FD frames at the nominal rate, and leaves reception alone',
        { scenarios: 'tx-rate-switch-disabled' },
      ),
      requirement(
        'order-of-effects',
        'A frame or event is complete before a level shows it, and a flag comes no earlier ' +
          'than what it announces',
        {
          scenarios:
            'errata-tx-accounting errata-late-tx-interrupt driver-linux-loopback reset-*-at-success',
        },
      ),
      requirement(
        'cancel-waiting',
        'A cancel of a waiting buffer clears its request at once in every state; one without ' +
          'a request is ignored',
        {
          scenarios: 'tx-cancel-waiting tx-cancel-off-the-bus tx-cancel-in-every-state',
          cover: ['cancel/of a waiting buffer', 'cancel/TX buffer'],
        },
      ),
      requirement(
        'cancel-on-the-bus',
        'A cancel of the frame on the bus waits for the end of the attempt, which counts if ' +
          'it succeeds and is not repeated',
        {
          scenarios:
            'tx-cancel-on-the-bus tx-cancel-failed-attempt tx-race-cancel* errata-cancel-and-refill',
          cover: ['cancel/of the buffer on the bus', 'attempt/cancel'],
        },
      ),
      requirement(
        'tx-events',
        'Each success with EFC logs one event of the right type, in the order of the bus',
        { scenarios: 'tx-event-contents tx-race-event-release', cover: ['TX event FIFO'] },
      ),
      requirement(
        'tx-event-limits',
        'The event FIFO flags its watermark, holds 32 events, and drops and flags any more',
        { scenarios: 'tx-event-watermark', cover: ['TX event FIFO/level against watermark'] },
      ),
    ],
  },
  {
    title: 'Reception',
    requirements: [
      requirement(
        'matching',
        'A filter pair or mailbox compares the masked bits of the ID word, and only the ' +
          'upper ones if AMIDE is 0',
        { scenarios: 'rx-match-mask-bits rx-match-amide' },
      ),
      requirement(
        'first-match',
        'The lowest enabled filter pair or Active mailbox that matches takes the frame',
        {
          scenarios: 'rx-match-first rx-match-every-entry',
          cover: ['filter/matched', 'mailbox/index by mailbox'],
        },
      ),
      requirement(
        'no-match',
        'A frame without a match is acknowledged, but not stored or flagged',
        { scenarios: 'rx-match-none' },
      ),
      requirement('filter-partition', 'Filters up to RXFP feed FIFO 0, and the others FIFO 1', {
        scenarios: 'rx-filter-partition',
        cover: ['filter'],
      }),
      requirement(
        'filter-changes',
        'A frame during which a filter changes is stored once, by the old or the new setting',
        { scenarios: 'rx-filter-reprogram rx-race-filter-*' },
      ),
      requirement(
        'matching-in-time',
        'Within the clock limits, matching ends in time at full bus load and RXMNF stays 0',
        { scenarios: 'rx-full-load-*' },
      ),
      requirement(
        'fifo-order',
        'Each FIFO is a ring that keeps the order of frames; a release of an empty one does ' +
          'nothing',
        { scenarios: 'rx-fifo-*-wrap rx-fifo-release-both', cover: ['RX FIFO 0', 'RX FIFO 1'] },
      ),
      requirement(
        'fifo-overflow',
        'A full FIFO drops and flags new frames, and leaves the other FIFO alone',
        { scenarios: 'rx-fifo-*-overflow errata-rx-overrun' },
      ),
      requirement(
        'fifo-watermarks',
        'A watermark flag sets when the level is above the watermark, not at it',
        {
          scenarios: 'rx-fifo-*-watermark',
          cover: ['RX FIFO 0/level against watermark', 'RX FIFO 1/level against watermark'],
        },
      ),
      requirement('fifo-races', 'A store and a release in one cycle both count', {
        scenarios: 'rx-race-release-*',
      }),
      requirement(
        'valid-frames-only',
        'A frame is stored only if it is free of errors through EOF bit 6, and never in part',
        {
          scenarios: 'rx-element-invalid-frame errata-frame-after-error reset-*-at-store',
          cases: '7.1.12 7.2.11',
        },
      ),
      requirement(
        'mailbox-states',
        'A mailbox is Inactive, Active, Full or Invalid, and receives only while Active',
        { scenarios: 'mailbox-states mailbox-race-*activate', cover: ['mailbox/state by mailbox'] },
      ),
      requirement(
        'mailbox-store',
        'A store replaces the ID word, names the mailbox in ISR, and sets RXBFL if that is ' +
          'enabled for it',
        { scenarios: 'mailbox-id-replaced mailbox-full-flag', cover: ['mailbox/index by mailbox'] },
      ),
      requirement(
        'mailbox-overflow',
        'A frame that matches only Full mailboxes is lost, and ISR names the highest of them',
        { scenarios: 'mailbox-overflow mailbox-race-release', cover: ['mailbox/index by mailbox'] },
      ),
    ],
  },
];

// The data link layer of ISO 11898-1:2015.

import type { Section } from '../../project/testplan/types.js';
import { requirement } from './requirement.js';

export const PROTOCOL_SECTIONS: readonly Section[] = [
  {
    title: 'Frames',
    requirements: [
      requirement(
        'frame-formats',
        'Classic, remote and FD frames pass both ways, with either identifier and every DLC',
        {
          scenarios: 'frame-formats random-traffic',
          cases: '7.1.1 7.1.2 7.1.8 8.1.1 8.1.2',
          cover: ['frame/format by length by direction', 'frame/format by identifier by direction'],
        },
      ),
      requirement(
        'reserved-bits',
        'A receiver accepts either level of SRR, RRS and r0; the core sends SRR and RRS as ' +
          'written',
        {
          scenarios: 'frame-reserved-bits',
          cases: '7.1.4 7.1.5',
          cover: ['frame/unusual bit by direction'],
        },
      ),
      requirement(
        'dynamic-stuffing',
        'A stuff bit follows five equal bits in every field, and starts the next run',
        {
          scenarios: 'frame-stuffing frame-stuff-bit-in-every-field',
          cases: '7.1.10 7.1.11 8.1.6 8.1.7',
          cover: ['stuff bit', 'stuffing'],
        },
      ),
      requirement(
        'crc-field',
        'The stuff count, the fixed stuff bits and CRC-15, CRC-17 and CRC-21 are sent and checked',
        {
          scenarios: 'frame-stuffing error-receiver',
          cases: '7.2.5 7.2.8',
          cover: ['stuffing/stuff count by CRC by direction'],
        },
      ),
      requirement(
        'acknowledgement',
        'A receiver acknowledges every correct frame; only in an FD frame may the ACK be ' +
          'late or two bits long',
        { scenarios: 'error-acknowledgement', cases: '7.2.9 8.2.6 8.2.7' },
      ),
      requirement(
        'arbitration',
        'A transmitter that is overwritten in the arbitration field receives the winner and ' +
          'tries again, without an error',
        { scenarios: 'frame-arbitration-*', cases: '7.1.3 8.1.3 8.1.4', cover: ['arbitration'] },
      ),
      requirement(
        'sof-in-intermission',
        'A dominant third bit of intermission is an SOF, which a pending frame takes as its own',
        {
          scenarios: 'frame-start-in-intermission errata-request-in-intermission tx-every-result',
          cases: '7.1.9 7.3.2 8.1.8 8.3.2 8.4.3',
          cover: ['attempt/result by SOF'],
        },
      ),
    ],
  },
  {
    title: 'Bit timing',
    requirements: [
      requirement(
        'bit-rates',
        'The timing registers give their rates exactly, over their whole ranges',
        { scenarios: 'bit-rates-* bit-timing-*', cover: ['bit timing'] },
      ),
      requirement(
        'sample-point',
        'A bit is sampled at the end of Phase1, and the rate switches at the sample points ' +
          'of BRS and the CRC delimiter',
        { scenarios: 'bit-sample-point-*', cases: '7.7.1 7.8.1.* 8.7.1 8.8.1.*' },
      ),
      requirement(
        'hard-synchronisation',
        'An edge between frames, or from FDF to res, restarts the bit; a glitch on the idle ' +
          'bus is no SOF',
        {
          scenarios: 'bit-hard-synchronisation* bit-intermission-edge',
          cases: '7.7.2 7.7.9.* 7.8.2.* 8.7.2 8.7.3',
          cover: ['synchronisation/hard synchronisation by edge'],
        },
      ),
      requirement(
        'resynchronisation',
        "Any other edge moves a receiver's bit by its phase error, up to SJW, at either rate",
        {
          scenarios: 'bit-resynchronisation bit-phase-errors',
          cases: '7.7.3 7.7.4 7.7.5 7.7.6 7.7.11 7.8.3.* 7.8.4.* 7.8.5.* 7.8.6.*',
          cover: ['synchronisation/quanta by rate', 'synchronisation/phase error by rate by role'],
        },
      ),
      requirement('ignored-edges', 'Only the first edge after a recessive sample synchronises', {
        scenarios: 'bit-sample-point-*',
        cases: '7.7.7 7.7.8 7.7.10 7.8.7.* 7.8.8.* 7.8.9.* 8.7.6',
      }),
      requirement(
        'transmitter-synchronisation',
        'A transmitter follows edges at the nominal rate, but not its own echo, and none in ' +
          'the data phase',
        {
          scenarios: 'bit-phase-errors',
          cases: '8.7.4 8.7.5 8.7.7 8.7.8 8.7.9 8.8.3.* 8.8.4.* 8.8.5.*',
          cover: ['synchronisation/phase error by rate by role'],
        },
      ),
      requirement(
        'delay-compensation',
        'With TDC the core measures its loop delay, shows it, and checks each data bit at ' +
          'the secondary sample point',
        {
          scenarios: 'tdc-* errata-last-crc-bit',
          cases: '8.8.2.*',
          cover: ['bit timing/secondary sample point'],
        },
      ),
      requirement(
        'real-networks',
        'Frames pass among many nodes with the clock errors, delays and asymmetry that the ' +
          'timing allows',
        {
          scenarios:
            'network-oscillator-error network-propagation-delay network-transceiver-asymmetry',
        },
      ),
    ],
  },
  {
    title: 'Errors and overload',
    requirements: [
      requirement(
        'receiver-errors',
        'A receiver detects bit, stuff, CRC and form errors wherever they can occur, and ' +
          'flags each at the right bit',
        {
          scenarios: 'error-receiver error-every-field-receiver',
          cases: '7.2.*',
          cover: ['error'],
        },
      ),
      requirement(
        'transmitter-errors',
        'A transmitter detects bit, stuff, form and ACK errors wherever they can occur',
        {
          scenarios: 'error-transmitter error-every-field-transmitter',
          cases: '8.2.*',
          cover: ['error'],
        },
      ),
      requirement(
        'error-status',
        'Each error sets ERROR and exactly one bit of ESR, a separate one at the data rate',
        { scenarios: 'error-receiver error-transmitter', cover: ['error/error by rate by role'] },
      ),
      requirement(
        'error-frames',
        'An error frame is a flag and a delimiter, and an error inside it starts another',
        { scenarios: 'error-frames', cases: '7.3.* 8.3.*' },
      ),
      requirement(
        'overload-frames',
        'A dominant bit just after a frame or a delimiter starts an overload frame, which is ' +
          'no error',
        {
          scenarios: 'error-overload error-every-overload-*',
          cases: '7.4.* 8.1.5 8.4.*',
          cover: ['overload'],
        },
      ),
      requirement(
        'protocol-exception',
        'A recessive res bit silences the core for eleven recessive bits and keeps counters ' +
          'and requests; with DPEE it is a form error',
        {
          scenarios: 'mode-protocol-exception mode-snoop-exception errata-exception-on-quiet-bus',
          cases: '7.1.6 7.1.7 7.6.23',
          cover: ['mode/transition'],
        },
      ),
      requirement(
        'disturbed-networks',
        'On a disturbed bus, frames are duplicated or omitted only where the protocol says',
        { scenarios: 'network-last-bits network-noise-bursts network-stuck-dominant' },
      ),
    ],
  },
  {
    title: 'Fault confinement',
    requirements: [
      requirement(
        'receive-counter',
        'REC rises by 1 or 8 and falls with a good frame by the rules, and stops at 255',
        {
          scenarios: 'error-states-rec error-frames',
          cases: '7.6.*',
          cover: ['fault confinement/REC step', 'fault confinement/REC'],
        },
      ),
      requirement(
        'transmit-counter',
        'TEC rises by 8 and falls by 1 by the rules, with both exceptions',
        {
          scenarios: 'error-states-tec error-alone-on-the-bus',
          cases: '8.6.*',
          cover: ['fault confinement/TEC step', 'fault confinement/TEC'],
        },
      ),
      requirement(
        'error-states',
        'Either counter gives the warning from 96 and error passive from 128, which SR and ' +
          'ESI show',
        {
          scenarios: 'error-states-* errata-error-state-both-ways',
          cases: '9.6.*',
          cover: ['fault confinement/error state', 'frame/ESI by direction'],
        },
      ),
      requirement(
        'passive-flags',
        'An error-passive node sends recessive flags, which end after six equal bits',
        {
          scenarios: 'error-states-rec error-every-field-*',
          cases: '7.5.* 8.5.1 8.5.2 8.5.3 8.5.12 8.5.13 8.5.14 8.5.15',
        },
      ),
      requirement(
        'suspend',
        'An error-passive transmitter waits eight more bits before its next frame',
        { scenarios: 'error-suspend', cases: '8.5.4 8.5.5 8.5.6 8.5.7 8.5.8 8.5.9' },
      ),
      requirement(
        'bus-off',
        'When TEC passes 255 the core leaves the bus, clears its counters and keeps its requests',
        {
          scenarios: 'bus-off-entry error-ladder',
          cases: '8.5.10',
          cover: ['fault confinement/error state'],
        },
      ),
      requirement(
        'recovery',
        'Recovery starts at once with ABR, or else on SBR, and ends after 128 runs of eleven ' +
          'recessive bits',
        {
          scenarios: 'bus-off-recovery-* bus-off-stale-request errata-recovery-amid-errors',
          cases: '8.5.11',
          cover: ['mode/transition'],
        },
      ),
    ],
  },
];

// What the host sees: ports, resets, registers and interrupts.

import type { Section } from '../../project/testplan/types.js';
import { requirement } from './requirement.js';

export const HOST_SECTIONS: readonly Section[] = [
  {
    title: 'Ports, clocks and resets',
    requirements: [
      requirement(
        'axi-lite',
        'AXI4-Lite takes address and data in either order, bears stalls on every channel and ' +
          'several transfers in flight, and answers each with OKAY',
        { scenarios: 'register-concurrent-*', cover: ['AXI4-Lite'] },
      ),
      requirement(
        'apb',
        'APB completes reads and writes in any order and at any spacing, without an error',
        { scenarios: 'register-concurrent-*', cover: ['APB'] },
      ),
      requirement(
        'unused-interface',
        'The host interface that is not selected drives 0 and ignores its inputs',
        { scenarios: 'register-unused-interface' },
      ),
      requirement(
        'parameters',
        'What the parameters leave out reads 0 and ignores writes; all that they give exists',
        {
          scenarios:
            'register-reserved-addresses register-aliasing tx-every-buffer rx-match-every-entry',
        },
      ),
      requirement(
        'clock-ratios',
        'The core works at every allowed pair of clocks, related or not',
        { scenarios: 'tx-back-to-back-* rx-full-load-* random-traffic', cover: ['clocks'] },
      ),
      requirement(
        'clock-crossing',
        'No event is lost or doubled between the clocks, and no read returns a torn value',
        { scenarios: 'errata-reads-during-update errata-lost-interrupt errata-tx-accounting' },
      ),
      requirement(
        'hard-reset',
        'A hard reset at any moment, also inside a host access, restores the registers and ' +
          'silences the pins',
        {
          scenarios: 'reset-hard-* register-reset-values reset-while-waiting-for-idle',
          cover: ['stop'],
        },
      ),
      requirement(
        'soft-reset',
        'A write of SRST completes and does the same, and the next access needs no wait',
        {
          scenarios:
            'reset-soft-* register-reset-values rx-race-soft-reset driver-bare-metal-self-test',
          cover: ['stop'],
        },
      ),
      requirement('ram-contents', 'The message memory powers up as zero, and no reset changes it', {
        scenarios: 'register-ram-power-up register-ram-kept',
      }),
    ],
  },
  {
    title: 'Registers and message memory',
    requirements: [
      requirement(
        'address-decoding',
        'Every register and RAM word has an address of its own; bits 1:0 and reserved ' +
          'addresses are ignored',
        {
          scenarios: 'register-aliasing register-low-address-bits register-reserved-*',
          cover: ['host access'],
        },
      ),
      requirement(
        'access-types',
        'Each bit takes or ignores a write as its access type says, and reads have no side effect',
        { scenarios: 'register-access-types register-status-bits' },
      ),
      requirement('configuration-lock', 'Configuration fields ignore writes while CEN is 1', {
        scenarios: 'register-config-lock',
        cover: ['host access/kind by CEN'],
      }),
      requirement(
        'set-beats-clear',
        'A bit that the core sets in the cycle in which the host clears it stays set',
        { scenarios: 'tx-race-clear-* interrupt-clear-race mailbox-race-store' },
      ),
      requirement('bus-status', 'SR shows whether the bus is busy or idle', {
        scenarios: 'mode-busy-and-idle',
      }),
      requirement(
        'element-formats',
        'TX buffers, TX events and RX elements have the documented ID, DLC and data words',
        { scenarios: 'rx-element-format tx-event-contents frame-reserved-bits' },
      ),
      requirement(
        'spare-bytes',
        'A stored frame zeroes the spare bytes of its last word, and leaves later words alone',
        { scenarios: 'rx-element-lengths' },
      ),
      requirement('host-writes-to-ram', 'Host writes reach RX elements, but not TX events', {
        scenarios: 'rx-element-host-writes register-tx-events-read-only',
      }),
      requirement(
        'shared-ram',
        'The host and the core use the message memory at once without harm to either',
        { scenarios: 'errata-nonstop-host errata-stalled-host rx-race-ram-access' },
      ),
    ],
  },
  {
    title: 'Interrupts',
    requirements: [
      requirement(
        'transmit-flags',
        'TXOK, ARBLST, TXRRS, TXCRS and the TX event flags each set for their own cause and ' +
          'clear as documented',
        {
          scenarios:
            'interrupt-txok interrupt-arblst interrupt-txrrs interrupt-txcrs interrupt-txe* ' +
            'tx-served-flags',
          cover: ['interrupt'],
        },
      ),
      requirement(
        'receive-flags',
        'RXOK and the FIFO and mailbox flags each set for their own cause and clear as documented',
        { scenarios: 'interrupt-rx*', cover: ['interrupt'] },
      ),
      requirement(
        'state-flags',
        'The flags for errors, bus-off, exceptions, Sleep and the timestamp each set for ' +
          'their own cause and clear as documented',
        {
          scenarios:
            'interrupt-error interrupt-bsoff interrupt-bsfrd interrupt-pee interrupt-slp ' +
            'interrupt-wkup interrupt-tscnt-oflw',
          cover: ['interrupt'],
        },
      ),
      requirement(
        'interrupt-line',
        'The line is high while an enabled flag is set, but for its dips',
        {
          scenarios: 'interrupt-several-flags errata-lost-interrupt',
          cover: ['interrupt/flag by what was seen'],
        },
      ),
      requirement(
        'interrupt-dip',
        'Clearing or disabling a pending flag lowers the line for one clock even if a flag stays ' +
          'pending, so an edge-triggered controller misses nothing',
        {
          scenarios: 'interrupt-dip* interrupt-several-flags driver-bare-metal-edge-triggered',
          cover: ['interrupt line'],
        },
      ),
      requirement(
        'level-flags',
        'A watermark flag cannot be cleared while its condition holds, and never clears by itself',
        { scenarios: 'interrupt-rxfwmfll* interrupt-txewmfll' },
      ),
    ],
  },
  {
    title: 'Modes',
    requirements: [
      requirement(
        'leaving-configuration',
        'After CEN = 1 the core stays in Configuration mode for eleven recessive bits, then ' +
          'enters the mode that MSR selects',
        {
          scenarios: 'mode-bus-integration mode-several-bits errata-sof-at-end-of-integration',
          cover: ['mode'],
        },
      ),
      requirement(
        'disable',
        'CEN = 0 stops the core at once in any state, clears its status, and keeps requests ' +
          'and stored frames',
        {
          scenarios: 'reset-disable-* rx-race-stop reset-while-waiting-for-idle',
          cover: ['stop', 'mode/transition'],
        },
      ),
      requirement(
        'sleep',
        'Sleep mode starts on an idle bus with nothing pending; the host, a request or an ' +
          'edge ends it, and no frame is lost',
        { scenarios: 'mode-sleep-*', cover: ['mode/transition'] },
      ),
      requirement(
        'loopback',
        'In Loopback mode the core acknowledges, filters and stores its own frames, and ' +
          'neither drives nor hears the bus',
        {
          scenarios: 'mode-loopback errata-loopback-frame-cut-short',
          cover: ['frame/mode by direction'],
        },
      ),
      requirement(
        'snoop',
        'In Snoop mode the core stores frames and flags errors, but sends nothing, counts ' +
          'nothing and takes no request',
        { scenarios: 'mode-snoop', cover: ['frame/mode by direction'] },
      ),
    ],
  },
  {
    title: 'Timestamps',
    requirements: [
      requirement(
        'timestamp-counter',
        'The counter advances once in 16 can_clk cycles while CEN is 1; CTS restarts it and ' +
          'its divider, and only a wrap sets its flag',
        { scenarios: 'timestamp-counting timestamp-clear timestamp-overflow timestamp-stored' },
      ),
      requirement(
        'timestamp-capture',
        'Stored frames and TX events carry the count at the end of their SOF',
        { scenarios: 'timestamp-stored timestamp-loopback' },
      ),
    ],
  },
];

// The register sequences of existing software.

import type { Section } from '../../project/testplan/types.js';
import { requirement } from './requirement.js';

export const SOFTWARE_SECTIONS: readonly Section[] = [
  {
    title: 'Software',
    requirements: [
      requirement(
        'linux-traffic',
        'The Linux driver opens the core, and sends and receives with it',
        { scenarios: 'driver-linux-traffic driver-linux-no-tdc driver-linux-loopback' },
      ),
      requirement(
        'linux-incidents',
        'The Linux driver handles errors, overflow, bus-off and Sleep mode',
        {
          scenarios:
            'driver-linux-errors driver-linux-overflow driver-linux-bus-off driver-linux-sleep',
        },
      ),
      requirement(
        'bare-metal-examples',
        'The self-test and the examples of the bare-metal driver pass',
        {
          scenarios:
            'driver-bare-metal-self-test driver-bare-metal-polled driver-bare-metal-interrupt',
        },
      ),
      requirement(
        'bare-metal-functions',
        'The bare-metal driver changes modes, queues, cancels, and reads events and both FIFOs',
        { scenarios: 'driver-bare-metal-modes driver-bare-metal-queue driver-bare-metal-fifo-1' },
      ),
      requirement(
        'bare-metal-incidents',
        'The bare-metal driver cancels and requeues at bus-off and at a protocol exception',
        { scenarios: 'driver-bare-metal-bus-off driver-bare-metal-exception' },
      ),
      requirement('qemu', 'The tests of the QEMU model pass between two cores', {
        scenarios: 'driver-qemu-*',
      }),
      requirement(
        'example-design',
        'In the example design two cores exchange their frames in order of priority',
        { scenarios: 'example' },
      ),
    ],
  },
];

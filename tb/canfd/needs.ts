import { hasFifo1, hasFifos } from '../../model/canfd/parameters.js';
import type { Need } from './scenario.js';

export const AXI_LITE: Need = { text: '--param C_EN_APB=0', isMet: ({ C_EN_APB }) => !C_EN_APB };

export const FIFO_MODE: Need = { text: '--param RX_MODE=0', isMet: hasFifos };

export const MAILBOX_MODE: Need = {
  text: '--param RX_MODE=1',
  isMet: (parameters) => !hasFifos(parameters),
};

export const FIFO_1: Need = { text: '--param RX_MODE=0 --param EN_RX_FIFO_1=1', isMet: hasFifo1 };

/** The top module's parameters, with their legal values. */
export const PARAMETERS = {
  C_EN_APB: { values: [0, 1], default: 0, meaning: 'Host interface: 0 AXI4-Lite, 1 APB' },
  NUM_OF_TX_BUF: { values: [8, 16, 32], default: 32, meaning: 'TX buffers' },
  RX_MODE: { values: [0, 1], default: 0, meaning: '0 FIFO mode, 1 mailbox mode' },
  NUM_OF_RX_MB_BUF: { values: [16, 32, 48], default: 48, meaning: 'Mailboxes, in mailbox mode' },
  C_RX_FIFO_0_DEPTH: { values: [32, 64], default: 64, meaning: 'Frames in RX FIFO 0' },
  EN_RX_FIFO_1: { values: [0, 1], default: 1, meaning: 'RX FIFO 1 exists, in FIFO mode' },
  C_RX_FIFO_1_DEPTH: { values: [32, 64], default: 64, meaning: 'Frames in RX FIFO 1' },
} as const;

export type ParameterName = keyof typeof PARAMETERS;
export type CoreParameters = { readonly [Name in ParameterName]: number };

export const DEFAULT_PARAMETERS = Object.fromEntries(
  Object.entries(PARAMETERS).map(([name, parameter]) => [name, parameter.default]),
) as CoreParameters;

export function hasFifos(parameters: CoreParameters): boolean {
  return parameters.RX_MODE === 0;
}

export function hasFifo1(parameters: CoreParameters): boolean {
  return hasFifos(parameters) && parameters.EN_RX_FIFO_1 === 1;
}

/** 0 in FIFO mode. */
export function mailboxCount(parameters: CoreParameters): number {
  return hasFifos(parameters) ? 0 : parameters.NUM_OF_RX_MB_BUF;
}

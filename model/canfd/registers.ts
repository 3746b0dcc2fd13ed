// The register description. `make generate` turns it, with memory-map.ts and words.ts, into the
// RTL's constants, the C header and the register manual.
import { type CoreParameters, hasFifo1, hasFifos, mailboxCount } from './parameters.js';
import { type Access, defineRegister, type FieldSpec, type Presence } from './register-access.js';

function when(text: string, exists: (parameters: CoreParameters) => boolean): Presence {
  return { text, count: (parameters) => (exists(parameters) ? 32 : 0) };
}

function perMailbox(first: number): Presence {
  return { text: 'one bit per mailbox', count: (parameters) => mailboxCount(parameters) - first };
}

const FIFO_MODE = when('FIFO mode', hasFifos);
const FIFO_1 = when('with RX FIFO 1', hasFifo1);
const MAILBOX_MODE = when('mailbox mode', (parameters) => !hasFifos(parameters));
const PER_TX_BUFFER: Presence = {
  text: 'one bit per TX buffer',
  count: (parameters) => parameters.NUM_OF_TX_BUF,
};

type Extra = Pick<FieldSpec, 'reset' | 'present' | 'clearedByDisable' | 'unreachable'>;

function fieldOf(access: Access) {
  return (bits: FieldSpec['bits'], meaning: string, extra: Extra = {}): FieldSpec => ({
    bits,
    access,
    meaning,
    ...extra,
  });
}

const ro = fieldOf('RO');
const rw = fieldOf('RW');
const cfg = fieldOf('CFG');
const w1c = fieldOf('W1C');
const w1s = fieldOf('W1S');
const wo = fieldOf('WO');
const cleared: Extra = { clearedByDisable: true };

const FLAGS = {
  TXEWMFLL: ro(31, 'TXE_FL is above TXE_FWM (level)'),
  TXEOFLW: ro(30, 'A TX event was dropped because its FIFO was full', cleared),
  RXMNF: ro(17, 'ID matching did not finish in time, and the frame was dropped', {
    unreachable: 'It takes a host clock below the limits, where the model predicts nothing',
  }),
  RXFWMFLL_1: ro(16, 'FL_1 is above RXFWM_1 (level)', { present: FIFO_1 }),
  RXBOFLW: ro(16, 'A frame matched only Full mailboxes', { ...cleared, present: MAILBOX_MODE }),
  RXFOFLW_1: ro(15, 'A frame was dropped because FIFO 1 was full', { ...cleared, present: FIFO_1 }),
  RXBFL: ro(15, 'A mailbox whose IERBF bit is 1 became Full', { present: MAILBOX_MODE }),
  TXCRS: ro(14, 'The core cleared a TCR bit whose IETCS bit is 1'),
  TXRRS: ro(13, 'The core cleared a TRR bit whose IETRS bit is 1'),
  RXFWMFLL: ro(12, 'FL is above RXFWM (level)', { present: FIFO_MODE }),
  WKUP: ro(11, 'The core left Sleep mode', cleared),
  SLP: ro(10, 'The core entered Sleep mode', cleared),
  BSOFF: ro(9, 'The core went bus-off', cleared),
  ERROR: ro(8, 'The core detected a bus error', cleared),
  RXFOFLW: ro(6, 'A frame was dropped because FIFO 0 was full', { ...cleared, present: FIFO_MODE }),
  TSCNT_OFLW: ro(5, 'The timestamp counter wrapped', cleared),
  RXOK: ro(4, 'A frame was stored', cleared),
  BSFRD: ro(3, 'Bus-off recovery completed', cleared),
  PEE: ro(2, 'The core entered the protocol exception state', cleared),
  TXOK: ro(1, 'A frame was sent', cleared),
  ARBLST: ro(0, 'The core lost arbitration', cleared),
};

export type InterruptFlag = keyof typeof FLAGS;
type Companion<Prefix extends string> = `${Prefix}${Exclude<InterruptFlag, 'ARBLST'> | 'ARBLOST'}`;

// Bits 15 and 16 have one name per receive mode, but exist in IER and ICR in every core.
const COMPANION_PRESENCE: Partial<Record<string, Presence>> = {
  RXFWMFLL_1: FIFO_MODE,
  RXFOFLW_1: FIFO_MODE,
  RXBOFLW: MAILBOX_MODE,
  RXBFL: MAILBOX_MODE,
};

function companions<Prefix extends string>(
  prefix: Prefix,
  access: Access,
  verb: string,
): Record<Companion<Prefix>, FieldSpec> {
  const fields = Object.entries(FLAGS).map(([flag, { bits, unreachable }]) => [
    prefix + (flag === 'ARBLST' ? 'ARBLOST' : flag),
    {
      bits,
      access,
      meaning: `${verb} ISR.${flag}`,
      present: COMPANION_PRESENCE[flag],
      unreachable: access === 'WO' ? unreachable : undefined,
    },
  ]);
  return Object.fromEntries(fields);
}

function mailboxControl(group: number) {
  const first = 16 * group;
  const present = perMailbox(first);
  return defineRegister(`RCS${group}`, 0x0b0 + 4 * group, `Mailboxes ${first}-${first + 15}`, {
    CSB: w1c([31, 16], 'The core has filled the mailbox', { present }),
    HCB: rw([15, 0], 'The host has activated the mailbox', { present }),
  });
}

export const REG = {
  SRR: defineRegister('SRR', 0x000, 'Software reset and enable', {
    CEN: rw(1, '1 starts the mode that MSR selects; 0 enters Configuration mode at once'),
    SRST: wo(0, 'Soft reset. It wins over CEN in the same write, and keeps all RAM'),
  }),
  MSR: defineRegister('MSR', 0x004, 'Mode select', {
    ITO: cfg([15, 8], 'Stored and read back, with no effect. Firmware for v3.0 writes it'),
    ABR: cfg(7, 'Recover from bus-off automatically'),
    SBR: w1s(6, 'Start bus-off recovery. Accepted only in bus-off', cleared),
    DPEE: cfg(5, 'Treat a recessive res bit as a form error, not a protocol exception'),
    DAR: cfg(4, 'Make one attempt per request'),
    BRSD: cfg(3, 'Send every FD frame with BRS = 0'),
    SNOOP: cfg(2, 'Request Snoop mode. While 1, TRR and TCR are held at 0'),
    LBACK: cfg(1, 'Request Loopback mode'),
    SLEEP: rw(0, 'Request Sleep mode. The core clears it on wake-up'),
  }),
  BRPR: defineRegister('BRPR', 0x008, 'Nominal prescaler', {
    BRP: cfg([7, 0], '`can_clk` cycles per quantum, minus 1'),
  }),
  BTR: defineRegister('BTR', 0x00c, 'Nominal bit timing', {
    SJW: cfg([22, 16], 'Jump width in quanta, minus 1'),
    TS2: cfg([14, 8], 'Phase segment 2, minus 1'),
    TS1: cfg([7, 0], 'Propagation segment plus phase segment 1, minus 1'),
  }),
  ECR: defineRegister('ECR', 0x010, 'Error counters', {
    REC: ro([15, 8], 'Receive errors; idle sequences during bus-off recovery', cleared),
    TEC: ro([7, 0], 'Transmit errors', cleared),
  }),
  ESR: defineRegister('ESR', 0x014, 'Error status', {
    F_BERR: w1c(11, 'Bit error at the data rate', cleared),
    F_STER: w1c(10, 'Stuff error at the data rate', cleared),
    F_FMER: w1c(9, 'Form error at the data rate', cleared),
    F_CRCER: w1c(8, 'CRC error in a frame that switched its rate', cleared),
    ACKER: w1c(4, 'No acknowledgement', cleared),
    BERR: w1c(3, 'Bit error at the nominal rate', cleared),
    STER: w1c(2, 'Stuff error at the nominal rate', cleared),
    FMER: w1c(1, 'Form error at the nominal rate', cleared),
    CRCER: w1c(0, 'CRC error in a frame that did not switch its rate', cleared),
  }),
  SR: defineRegister('SR', 0x018, 'Status', {
    TDCV: ro([22, 16], 'Measured delay plus TDCOFF, in `can_clk` cycles', cleared),
    SNOOP: ro(12, 'Snoop mode; NORMAL is 1 as well', cleared),
    BSFR_CONFIG: ro(10, 'Bus-off recovery is running', cleared),
    PEE_CONFIG: ro(9, 'Protocol exception state', cleared),
    ESTAT: ro([8, 7], '0 Configuration mode, 1 error active, 3 error passive, 2 bus-off', cleared),
    ERRWRN: ro(6, 'TEC or REC is 96 or more; 0 in bus-off', cleared),
    BBSY: ro(5, 'The bus is busy, from SOF to the end of intermission', cleared),
    BIDLE: ro(4, 'The bus is idle', cleared),
    NORMAL: ro(3, 'Normal mode; stays 1 in bus-off and protocol exception', cleared),
    SLEEP: ro(2, 'Sleep mode', cleared),
    LBACK: ro(1, 'Loopback mode', cleared),
    CONFIG: ro(0, 'Configuration mode; falls 11 recessive bits after CEN', {
      ...cleared,
      reset: 1,
    }),
  }),
  ISR: defineRegister('ISR', 0x01c, 'Interrupt status', {
    ...FLAGS,
    RXBOFLW_BI: ro([29, 24], 'Highest Full mailbox of the latest overflow; clears with RXBOFLW', {
      ...cleared,
      present: MAILBOX_MODE,
    }),
    RXLRM_BI: ro([23, 18], 'Mailbox that stored the latest frame', {
      ...cleared,
      present: MAILBOX_MODE,
    }),
  }),
  IER: defineRegister('IER', 0x020, 'Interrupt enable', companions('E', 'RW', 'Enables')),
  ICR: defineRegister('ICR', 0x024, 'Interrupt clear', companions('C', 'WO', 'Clears')),
  TSR: defineRegister('TSR', 0x028, 'Timestamp', {
    TIMESTAMP_CNT: ro([31, 16], 'Advances once in 16 `can_clk` cycles while CEN is 1', cleared),
    CTS: wo(0, 'Clear the counter, and restart its 16 cycles'),
  }),
  DP_BRPR: defineRegister('DP_BRPR', 0x088, 'Data phase prescaler and delay compensation', {
    TDC: cfg(16, 'Enable transmitter delay compensation'),
    TDCOFF: cfg([13, 8], 'Offset of the secondary sample point, in `can_clk` cycles'),
    DP_BRP: cfg([7, 0], '`can_clk` cycles per quantum, minus 1'),
  }),
  DP_BTR: defineRegister('DP_BTR', 0x08c, 'Data phase bit timing', {
    DP_SJW: cfg([19, 16], 'Jump width in quanta, minus 1'),
    DP_TS2: cfg([11, 8], 'Phase segment 2, minus 1'),
    DP_TS1: cfg([4, 0], 'Propagation segment plus phase segment 1, minus 1'),
  }),
  TRR: defineRegister('TRR', 0x090, 'TX ready request', {
    RR: w1s([31, 0], 'The buffer is ready to be sent', { present: PER_TX_BUFFER }),
  }),
  IETRS: defineRegister('IETRS', 0x094, 'Enable for "ready request served"', {
    ERRS: rw([31, 0], 'The clearing of the RR bit sets ISR.TXRRS', { present: PER_TX_BUFFER }),
  }),
  TCR: defineRegister('TCR', 0x098, 'TX cancel request', {
    CR: w1s([31, 0], 'Cancel the request. Ignored if the RR bit is 0', { present: PER_TX_BUFFER }),
  }),
  IETCS: defineRegister('IETCS', 0x09c, 'Enable for "cancel request served"', {
    ECRS: rw([31, 0], 'The clearing of the CR bit sets ISR.TXCRS', { present: PER_TX_BUFFER }),
  }),
  TXE_FSR: defineRegister('TXE_FSR', 0x0a0, 'TX event FIFO status', {
    TXE_FL: ro([13, 8], 'Stored events'),
    TXE_IRI: wo(7, 'Release the oldest event'),
    TXE_RI: ro([4, 0], 'Slot of the oldest event'),
  }),
  TXE_WMR: defineRegister('TXE_WMR', 0x0a4, 'TX event FIFO watermark', {
    TXE_FWM: cfg([4, 0], 'Watermark', { reset: 15 }),
  }),
  RCS0: mailboxControl(0),
  RCS1: mailboxControl(1),
  RCS2: mailboxControl(2),
  IERBF0: defineRegister('IERBF0', 0x0c0, '"Full" interrupt enable, mailboxes 0-31', {
    ERBF: rw([31, 0], 'The mailbox may set ISR.RXBFL', { present: perMailbox(0) }),
  }),
  IERBF1: defineRegister('IERBF1', 0x0c4, '"Full" interrupt enable, mailboxes 32-47', {
    ERBF: rw([15, 0], 'The mailbox may set ISR.RXBFL', { present: perMailbox(32) }),
  }),
  AFR: defineRegister('AFR', 0x0e0, 'Filter enables', {
    UAF: rw([31, 0], 'The filter pair takes part. With none, nothing is stored', {
      present: FIFO_MODE,
    }),
  }),
  FSR: defineRegister('FSR', 0x0e8, 'RX FIFO status', {
    FL_1: ro([30, 24], 'Frames in FIFO 1', { present: FIFO_1 }),
    IRI_1: wo(23, 'Release the oldest frame of FIFO 1', { present: FIFO_1 }),
    RI_1: ro([21, 16], 'Slot of the oldest frame of FIFO 1', { present: FIFO_1 }),
    FL: ro([14, 8], 'Frames in FIFO 0', { present: FIFO_MODE }),
    IRI: wo(7, 'Release the oldest frame of FIFO 0', { present: FIFO_MODE }),
    RI: ro([5, 0], 'Slot of the oldest frame of FIFO 0', { present: FIFO_MODE }),
  }),
  WMR: defineRegister('WMR', 0x0ec, 'RX watermarks and filter partition', {
    RXFP: cfg([20, 16], 'Filters above this one feed FIFO 1', { reset: 31, present: FIFO_1 }),
    RXFWM_1: cfg([13, 8], 'FIFO 1 watermark', { reset: 15, present: FIFO_1 }),
    RXFWM: cfg([5, 0], 'FIFO 0 watermark', { reset: 15, present: FIFO_MODE }),
  }),
} as const;

/** The `can_clk` cycles in one count of TSR.TIMESTAMP_CNT. */
export const TIMESTAMP_CYCLES = 16;

/** The values of SR.ESTAT. */
export const ESTAT = { config: 0, active: 1, 'bus-off': 2, passive: 3 } as const;

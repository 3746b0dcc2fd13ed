// The proofs, and the faults that each must find.

export interface Fault {
  readonly name: string;
  readonly file: string;
  /** The first text must occur exactly once. */
  readonly change: readonly [from: string, to: string];
}

export type Parameters = Readonly<Record<string, number>>;

export interface Proof {
  readonly name: string;
  readonly claim: string;
  /** The top module, and the name of its file in formal/. */
  readonly top: string;
  /** Modules, without `canfd_`, whose outputs may take any value at any step. */
  readonly free: readonly string[];
  /** Each is proved. Covers and faults use the first. */
  readonly configurations?: readonly Parameters[];
  /** Without this a step is a cycle of the one clock. With it the clocks are inputs like any other. */
  readonly independentClocks?: boolean;
  /** Whether to prove what the RTL assumes, because the design holds its neighbours too. */
  readonly provesAssumptions?: boolean;
  readonly depth: number;
  /** How many steps from reset to search for covers and counterexamples. */
  readonly reach: number;
  readonly faults: readonly Fault[];
}

const BEHIND_THE_REGISTERS = ['buffers', 'transfer', 'status_regs', 'interrupts', 'ram'];
const BEHIND_THE_HOST = [...BEHIND_THE_REGISTERS, 'control_regs', 'exchange'];

const AXI_LITE = 'canfd_axi_lite.sv';
const ACCESS = 'canfd_access.sv';
const EXCHANGE = 'canfd_exchange.sv';
const INTERRUPTS = 'canfd_interrupts.sv';
const COUNTERS = 'canfd_fault_confinement.sv';
const PROTOCOL = 'canfd_protocol.sv';

export const PROOFS: readonly Proof[] = [
  {
    name: 'axi-lite',
    claim: 'Each AXI4-Lite request is taken once, in bounded time, and gets one answer that holds',
    top: 'axi_lite_proof',
    free: BEHIND_THE_HOST,
    depth: 10,
    reach: 20,
    faults: [
      {
        name: 'BVALID does not wait for BREADY',
        file: AXI_LITE,
        change: ['wready_o || (bvalid_o && !bready_i)', 'wready_o'],
      },
      {
        name: 'a write does not wait for its data',
        file: AXI_LITE,
        change: ['awvalid_i && wvalid_i && !bvalid_o', 'awvalid_i && !bvalid_o'],
      },
      {
        name: 'RDATA changes while it waits',
        file: ACCESS,
        change: ['if (read_q) rdata_o', 'if (finishing_q) rdata_o'],
      },
    ],
  },
  {
    name: 'apb',
    claim: 'Each APB transfer reaches the core once, and ends in bounded time',
    top: 'apb_proof',
    free: BEHIND_THE_HOST,
    depth: 8,
    reach: 20,
    faults: [
      {
        name: 'a read is served twice',
        file: 'canfd_apb.sv',
        change: ['penable_i && !pready_o;', 'penable_i;'],
      },
      {
        name: 'PREADY comes before the read data',
        file: 'canfd_apb.sv',
        change: ['write_next_i || reading_q', 'write_next_i || read_next_i'],
      },
    ],
  },
  {
    name: 'fifos',
    claim: 'No FIFO overruns or underruns, and its level and slots follow its entries',
    top: 'fifos_proof',
    free: ['tx_requests', 'message_ram', 'ram'],
    configurations: [
      { Fifo0Depth: 2, Fifo1Depth: 2 },
      ...[32, 64].flatMap((Fifo0Depth) =>
        [0, 32, 64].map((Fifo1Depth) => ({ Fifo0Depth, Fifo1Depth })),
      ),
    ],
    depth: 5,
    reach: 30,
    faults: [
      {
        name: 'a release from an empty FIFO',
        file: 'canfd_ring.sv',
        change: ["pop_i && level != '0", 'pop_i'],
      },
      {
        name: "FIFO 1 goes by FIFO 0's room",
        file: 'canfd_rx_fifos.sv',
        change: ['to_fifo1_q ? full1 : full0', 'full0'],
      },
    ],
  },
  {
    name: 'clock-crossing',
    claim: 'With any two clocks, each message is stable when taken, and arrives whole and once',
    top: 'exchange_proof',
    free: [...BEHIND_THE_REGISTERS, 'axi_lite'],
    independentClocks: true,
    depth: 3,
    reach: 40,
    faults: [
      {
        name: 'a synchroniser of one flop',
        file: EXCHANGE,
        change: ['cdc_request_dst_q[1] !=', 'cdc_request_dst_q[0] !='],
      },
      {
        name: 'the command changes in flight',
        file: EXCHANGE,
        change: [
          'cdc_reply_src_q};',
          'cdc_reply_src_q}; cdc_command_levels_src_q <= host_levels_i;',
        ],
      },
      {
        name: 'an event in the cycle of a swap is lost',
        file: EXCHANGE,
        change: [
          'cdc_status_events_src_q  <= can_collected_q | can_events_i',
          'cdc_status_events_src_q <= can_collected_q',
        ],
      },
      {
        name: 'an event arrives twice',
        file: EXCHANGE,
        change: ["cdc_command_event_dst_q <= 1'b0;", ''],
      },
    ],
  },
  {
    name: 'interrupt-line',
    claim: 'The line follows the enabled flags, and dips for one clock when one is acknowledged',
    top: 'interrupts_proof',
    free: [],
    depth: 3,
    reach: 10,
    faults: [
      { name: 'the line never dips', file: INTERRUPTS, change: [' && !dip_q', ''] },
      { name: 'no dip for IER', file: INTERRUPTS, change: ['(cleared | masked)', 'cleared'] },
      {
        name: 'a dip for a flag that is not enabled',
        file: INTERRUPTS,
        change: ['(pending & (cleared', '(flags_q & (cleared'],
      },
      { name: 'no dip for CEN = 0', file: INTERRUPTS, change: ['(!enable_i &&', "(1'b0 &&"] },
    ],
  },
  {
    name: 'error-counters',
    claim: 'TEC and REC step, saturate and change the error state as ISO 11898-1 says',
    top: 'counters_proof',
    free: [],
    depth: 2,
    reach: 200,
    faults: [
      { name: 'a TEC step of 7', file: COUNTERS, change: ["tec_o + 8'd8", "tec_o + 8'd7"] },
      {
        name: 'a passive REC falls by 1',
        file: COUNTERS,
        change: ["rec_o[7] ? 8'd127 : rec_o", 'rec_o'],
      },
    ],
  },
  {
    name: 'fault-confinement',
    claim: 'For any bits on the bus, each error, flag and success moves the right counter',
    top: 'confinement_proof',
    free: [],
    provesAssumptions: true,
    depth: 3,
    reach: 1000,
    faults: [
      {
        name: 'a stuff error in arbitration costs TEC',
        file: PROTOCOL,
        change: ['error && !overwritten && ', 'error && '],
      },
      {
        name: 'a passive ACK error costs TEC',
        file: PROTOCOL,
        change: [' && !(ack_error && passive)', ''],
      },
      {
        name: 'a bit error in a flag costs a receiver 1',
        file: PROTOCOL,
        change: ['(state_q == StDominantFlag && bit_o) ||', ''],
      },
    ],
  },
];

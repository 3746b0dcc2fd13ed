import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { alteredRtl, canbench, scratchFolder } from '../../cli/testing/run-cli.js';
import { ASSERTIONS_DEFINE } from '../core-build.js';

interface Fault {
  readonly file: string;
  /** A text of the file, and what replaces it. */
  readonly change: readonly string[];
  /** What the first failure must say. */
  readonly message: RegExp;
  /** The scenario that is written for this fault, and must find it with any seed. */
  readonly scenario?: string;
}

const FAULTS = {
  'a wrong CRC tap': {
    file: 'transfer/canfd_frame_check.sv',
    change: ["21'h102899", "21'h102891"],
    message: /can_phy_tx in the \w+ bit of the CRC of frame/,
  },
  'a wrong tap in the classic CRC, which a receiver meets first': {
    file: 'transfer/canfd_frame_check.sv',
    change: ["15'h4599", "15'h4591"],
    message: /ACK slot.*\n.*a CRC error/,
  },
  'a stuff count that is not Gray-coded': {
    file: 'transfer/canfd_frame_check.sv',
    change: [
      '{stuff_count_q ^ (stuff_count_q >> 1), stuff_count_q[0]}',
      '{stuff_count_q, ^stuff_count_q}',
    ],
    message: /can_phy_tx in the \w+ bit of the stuff count/,
  },
  'a sample point one quantum late': {
    file: 'transfer/canfd_transfer.sv',
    change: ['.ts1_i, .ts2_i,', ".ts1_i(ts1_i + 8'd1), .ts2_i(ts2_i - 7'd1),"],
    message: /nominal sample point.*\n.*\n +actual +'late'/,
  },
  'a TEC step of 7': {
    file: 'transfer/canfd_fault_confinement.sv',
    change: ["tec_o + 8'd8", "tec_o + 8'd7"],
    message: /ECR: expected TEC = 96 .* got TEC = 84 /,
  },
  'received bytes in little-endian order': {
    file: 'transfer/canfd_rx_assemble.sv',
    change: ['<< bit_index_i', "<< (word_index_o > 1 ? bit_index_i ^ 5'd24 : bit_index_i)"],
    message: /RX FIFO 0 slot \d+ DW0: expected byte 0/,
  },
  'the highest ID sent first': {
    file: 'object/canfd_tx_scheduler.sv',
    change: ['key_q < best_q', 'key_q > best_q'],
    message: /TX priority is broken/,
  },
  'a filter that ignores one bit of its mask': {
    file: 'object/canfd_rx_match.sv',
    change: ['(id_q ^ word_i) & mask_q', "(id_q ^ word_i) & mask_q & ~32'h0100_0000"],
    message: /expected FILTER = .*taken by filter \d+ \(ID \w+, mask \w+\)/s,
  },
  'an interrupt lost in the cycle of its clearing': {
    file: 'object/canfd_interrupts.sv',
    change: ['((flags_q & ~cleared) | set_i)', '((flags_q | set_i) & ~cleared)'],
    message: /ip2bus_intrevent: expected 1 for ISR\.|, ISR: expected \w+ = 1/,
  },
  'a suspend of seven bits': {
    file: 'transfer/canfd_protocol.sv',
    change: ["SuspendCount = 5'd7", "SuspendCount = 5'd6"],
    message: /can_phy_tx in the 8th bit of suspend/,
  },
  'a release from an empty FIFO': {
    file: 'object/canfd_ring.sv',
    change: ["pop_i && level != '0", 'pop_i'],
    message: /FSR: expected \w*FL = 0/,
  },
  'a timestamp that counts every cycle': {
    file: 'transfer/canfd_timestamp.sv',
    change: ["divider_q} + 1'b1", "divider_q} + 21'd16"],
    message: /TSR: expected TIMESTAMP_CNT/,
    scenario: 'timestamp-counting',
  },
  'a divider that CTS does not restart': {
    file: 'transfer/canfd_timestamp.sv',
    change: [
      "(clear_i) {wrapped_o, count_o, divider_q} <= '0",
      "(clear_i) {wrapped_o, count_o, divider_q} <= {17'd0, divider_q + 1'b1}",
    ],
    message: /DLC: expected TIMESTAMP/,
    scenario: 'timestamp-stored',
  },
  'an interrupt line that never dips': {
    file: 'object/canfd_interrupts.sv',
    change: ["pending != '0 && !dip_q", "pending != '0"],
    message: /ip2bus_intrevent: expected 0 .* acknowledged ISR.RXOK, got 1/,
    scenario: 'driver-bare-metal-edge-triggered',
  },
  'a dip at every write of ICR': {
    file: 'object/canfd_interrupts.sv',
    change: ['(pending & (cleared | masked))', '(cleared | (pending & masked))'],
    message: /ip2bus_intrevent: expected 1 for ISR|ICR of a flag that is not enabled/,
    scenario: 'interrupt-dips',
  },
  'no dip when a flag sets again as it is cleared': {
    file: 'object/canfd_interrupts.sv',
    change: ['(pending & (cleared | masked))', '(pending & ((cleared & ~set_i) | masked))'],
    message: /ip2bus_intrevent: expected 0 .* acknowledged ISR.ERROR/,
    scenario: 'interrupt-dip-race',
  },
  'a wrap that is lost in the cycle of its clearing': {
    file: 'object/canfd_interrupts.sv',
    change: ['~cleared) | set_i)', "~cleared) | (set_i & ~(cleared & 'h20)))"],
    message: /ip2bus_intrevent: expected 1 for ISR.TSCNT_OFLW/,
    scenario: 'errata-lost-interrupt',
  },
  'a PEE flag that outlasts CEN = 0': {
    file: 'object/canfd_interrupts.sv',
    change: [
      "'0 : canfd_regs_pkg::flags_of_word(DisableClears)",
      "'0 : canfd_regs_pkg::flags_of_word(DisableClears & ~32'h4)",
    ],
    message: /ISR: expected PEE = 0|ip2bus_intrevent: expected 0/,
    scenario: 'interrupt-pee',
  },
  'a reserved address that acts as ICR': {
    file: 'object/canfd_interrupts.sv',
    change: ['addr_i == Icr', "(addr_i & ~6'd4) == Icr"],
    message: /ip2bus_intrevent: expected 1 for ISR/,
    scenario: 'register-reserved-writes',
  },
  'a write that is taken while the last answer waits': {
    file: 'host/canfd_axi_lite.sv',
    change: ['wvalid_i && !bvalid_o', 'wvalid_i'],
    message: /s_axi.*write|TX buffer/,
    scenario: 'register-concurrent-pipelined',
  },
  'a read that is taken while the last answer waits': {
    file: 'host/canfd_axi_lite.sv',
    change: ['arvalid_i && !rvalid_o', 'arvalid_i'],
    message: /s_axi_rdata changed|no answer to a read/,
    scenario: 'register-concurrent-pipelined',
  },
  'a reset whose release is not synchronised': {
    file: 'canfd.sv',
    change: [
      'canfd_reset_sync u_host_reset (.clk_i(clk), .rst_ni(pin_rst_n), .rst_no(rst_n));',
      'assign rst_n = pin_rst_n;',
    ],
    message: /the clocks that a read waits for the end of reset\n.*expected 2\n.*actual +1/,
    scenario: 'reset-hard-release',
  },
  'a reset that only a clock edge sees': {
    file: 'canfd.sv',
    change: [
      'canfd_reset_sync u_host_reset (.clk_i(clk), .rst_ni(pin_rst_n), .rst_no(rst_n));',
      'logic seen_q = 0;\n  always_ff @(posedge clk) seen_q <= pin_rst_n;\n  assign rst_n = seen_q;',
    ],
    message: /can_phy_tx/,
    scenario: 'reset-hard-short',
  },
  'a delay measurement that goes on past the sample point': {
    file: 'transfer/canfd_tdc.sv',
    change: ['rx_i && !sample_i', 'rx_i'],
    message: /SR: expected TDCV/,
    scenario: 'tdc-late-edge',
  },
  "a priority that ignores an extended frame's RTR in the best buffer so far": {
    file: 'object/canfd_tx_scheduler.sv',
    change: ['key_q < best_q', 'key_q < (best_q & ~(1 << IndexW))'],
    message: /TX priority is broken/,
    scenario: 'tx-priority-each-bit',
  },
  "a priority that ignores an extended frame's RTR in the buffer being scanned": {
    file: 'object/canfd_tx_scheduler.sv',
    change: ['key_q < best_q', '(key_q & ~(1 << IndexW)) < best_q'],
    message: /TX priority is broken/,
    scenario: 'tx-priority-each-bit',
  },
  'one buffer whose request does not end Sleep mode': {
    file: 'object/canfd_tx_requests.sv',
    change: ["trr_q != '0", "(trr_q & ~(1 << 27)) != '0"],
    message: /MSR: expected SLEEP = 0/,
    scenario: 'mode-sleep-every-buffer',
  },
} satisfies Record<string, Fault>;

/** A scenario that is written for a fault must find it with each of these. */
const SEEDS = 3;

/** The file's own assertions would come before the bench, which is under test here. */
export function withoutAssertions(file: string, [from, to]: readonly string[]): string {
  const copy = alteredRtl(file, from, to);
  const path = join(copy, file);
  writeFileSync(path, readFileSync(path, 'utf8').replace(ASSERTIONS_DEFINE, 'NEVER_DEFINED'));
  return copy;
}

export async function firstFailure(t: ExecutionContext, rtl: string): Promise<string> {
  const options = ['--rtl', rtl, '--bail', '--jobs', 1, '--out', scratchFolder()];
  const { status, stdout, stderr } = await canbench(['verify', ...options]);
  t.is(status, 1, stderr);
  return stdout.slice(stdout.indexOf('FAIL '));
}

async function failuresOf(t: ExecutionContext, rtl: string, scenario: string): Promise<string[]> {
  const runs = ['--test', scenario, '--seeds', SEEDS, '--no-rerun'];
  const options = ['--rtl', rtl, ...runs, '--jobs', 1, '--out', scratchFolder()];
  const { stdout, stderr } = await canbench(['verify', ...options]);
  t.regex(stdout, new RegExp(`FAILED: 0 passed, ${SEEDS} failed`), stdout + stderr);
  return stdout.split(/^FAIL /m).slice(1);
}

const QUICK: readonly string[] = [
  'a wrong CRC tap',
  'a sample point one quantum late',
  'received bytes in little-endian order',
] satisfies (keyof typeof FAULTS)[];

/** Each fault costs a build of the core, so most are left to `make test-long`. */
export function testPlantedFaults(share: 'quick' | 'rest'): void {
  for (const [fault, { file, change, message, scenario }] of Object.entries<Fault>(FAULTS)) {
    if (QUICK.includes(fault) !== (share === 'quick')) continue;
    test.serial(`verify finds ${fault}, and points at it`, async (t) => {
      const rtl = withoutAssertions(file, change);
      const failures = scenario ? await failuresOf(t, rtl, scenario) : [await firstFailure(t, rtl)];
      for (const failure of failures) t.regex(failure, message);
    });
  }
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { alteredRtl, canbench, scratchFolder } from '../../cli/testing/run-cli.js';
import { ASSERTIONS_DEFINE } from '../core-build.js';

/** Each fault: the file, the text that it replaces, and what the first failure must say. */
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
};

/** The file's own assertions would come before the bench, which is under test here. */
export function withoutAssertions(file: string, [from, to]: string[]): string {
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

const QUICK: readonly string[] = [
  'a wrong CRC tap',
  'a sample point one quantum late',
  'received bytes in little-endian order',
] satisfies (keyof typeof FAULTS)[];

/** Each fault costs a build of the core, so most are left to `make test-long`. */
export function testPlantedFaults(share: 'quick' | 'rest'): void {
  for (const [fault, { file, change, message }] of Object.entries(FAULTS)) {
    if (QUICK.includes(fault) !== (share === 'quick')) continue;
    test.serial(`verify finds ${fault}, and points at it`, async (t) => {
      t.regex(await firstFailure(t, withoutAssertions(file, change)), message);
    });
  }
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { alteredRtl } from '../cli/testing/run-cli.js';
import { firstFailure, testPlantedFaults, withoutAssertions } from './testing/planted-faults.js';

testPlantedFaults('quick');

test.serial('an assertion of the RTL fails verify with its file, line and time', async (t) => {
  // A synchroniser of one flop, which no metastability punishes in a simulation.
  const file = 'common/canfd_exchange.sv';
  const copy = alteredRtl(file, 'cdc_request_dst_q[1] !=', 'cdc_request_dst_q[0] !=');
  const lines = readFileSync(join(copy, file), 'utf8').split('\n');
  const line = lines.findIndex((text) => text.includes('can_swaps_at_third_edge:')) + 1;
  t.regex(
    await firstFailure(t, copy),
    new RegExp(`at [\\d.]+ [nu]s, .*canfd_exchange\\.sv:${line}: Assertion failed in .*can_swaps`),
  );
});

test.serial(
  'a core that hangs ends in a timeout that lists what each task waits for',
  async (t) => {
    const file = 'host/canfd_axi_lite.sv';
    const copy = withoutAssertions(file, ['bvalid_o  <= wready_o ||', 'bvalid_o  <=']);
    t.regex(await firstFailure(t, copy), /timed out.*\n.*\bmain\b.*write.*s_axi_bvalid/s);
  },
);

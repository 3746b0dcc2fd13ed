// A sample of the tests, on the newest Verilator. newest-verilator.long.test.ts runs more.
import test from 'ava';
import { NEWEST_VERILATOR } from '../../scripts/newest-verilator.js';
import { findToolchain } from '../compile/index.js';
import { onEachBackend } from '../testing/backends.js';
import { testRtl } from './testing/rtl-suite.js';
import { compileTroubles } from './testing/troubles.js';

if (NEWEST_VERILATOR.isInstalled) {
  Object.assign(process.env, NEWEST_VERILATOR.env);
  const designs = await onEachBackend((backend) => compileTroubles({ backend }));
  for (const [backend, design] of designs) testRtl(backend, design);

  test('these tests run on the newest Verilator', async (t) => {
    const { verilator } = await findToolchain();
    t.is(verilator.version.split(' ')[1], NEWEST_VERILATOR.version);
  });
} else {
  test.skip(NEWEST_VERILATOR.whyMissing, () => {});
}

import test from 'ava';
import { ns } from '../../sim/index.js';
import { ProtocolViolation } from '../bus-errors.js';
import { Fault, withRam } from '../testing/bus-ram.js';
import { ApbMaster, ApbMonitor } from './index.js';

test('a transfer takes two cycles and is reported at the edge that completes it', (t) =>
  withRam(async ({ dut, sim, clock, reset }) => {
    const host = new ApbMaster(dut, 'apb', clock);
    const times: number[] = [];
    new ApbMonitor(dut, 'apb', clock, {
      onTransfer: ({ time, requestTime }) => times.push(requestTime ?? sim.now, time),
    });
    await reset();
    await clock.cycles(2);
    await host.write32(0, 1);
    await host.read32(0);
    await clock.cycles(1);
    t.deepEqual(times, [ns(80), ns(80), ns(90), ns(100)]);
  }));

test('the error pin may be called pslverr', (t) =>
  withRam(async ({ dut, clock, reset }) => {
    const { apb_perror, ...others } = dut;
    const host = new ApbMaster({ ...others, apb_pslverr: apb_perror }, 'apb', clock);
    await reset();
    await t.throwsAsync(host.read32(0x800), { message: /got an error response/ });
  }));

const setup = { apb_psel: 1, apb_pwrite: 1 };
const access = { apb_penable: 1 };

/** What to write in each cycle, to a slave that is never ready. */
const FAULTS: [string, object[]][] = [
  ['apb_penable is high in a setup phase', [{ ...setup, ...access }]],
  ['apb_penable is low in an access phase', [setup]],
  ['apb_psel is low in an access phase', [setup, access, { apb_psel: 0 }]],
  ['apb_paddr changed from 0x0 to 0x4', [setup, { ...access, apb_paddr: 4 }]],
  ['apb_pwdata changed', [setup, access, { apb_pwdata: 1 }]],
  ['apb_pwrite changed', [setup, access, { apb_pwrite: 0 }]],
  ['apb_psel is high during reset', [setup, { rst_n: 0 }]],
  [/^at 100 ns, on apb: timed out, with no answer to a write in 5 cycles\n/, [setup, access]],
];

for (const [text, cycles] of FAULTS) {
  test(`the monitor reports: ${text}`, async (t) => {
    const run = withRam(async ({ dut, clock, reset }) => {
      new ApbMonitor(dut, 'apb', clock, { maxLatency: 5 });
      dut.fault.value = Fault.Mute;
      await reset();
      for (const writes of cycles) {
        for (const [name, value] of Object.entries(writes)) dut[name].value = value;
        await clock.cycles(1);
      }
      await clock.cycles(10);
    });
    await t.throwsAsync(run, { instanceOf: ProtocolViolation, message: new RegExp(text) });
  });
}

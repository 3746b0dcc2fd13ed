import test from 'ava';
import fc from 'fast-check';
import { Clock, MHz, ns, simulate, us } from '../../sim/index.js';
import { BusRam, Fault, withRam } from '../testing/bus-ram.js';
import { secondHand } from '../testing/second-hand.js';
import { AxiLiteMaster } from './index.js';

const ACTIONS = [
  ...['read', 'write', 'read', 'write', 'read', 'write', 'finish', 'timer', 'cycles', 'callback'],
  ...['watch', 'edge', 'reset', 'gate', 'new rate', 'not ready', 'mute', 'describe', 'by hand'],
] as const;
const HANDSHAKES = ['AW', 'W', 'B', 'AR', 'R'].flatMap((channel) =>
  ['VALID', 'READY'].map((pin) => `S_AXI_${channel}${pin}`),
);

const plans = fc.record({
  seed: fc.nat(),
  slow: fc.nat(1),
  outstanding: fc.constantFrom(1, 1, 3),
  rate: fc.constantFrom(ns(10), MHz(97)),
  shape: fc.constantFrom({}, {}, { duty: 0.3 }, { jitter: 900 }),
  steps: fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(9)), { size: 'large' }),
});
type Plan = typeof plans extends fc.Arbitrary<infer T> ? T : never;

/** All that a bench can see, in the order in which it sees it. */
function history({ seed, slow, outstanding, rate, shape, steps }: Plan, ports = (dut) => dut) {
  return simulate(BusRam, { seed, timeout: us(900), logLevel: 'silent' }, async ({ dut, sim }) => {
    const seen: string[] = [];
    const note = (what) =>
      seen.push(`${sim.now} ${what} ${HANDSHAKES.map((name) => dut[name].value).join('')}`);
    const clock = Clock.start(dut.clk, rate, shape);
    const host = new AxiLiteMaster(ports(dut), 's_axi', clock, { outstanding });
    const reset = () => clock.reset(dut.rst_n, { activeLow: true, cycles: 2 });
    const follow = (transfer) => open.push(transfer.then(note, note));
    const open: Promise<unknown>[] = [];
    const callback = clock.onRising(() => {
      note('callback');
      callback.disable();
    });
    const actions = {
      read: (n) => follow(host.read32(256 * n)),
      write: (n) => follow(host.write32(256 * n, sim.random.uint32())),
      async finish() {
        dut.fault.value = 0;
        await sim.withTimeout(Promise.all(open), us(3)).catch(({ message }) => note(message));
      },
      timer: (n) => sim.timer(ns(5 * n)),
      cycles: (n) => clock.cycles(n),
      callback: () => callback.enable(),
      watch(n) {
        const subscription = dut[HANDSHAKES[n]].onChange(() => {
          note('change');
          callback.enable();
          subscription.cancel();
        });
      },
      edge: (n) => void dut[HANDSHAKES[n]].fallingEdge().then(() => note('fall')),
      reset,
      async gate(n) {
        clock.stop();
        await sim.timer(ns(3 * n));
        clock.restart();
      },
      'new rate': (n) => clock.restart(ns(6 + n)),
      'not ready': (n) => {
        dut[n % 2 ? 'S_AXI_BREADY' : 'S_AXI_RREADY'].value = 0;
      },
      mute: (n) => {
        dut.fault.value = n % 2 ? Fault.Mute : 0;
      },
      describe: () => note(sim.describeWaits()),
      'by hand': (n) => {
        dut.S_AXI_ARVALID.value = n % 2;
      },
    };
    dut.slow.value = slow;
    await reset();
    for (const [action, n] of [...steps, ['finish', 0] as const]) {
      await actions[action](n);
      note(action);
    }
    return seen;
  });
}

test('nobody can tell the handshakes of the kernel from those of the master', async (t) => {
  const property = fc.asyncProperty(plans, async (plan) => {
    if ((await history(plan)).join() === (await history(plan, secondHand)).join()) return;
    throw new Error('the histories differ');
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 400 }));
});

test('the master is not called while its slave takes its time', (t) =>
  withRam(async ({ dut, sim, clock, reset }) => {
    let calls = 0;
    class CountingMaster extends AxiLiteMaster {
      protected override advance() {
        calls++;
        return super.advance();
      }
    }
    await reset();
    const callsOfAWrite = async (ports: object) => {
      const write = new CountingMaster(ports, 's_axi', clock).write32(0, 1);
      calls = 0;
      dut.fault.value = Fault.Mute;
      await sim.timer(ns(1005));
      dut.fault.value = 0;
      await write;
      return calls;
    };
    // Once, after the timer has run out.
    t.is(await callsOfAWrite(dut), 1);
    t.is(await callsOfAWrite(secondHand(dut)), 102);
  }));

test('a transfer that is never answered times out, and says what it needs', async (t) => {
  const run = withRam(async ({ dut, clock, reset }) => {
    await reset();
    dut.fault.value = Fault.Mute;
    await new AxiLiteMaster(dut, 's_axi', clock).write32(4, 1);
  });
  await t.throwsAsync(run, { message: /timed out at 200 us\n.*which needs S_AXI_BVALID$/ });
});

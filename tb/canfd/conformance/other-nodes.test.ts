// The tester on conforming nodes that differ from ours, and at the edges of its tolerance.
import test from 'ava';
import { DelayLine } from '../../agents/can/delay-line.js';
import { CASES } from '../../conformance/cases/index.js';
import { runCase } from '../../conformance/run-case.js';
import { ModelController, modelAdapter } from './model-adapter.js';
import { editedAdapter } from './testing/faulty-node.js';

const model = await modelAdapter();
const caseNamed = (name: string) => CASES.find((each) => each.name === name);

/** The model, with `delay(n)` more clock cycles before the nth edge that it sends reaches the pin. */
function withOutputDelay(delay: (edge: number) => number) {
  return (bench, clockHz: number) => {
    const { dut, sim } = bench;
    const line = new DelayLine(sim, 1, (level) => {
      dut.can_tx.value = level;
    });
    let edges = 0;
    dut.can_tx.value = 1;
    const can_tx = {
      set value(level) {
        line.push(level, sim.now + (delay(edges++) * 1e12) / clockHz);
      },
    };
    const inner = new ModelController({ sim, dut: { can_tx, can_rx: dut.can_rx } }, clockHz);
    const calls = ['configure', 'send', 'receive', 'status', 'recover'];
    const bound = Object.fromEntries(calls.map((name) => [name, inner[name].bind(inner)]));
    return { ...bound, tx: dut.can_tx, rx: dut.can_rx };
  };
}

async function failures(adapter, pattern: RegExp, options = {}): Promise<string[]> {
  const found: string[] = [];
  for (const row of CASES.filter(({ name }) => pattern.test(name))) {
    const { failure, passed } = await runCase(adapter, row, { seed: 1, ...options });
    if (failure || passed === 0)
      found.push(`${row.name}: ${failure?.error.message ?? 'no variant ran'}`);
  }
  return found;
}

test.serial('a node with a longer latency passes, if its adapter says so', async (t) => {
  const slower = { ...model, connect: withOutputDelay(() => 3), ipt: undefined };
  t.deepEqual(await failures({ ...slower, latency: 5 }, /\d\.[78]\./), []);
  t.deepEqual(await failures({ ...slower, latency: 5 }, /\d\.[1-6]\./, { quick: true }), []);
  const [message] = await failures(slower, /7\.1\.8/, { pins: { timing: 'typical' } });
  t.regex(message, /setting the case up, in the ACK slot .*check the latency/);
});

test.serial('an edge passes until it is a whole quantum late or early', async (t) => {
  // A quantum of this timing has 4 cycles.
  const withEdgeOff = (cycles: number) => {
    const connect = withOutputDelay((edge) => 4 + (edge === 5 ? cycles : 0));
    return failures({ ...model, latency: 6, connect }, /8\.7\.7/, { pins: { timing: 'slow' } });
  };
  t.deepEqual([await withEdgeOff(3), await withEdgeOff(-3)], [[], []]);
  t.regex((await withEdgeOff(4))[0], /of the ID .*expected TX 0, seen 1 through quantum 1 of 16$/);
  t.regex((await withEdgeOff(-4))[0], /of the ID .*expected TX 1, seen 0 from quantum 16 of 16$/);
});

test.serial('a node with a fixed secondary sample point passes those variants', async (t) => {
  const edit = {
    file: 'delay-compensation',
    from: 'this.measuredAt - 1 - this.measuringFrom + ',
    to: '',
  };
  const adapter = await editedAdapter(edit, (settings) => ({
    ...settings,
    tdcOffset: settings.fixedSsp,
  }));
  const capabilities = { fd: true, delayCompensation: ['fixed'] };
  t.deepEqual(await failures({ ...adapter, capabilities }, /8\.8\.2/), []);
});

test.serial(
  'a classic node must take FDF = 1 for a reserved bit, unless it tolerates FD',
  async (t) => {
    const edit = { file: 'frame-coder', from: 'this.fd = level === 1;', to: '' };
    const capabilities = { fd: false };
    t.deepEqual(await failures({ ...(await editedAdapter(edit)), capabilities }, /7\.1\.4/), []);
    t.is((await failures({ ...model, capabilities }, /7\.1\.4/)).length, 1);
    const outcome = await runCase({ ...model, capabilities }, caseNamed('7.1.6'), { seed: 1 });
    t.deepEqual([...outcome.notApplicable.keys()], ['needs protocol exception handling']);
  },
);

test.serial('a node that never starts its frame fails', async (t) => {
  const connect = (bench, clockHz) =>
    Object.assign(model.connect(bench, clockHz), { send: async () => {} });
  const [message] = await failures({ ...model, connect }, /8\.1\.5/);
  t.regex(message, /in SOF .*expected TX 0, seen 1 for 1000 bits after the request/);
});

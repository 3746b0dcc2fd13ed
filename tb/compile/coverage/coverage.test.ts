import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Clock, type CodeCoverage, ns, Recording, simulate } from '../../sim/index.js';
import { compile, type StateMachine } from '../index.js';
import { project } from '../testing/project.js';

const SOURCE = join(import.meta.dirname, '../testing/traffic_light.sv');
const [DRIVEN, IDLE] = [0, 1].map((index) => `traffic_light.g_lamp[${index}].u_lamp`);
const LAMP: StateMachine = {
  module: 'lamp',
  register: 'state',
  reset: { signal: 'rst_n', activeLow: true, state: 'Red' },
  arcs: { Red: ['Green'], Green: ['Amber'], Amber: ['Red'] },
};

const build = (machine: StateMachine) =>
  compile({
    sources: [SOURCE],
    top: 'traffic_light',
    coverage: { reset: { signal: 'rst_n', activeLow: true }, stateMachines: [machine] },
  });
const design = await build(LAMP);

type Step = 'idle' | 'go' | 'jump' | 'reset' | 'wide';

/** After a reset, each step but `idle` and `reset` raises an input for one cycle. */
function drive(steps: readonly Step[], options: Parameters<typeof simulate>[1]) {
  return simulate(design, options, async ({ dut }) => {
    const clock = Clock.start(dut.clk, ns(10));
    for (const step of ['reset', ...steps]) {
      if (step === 'idle' || step === 'reset') {
        await (step === 'idle' ? clock.cycles(1) : clock.reset(dut.rst_n, { activeLow: true }));
        continue;
      }
      dut[step].value = step === 'wide' ? 1n << 70n : 1;
      await clock.cycles(1);
      dut[step].value = step === 'wide' ? 0n : 0;
      await clock.cycles(1);
    }
  });
}

async function cover(steps: readonly Step[], seed = 1) {
  const samples: CodeCoverage[] = [];
  await drive(steps, { seed, onCoverage: (sample) => samples.push(sample) });
  const [{ items, counts }] = samples;
  return (kind: string, scope: string) =>
    items
      .map((item, index) => ({ ...item, hits: counts[index] }))
      .filter((item) => item.kind === kind && item.scope === scope);
}

const hitsByName = (items: readonly { name: string; hits: number }[]) =>
  Object.fromEntries(items.map(({ name, hits }) => [name, hits]));

test('each instance counts its own lines and branches', async (t) => {
  const items = await cover(['go', 'go']);
  const line = readFileSync(SOURCE, 'utf8').split('\n').indexOf('    else if (go) begin') + 1;
  const advance = (scope: string) => items('line', scope).find((item) => item.line === line);
  t.like(advance(DRIVEN), { hits: 2, file: 'traffic_light.sv', lines: [line, line + 1] });
  t.like(advance(IDLE), { hits: 0 });
  t.deepEqual(hitsByName(items('branch', DRIVEN)), { if: 0, else: 2 });
});

test('a toggle is a rise and a fall, and the random start is neither', async (t) => {
  for (let seed = 1; seed <= 20; seed++) {
    const items = await cover(['idle', 'go', 'wide'], seed);
    const bits = items('toggle', 'traffic_light').filter(({ name }) => !name.startsWith('drift'));
    const toggled = bits.filter(({ hits }) => hits > 0).map(({ name }) => name);
    t.deepEqual(toggled, ['clk', 'go', 'wide[70]', 'pair[1][1]', 'tag[3]']);
    t.like(hitsByName(bits), { rst_n: 0, 'stuck[4]': 0, 'stuck[7]': 0, 'memory[0][0]': undefined });
    t.deepEqual(hitsByName(items('toggle', 'traffic_light.link')), { wire_up: 1 });
  }
});

test('states and arcs are counted, and a reset is no arc', async (t) => {
  const items = await cover(['go', 'reset', 'go', 'go', 'reset']);
  t.deepEqual(hitsByName(items('state', DRIVEN)), { Red: 3, Green: 2, Amber: 1 });
  t.deepEqual(hitsByName(items('state', IDLE)), { Red: 1, Green: 0, Amber: 0 });
  t.deepEqual(hitsByName(items('arc', DRIVEN)), {
    'Red -> Green': 2,
    'Green -> Amber': 1,
    'Amber -> Red': 0,
  });
});

test('an undeclared arc or state fails the run, which still gives its counts', async (t) => {
  const onCoverage = ({ items, counts }: CodeCoverage) => t.is(counts.length, items.length);
  t.plan(4);
  await t.throwsAsync(drive(['jump'], { onCoverage }), {
    message: /u_lamp\.state went from Red to Amber, which is not a declared arc/,
  });
  await t.throwsAsync(drive(['go', 'jump'], { onCoverage }), {
    message: /u_lamp\.state went from Green to 3, which is not a declared state/,
  });
});

test('a seed has the same history with coverage and without', async (t) => {
  const history = async (seed: number, onCoverage?: () => void) => {
    const record = new Recording();
    await drive(['go', 'wide'], { seed, record, onCoverage });
    return record.outputHash;
  };
  t.is(await history(1, () => {}), await history(1));
  t.is(await history(2, () => {}), await history(2));
  t.not(await history(1), await history(2));
});

test('the hash of the sources follows their text, not their place or parameters', async (t) => {
  const text = readFileSync(SOURCE, 'utf8');
  const { path, folder } = project(t, { 'same.sv': text, 'other.sv': `${text}\n` });
  const top = 'traffic_light';
  const same = await compile({
    sources: [path('same.sv')],
    top,
    parameters: { Step: 2 },
    coverage: true,
  });
  t.is(same.sourceHash, design.sourceHash);
  t.is(same.sourceDir, folder);
  t.is((await same.load({ waves: false, coverage: true })).coverageItems[0].file, 'same.sv');
  t.not((await compile({ sources: [path('other.sv')], top })).sourceHash, design.sourceHash);
});

test('a mistake in the declaration of a state machine is named', async (t) => {
  const mistakes: [Partial<StateMachine>, RegExp][] = [
    [{ register: 'stat' }, /no module lamp with a register stat$/],
    [{ arcs: { Red: ['Blue'] } }, /arcs of lamp\.state have no entry for Blue/],
    [{ arcs: { Red: [], Blue: [] } }, /cannot find the parameter .*u_lamp\.Blue/],
    [{ reset: { ...LAMP.reset, signal: 'state' } }, /state has 2 bits, and coverage takes 1/],
  ];
  for (const [change, message] of mistakes) {
    await t.throwsAsync(build({ ...LAMP, ...change }), { name: 'CompileError', message });
  }
});

// A user's project whose design lies outside it, in a folder with a space in its name.
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';
import { testFile, userProject } from '../../project/ava/testing/user-project.js';

export const DESIGN_FOLDER = join(PACKAGE_ROOT, 'tb/mutate/testing/awkward design');

const TESTS = `import { compile, ns } from 'canbench';
import { simulation } from 'canbench/ava';
const Awkward = await compile({
  sources: [${JSON.stringify(join(DESIGN_FOLDER, 'design.f'))}],
  top: 'awkward',
  parameters: { Mode: 'sub' },
  pullUps: ['pad'],
  signals: ['count_q'],
});
const WORDS = [0x11, 0x22, 0x44, 0x88];
const options = { logLevel: 'error' };
test('everything', simulation(Awkward, options, async (t, { dut, sim }) => {
  for (let cycle = 0; cycle < 64; cycle++) {
    const [count, value, open] = [(9 + 3 * cycle) % 16, ((cycle * 37) % 256) - 128, cycle % 3 === 0];
    dut.clk.value = 0;
    dut.mutant.value = value;
    dut.open.value = Number(open);
    dut.request.value = (cycle % 4) << 1;
    await sim.timer(ns(5));
    const odd = (value & 255).toString(2).replaceAll('0', '').length % 2;
    t.deepEqual(
      [dut.count.value, dut.sum.value, dut.word.value, dut.odd.value, dut.pad.value],
      [count, value + 5, WORDS[cycle % 4], odd, open ? 1 : count & 1],
    );
    if (open) t.is(dut.held.value, 1);
    dut.clk.value = 1;
    await sim.timer(ns(5));
  }
}));
test('the start', simulation(Awkward, options, async (t, { dut }) => t.is(dut.word.width, 8)));
test('inside', simulation(Awkward, options, async (t, { dut }) => t.is(dut.count_q.value, 9)));
test('no simulation', (t) => t.pass());`;

const CONFIG = 'export default { parameterSets: [{ Offset: -5 }], goals: { mutants: {} } };';

export function awkwardProject(t: ExecutionContext, files: Record<string, string> = {}) {
  const project = userProject(t, {
    'test/awkward.test.js': testFile(TESTS),
    'canbench.config.js': CONFIG,
    'table.hex': '11\n22\n44\n88\n',
    ...files,
  });
  return { ...project, mutants: () => JSON.parse(project.read('build/mutate/mutants.json')) };
}

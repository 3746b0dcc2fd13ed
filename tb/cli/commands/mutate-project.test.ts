// mutate-project.long.test.ts has survivors, refusals and the report.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { awkwardProject } from '../../mutate/testing/awkward-project.js';

test('a netlist gives the tests all that the RTL does, and they find its faults', async (t) => {
  const { shell, mutants, path } = awkwardProject(t);
  const { status, stdout, stderr } = await shell(
    'cd test && canbench mutate --project .. --out ../build/mutate',
  );
  t.is(status, 0, stdout + stderr);
  const summary = mutants();
  t.true(summary.total >= 5);
  t.like(summary, { available: summary.total, found: summary.total, timeouts: 0, passed: true });
  const reason = /it uses count_q, and a netlist has no internal signals/;
  t.like(summary.leftOut, [{ name: 'test/awkward.test.js › inside' }]);
  t.regex(stdout, reason);
  t.true(summary.mutants.some(({ file }) => file.endsWith('awkward design/library/parity.v')));
  // The initial value of a register must outlast a fault at its output.
  t.true(summary.mutants.some(({ mutation }) => mutation.includes('the output of a register')));
  for (const { file, line, source, parameters, foundBy } of summary.mutants) {
    t.is(readFileSync(path(file), 'utf8').split('\n')[line - 1].trim(), source);
    t.deepEqual(parameters, { Offset: -5 });
    t.is(foundBy.scenario, 'test/awkward.test.js › everything');
  }
});

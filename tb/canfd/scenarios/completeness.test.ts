import test from 'ava';
import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { fieldsOf } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import { compileCore, parametersOf } from '../core-build.js';
import { runScenario } from '../run-scenario.js';
import { SCENARIOS } from './index.js';

// Between them, these two have both host buses and every register field.
const CORES = ['largest', 'largest-mailbox'];
const checked = new Set();

for (const scenario of SCENARIOS) {
  for (const name of CORES) {
    const core = { parameters: PARAMETER_SETS[name] };
    const parameters = parametersOf(core);
    if (scenario.needs?.isMet(parameters) === false) continue;
    test.serial(`${scenario.name} passes on the ${name} core`, async (t) => {
      const design = await compileCore(core, { cores: scenario.cores });
      const { error, benches } = await runScenario(design, scenario, { parameters, seed: 2 });
      t.is(error?.message, undefined);
      // A field that only chance reaches has no scenario of its own.
      if (scenario.name === 'random-traffic') return;
      for (const field of benches[0].scoreboard.checkedFields()) checked.add(field);
    });
  }
}

test.serial('every register field is checked in a directed scenario, or says why not', (t) => {
  const fields = Object.values(REG).flatMap((register) =>
    fieldsOf(register).map((field) => ({ ...field, name: `${register.name}.${field.name}` })),
  );
  const names = (chosen) => chosen.map(({ name }) => name);
  t.deepEqual(
    names(fields.filter(({ name }) => !checked.has(name))),
    names(fields.filter(({ unreachable }) => unreachable)),
  );
});

test('scenario names are distinct, and safe in a glob or a file name', (t) => {
  const names = SCENARIOS.map(({ name }) => name);
  t.deepEqual(
    names.filter((name, at) => names.indexOf(name) < at || !/^[a-z\d-]+$/.test(name)),
    [],
  );
});

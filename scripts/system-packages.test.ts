import test from 'ava';
import { planInstall } from './system-packages.js';

const missing = [{ debian: 'verilator' }, { debian: 'g++', elsewhere: { dnf: 'gcc-c++' } }];
const debian = { manager: 'apt-get', isRoot: false, hasPasswordlessSudo: false };

test('root installs directly, after an update', (t) => {
  const [update, install] = planInstall(missing, { ...debian, isRoot: true }).steps;
  t.is(update.at(-1), 'update');
  t.deepEqual(install.slice(-2), ['verilator', 'g++']);
  t.false(install.includes('sudo'));
});

test('sudo is used only if it needs no password', (t) => {
  const { steps } = planInstall(missing, { ...debian, hasPasswordlessSudo: true });
  t.deepEqual(steps[1].slice(0, 2), ['sudo', '-n']);
  t.deepEqual(planInstall(missing, debian), {
    steps: [],
    advice: 'sudo apt-get update && sudo apt-get install verilator g++',
  });
});

test("another system gets its own manager's command and names", (t) => {
  t.deepEqual(planInstall(missing, { ...debian, manager: 'dnf', isRoot: true }), {
    steps: [],
    advice: 'dnf install verilator gcc-c++',
  });
});

// pyucis, which the tests use to read ucis.xml, in an environment of its own.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'zx';
import { PACKAGE_ROOT } from '../tb/compile/package-root.js';

const PACKAGE = 'pyucis==0.2.0.22787133465';
const VENV = join(PACKAGE_ROOT, 'build', 'pyucis');
/** Written last, so that an installation that was cut short starts again. */
const STAMP = join(VENV, PACKAGE);

export const PYUCIS_PYTHON = join(VENV, 'bin', 'python');

export async function hasPythonVenv(): Promise<boolean> {
  return (await $({ nothrow: true, quiet: true })`python3 -c ${'import ensurepip, venv'}`).ok;
}

/** Rejects with the output of the step that failed. */
export async function installPyucis(): Promise<void> {
  if (existsSync(STAMP)) return;
  console.error(`Installing ${PACKAGE} into ${VENV}`);
  await $({ quiet: true })`python3 -m venv --clear ${VENV}`;
  await $({ quiet: true })`${PYUCIS_PYTHON} -m pip install --quiet --no-compile ${PACKAGE}`;
  writeFileSync(STAMP, '');
}

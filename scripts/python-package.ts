import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'zx';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import type { Requirement } from './system-packages.js';

const run = $({ quiet: true });

export const PYTHON_VENV: Requirement = {
  isPresent: async () => (await run`python3 -c ${'import ensurepip, venv'}`.nothrow()).ok,
  debian: 'python3-venv',
  elsewhere: { dnf: 'python3', pacman: 'python', brew: 'python' },
};

/** Pinned packages from PyPI, in an environment of their own under build/. */
export class PythonPackage {
  readonly folder: string;
  /** Written last, so that an installation that was cut short starts again. */
  private readonly stamp: string;
  private readonly requirements: readonly string[];

  constructor(name: string, ...requirements: string[]) {
    this.requirements = requirements;
    this.folder = join(PACKAGE_ROOT, 'build', name);
    this.stamp = join(this.folder, requirements.join(' '));
  }

  get isInstalled(): boolean {
    return existsSync(this.stamp);
  }

  program(name: string): string {
    return join(this.folder, 'bin', name);
  }

  /** Rejects with the output of the step that failed. */
  async install(): Promise<void> {
    if (this.isInstalled) return;
    console.error(`Installing ${this.requirements.join(' and ')} into ${this.folder}`);
    await run`python3 -m venv --clear ${this.folder}`;
    await run`${this.program('python')} -m pip install --quiet --no-compile ${this.requirements}`;
    writeFileSync(this.stamp, '');
  }
}

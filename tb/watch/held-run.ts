import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { makeScratchFolder } from '../base/scratch-folder.js';
import { signalGroup } from '../base/signal-group.js';
import type { HeldRunSettings } from './ava-config.js';

export interface AvaCommand extends Pick<HeldRunSettings, 'config'> {
  /** AVA's program, and then its arguments. */
  readonly args: readonly string[];
}

const CONFIG = fileURLToPath(new URL('./ava-config.js', import.meta.url));
/** Time for a build to give up its lock. A test that spins never hears the first signal. */
const GRACE_MS = 300;

/** AVA names a configuration that lies outside the project, and this one is not the user's. */
function withoutNotice(output: string): string {
  return output.replace(/^.*Using configuration from .*\n/, (line) =>
    line.includes(CONFIG) ? '' : line,
  );
}

/** A run of AVA that loads all but the test files, and then waits to be released. */
export class HeldRun {
  /** Resolves once all its output is through. */
  readonly ended: Promise<void>;
  private readonly gate = makeScratchFolder('canbench-gate-');
  private readonly child: ChildProcessWithoutNullStreams;

  constructor({ args, config }: AvaCommand) {
    const settings: HeldRunSettings = { gate: this.gate, config };
    const colour = process.stdout.isTTY && process.stdout.hasColors() ? ['--color'] : [];
    // In a group of its own, it ends together with its workers and their compilers.
    this.child = spawn(process.execPath, [...args, ...colour, `--config=${CONFIG}`], {
      detached: true,
      env: { ...process.env, CANBENCH_HELD_RUN: JSON.stringify(settings) },
    });
    this.child.on('error', (error) => console.error(`AVA did not start: ${error.message}`));
    this.child.on('exit', () => {
      signalGroup(this.child, 'SIGTERM');
      setTimeout(() => signalGroup(this.child, 'SIGKILL'), GRACE_MS);
    });
    this.ended = new Promise((resolve) => this.child.on('close', () => resolve()));
  }

  /** One that has ended at the gate has found a mistake, which may have been mended since. */
  get isAlive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  release(): void {
    const { stdout, stderr } = this.child;
    stdout.setEncoding('utf8').on('data', (text) => process.stdout.write(withoutNotice(text)));
    stderr.on('data', (data) => process.stderr.write(data));
    this.openGate();
  }

  /** Nothing more of its output is shown. */
  async stop(): Promise<void> {
    for (const stream of [this.child.stdout, this.child.stderr]) stream.destroy();
    if (this.isAlive) signalGroup(this.child, 'SIGTERM');
    await this.ended;
    this.openGate();
  }

  private openGate(): void {
    rmSync(this.gate, { recursive: true, force: true });
  }
}

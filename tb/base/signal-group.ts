import type { ChildProcess } from 'node:child_process';

/** Reaches a detached child and all that it has started. */
export function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // Nothing is left of the group.
  }
}

// AVA calls this in each worker, after the user's own `require` and before it reads the test file.
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const POLL_MS = 15;

/** The gate is shut for as long as its folder exists. */
export default async function passGate(folder: string): Promise<void> {
  while (existsSync(folder)) await setTimeout(POLL_MS);
}

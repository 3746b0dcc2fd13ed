// The configuration of a held run of AVA: the user's own, with the gate added.
import { rmSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type AvaConfig, endWithParent, usersConfig } from '../project/ava/ava-command.js';

export interface HeldRunSettings {
  readonly gate: string;
  /** The user's file. Without one, package.json has the configuration. */
  readonly config: string | undefined;
}

const editTime = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export default async function heldConfig(place: { projectDir: string }): Promise<AvaConfig> {
  const { gate, config }: HeldRunSettings = JSON.parse(process.env.CANBENCH_HELD_RUN as string);
  endWithParent(() => rmSync(gate, { recursive: true, force: true }));
  const own = await usersConfig(config, place.projectDir);
  const gateModule = fileURLToPath(new URL('./gate.js', import.meta.url));
  return {
    sortTestFiles: (a: string, b: string) => editTime(b) - editTime(a),
    ...own,
    require: [...[own.require ?? []].flat(), [gateModule, gate]],
    // AVA would count the time at the gate as a hang.
    timeout: 0,
  };
}

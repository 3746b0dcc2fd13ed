// The configuration of a held run of AVA: the user's own, with the gate added.
import { rmSync, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Manifest } from '../init/manifest.js';

export interface HeldRunSettings {
  readonly gate: string;
  /** The user's file. Without one, package.json has the configuration. */
  readonly config: string | undefined;
}

interface Place {
  readonly projectDir: string;
}

type Config = Readonly<Record<string, unknown>>;

async function usersConfig(path: string | undefined, place: Place): Promise<Config> {
  if (path === undefined) return Object(new Manifest(place.projectDir).fields.ava);
  const exported = (await import(pathToFileURL(path).href)).default;
  const config = typeof exported === 'function' ? await exported(place) : exported;
  if (typeof config === 'object' && config !== null) return config;
  throw new Error(`${path} must export its configuration as the default`);
}

/** The watcher never writes to standard input, which so ends only when the watcher does. */
function endWithWatcher(gate: string): void {
  process.stdin.resume().unref();
  process.stdin.on('end', () => {
    rmSync(gate, { recursive: true, force: true });
    process.kill(0, 'SIGKILL');
  });
}

const editTime = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export default async function heldConfig(place: Place): Promise<Config> {
  const { gate, config }: HeldRunSettings = JSON.parse(process.env.CANBENCH_HELD_RUN as string);
  endWithWatcher(gate);
  const own = await usersConfig(config, place);
  const gateModule = fileURLToPath(new URL('./gate.js', import.meta.url));
  return {
    sortTestFiles: (a: string, b: string) => editTime(b) - editTime(a),
    ...own,
    require: [...[own.require ?? []].flat(), [gateModule, gate]],
    // AVA would count the time at the gate as a hang.
    timeout: 0,
  };
}

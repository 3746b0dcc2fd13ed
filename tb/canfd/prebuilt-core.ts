// The builds that ship in the package, so that the commands run on a machine with no toolchain.
import { existsSync } from 'node:fs';
import { type CompileOptions, resolveRequest } from '../compile/index.js';
import { variantOf } from '../compile/variant.js';
import { findPrebuilt, prebuiltDir } from '../compile/wasm/prebuilt.js';
import { modelPinsOptions } from './conformance/model-adapter.js';
import { type BuildOptions, type CoreChoice, coreOptions } from './core-build.js';
import { exampleScenario } from './example.js';
import { SCENARIOS } from './scenarios/index.js';

const DEFAULT_CORE: CoreChoice = { parameters: {}, backend: 'wasm' };

/** Waves have the probe ports, except with coverage and in the conformance suite. */
const FOR_ANY_COUNT: BuildOptions[] = [{}, { waves: true }, { waves: true, probes: true }];
const FOR_ONE_CORE: BuildOptions[] = [{ coverage: true }, { coverage: true, waves: true }];

/** Every design that a command may ask for with the default core. */
export async function shippedBuilds(
  onProgress?: (message: string) => void,
): Promise<CompileOptions[]> {
  const counts = new Set([...SCENARIOS, exampleScenario].map(({ cores = 1 }) => cores));
  const builds = [
    ...[...counts].flatMap((cores) => FOR_ANY_COUNT.map((build) => ({ ...build, cores }))),
    ...FOR_ONE_CORE,
  ];
  return Promise.all([
    ...builds.map((build) => coreOptions(DEFAULT_CORE, { ...build, onProgress })),
    ...[false, true].map((waves) => modelPinsOptions({ waves, onProgress })),
  ]);
}

/** The builds are made together, so the plain one speaks for all. */
export async function prebuiltCoreState(): Promise<'current' | 'stale' | 'absent'> {
  if (!existsSync(prebuiltDir())) return 'absent';
  const options = await coreOptions(DEFAULT_CORE);
  return findPrebuilt(resolveRequest(options), variantOf(options)) ? 'current' : 'stale';
}

import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type CoreParameters, DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { UsageError } from '../base/usage-error.js';
import { Cache, hashFile, hashOf } from '../compile/cache/cache.js';
import { expandSources } from '../compile/file-list.js';
import { type CompileOptions, compile } from '../compile/index.js';
import { referencedFiles } from '../compile/referenced-files.js';
import type { Design } from '../sim/index.js';
import { CLUSTER_TOP, clusterSource } from './cluster.js';
import { CORE_COVERAGE } from './code-coverage.js';
import { withProbePorts } from './waves/probe-ports.js';

/** Which core to simulate. */
export interface CoreChoice {
  /** A copy of `rtl/`, instead of the one that ships. */
  readonly rtl?: string;
  /** The parameters that differ from the defaults. */
  readonly parameters: Partial<CoreParameters>;
  /** Set only if the user chose one. */
  readonly backend?: CompileOptions['backend'];
}

export interface BuildOptions {
  /** More than one makes a design of that many cores, of which the first is the chosen one. */
  readonly cores?: number;
  readonly waves?: boolean;
  /** Adds the inputs through which `runScenario` shows the decoded frame in the waves. */
  readonly probes?: boolean;
  /** Only a design of one core collects code coverage: in others, the instances have other paths. */
  readonly coverage?: boolean;
  readonly onProgress?: (message: string) => void;
}

export const SHIPPED_RTL = join(PACKAGE_ROOT, 'rtl');

/** The macro behind which the RTL keeps its assertions. Every simulation of the core defines it. */
export const ASSERTIONS_DEFINE = 'CANFD_ASSERTIONS';

export function parametersOf(core: CoreChoice): CoreParameters {
  return { ...DEFAULT_PARAMETERS, ...core.parameters };
}

export function fileListOf({ rtl = SHIPPED_RTL }: Pick<CoreChoice, 'rtl'>): string {
  const list = join(rtl, 'canfd.f');
  if (existsSync(list)) return list;
  throw new UsageError(`${list} does not exist; --rtl takes a copy of the folder rtl/`);
}

function sourcesOf(core: Pick<CoreChoice, 'rtl'>) {
  return expandSources([resolve(fileListOf(core))]);
}

/**
 * Names the RTL in stored results, wherever it is: the text of the listed, included and library
 * files, and the list's defines.
 */
export function rtlHashOf(core: Pick<CoreChoice, 'rtl'>): string {
  const sources = sourcesOf(core);
  const hashes = [...sources.files, ...referencedFiles(sources)].map(hashFile);
  return hashOf([...hashes, ...Object.entries(sources.defines).sort()]);
}

/** What release 0.1.0 stored in its place. It is the same for RTL that has only listed files. */
export function listedFilesHashOf(core: Pick<CoreChoice, 'rtl'>): string {
  return hashOf(sourcesOf(core).files.map(hashFile));
}

/** The sources, with a copy that has the probe ports in place of the top's file. */
async function probedSources(core: CoreChoice): Promise<Omit<CompileOptions, 'top'>> {
  const { files, includeDirs, defines } = sourcesOf(core);
  for (const [index, file] of files.entries()) {
    const probed = withProbePorts(readFileSync(file, 'utf8'), 'canfd');
    if (probed === undefined) continue;
    const copy = await new Cache().keepText(basename(file), probed);
    const sources = files.with(index, copy);
    return { sources, includeDirs: [...includeDirs, dirname(file)], defines };
  }
  return { sources: [fileListOf(core)] };
}

/** What `compile` needs for the core. */
export async function coreOptions(
  core: CoreChoice,
  { cores = 1, waves, probes, coverage, onProgress }: BuildOptions = {},
): Promise<CompileOptions> {
  const sources = [fileListOf(core)];
  const { parameters, backend } = core;
  const common = { defines: { [ASSERTIONS_DEFINE]: true }, waves, backend, onProgress };
  if (cores === 1) {
    const own = probes ? await probedSources(core) : { sources, defines: {} };
    return {
      ...own,
      ...common,
      defines: { ...own.defines, ...common.defines },
      top: 'canfd',
      parameters,
      coverage: coverage && CORE_COVERAGE,
    };
  }

  const { ports } = await compileCore(core, { onProgress });
  const plain = clusterSource(ports, parameters, cores);
  const text = (probes && withProbePorts(plain, CLUSTER_TOP)) || plain;
  const cluster = await new Cache().keepText(`${CLUSTER_TOP}.sv`, text);
  return { ...common, sources: [...sources, cluster], top: CLUSTER_TOP };
}

export async function compileCore(
  core: CoreChoice,
  options?: BuildOptions,
): Promise<Design<object>> {
  return compile(await coreOptions(core, options));
}

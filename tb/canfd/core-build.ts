import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type CoreParameters, DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { Cache } from '../compile/cache.js';
import { compile } from '../compile/index.js';
import { PACKAGE_ROOT } from '../compile/package-root.js';
import type { Design } from '../sim/index.js';
import { CLUSTER_TOP, clusterSource } from './cluster.js';
import { UsageError } from './usage-error.js';

/** Which core to simulate. */
export interface CoreChoice {
  /** A copy of `rtl/`, instead of the one that ships. */
  readonly rtl?: string;
  /** The parameters that differ from the defaults. */
  readonly parameters: Partial<CoreParameters>;
}

export interface BuildOptions {
  /** More than one makes a design of that many cores, of which the first is the chosen one. */
  readonly cores?: number;
  readonly waves?: boolean;
  readonly onProgress?: (message: string) => void;
}

export const SHIPPED_RTL = join(PACKAGE_ROOT, 'rtl');

export function parametersOf(core: CoreChoice): CoreParameters {
  return { ...DEFAULT_PARAMETERS, ...core.parameters };
}

export function fileListOf({ rtl = SHIPPED_RTL }: Pick<CoreChoice, 'rtl'>): string {
  const list = join(rtl, 'canfd.f');
  if (existsSync(list)) return list;
  throw new UsageError(`${list} does not exist; --rtl takes a copy of the folder rtl/`);
}

export async function compileCore(
  core: CoreChoice,
  { cores = 1, waves, onProgress }: BuildOptions = {},
): Promise<Design<object>> {
  const sources = [fileListOf(core)];
  const { parameters } = core;
  if (cores === 1) return compile({ sources, top: 'canfd', parameters, waves, onProgress });

  const { ports } = await compileCore(core, { onProgress });
  const cluster = await new Cache().keepText(
    `${CLUSTER_TOP}.sv`,
    clusterSource(ports, parameters, cores),
  );
  return compile({ sources: [...sources, cluster], top: CLUSTER_TOP, waves, onProgress });
}

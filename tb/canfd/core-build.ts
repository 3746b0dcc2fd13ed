import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type CoreParameters, DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { compile } from '../compile/index.js';
import { PACKAGE_ROOT } from '../compile/package-root.js';
import type { Design } from '../sim/index.js';
import type { CorePorts } from './ports.js';
import { UsageError } from './usage-error.js';

/** Which core to simulate. */
export interface CoreChoice {
  /** A copy of `rtl/`, instead of the one that ships. */
  readonly rtl?: string;
  /** The parameters that differ from the defaults. */
  readonly parameters: Partial<CoreParameters>;
}

export interface BuildOptions {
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

export function compileCore(core: CoreChoice, options?: BuildOptions): Promise<Design<CorePorts>> {
  const sources = [fileListOf(core)];
  return compile<CorePorts>({ sources, top: 'canfd', parameters: core.parameters, ...options });
}

import { join } from 'node:path';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { ASSERTIONS_DEFINE, fileListOf } from '../tb/canfd/core-build.js';
import type { CompileOptions } from '../tb/index.js';

export const BENCH_DIR = join(PACKAGE_ROOT, 'bench');

function small(top: string): CompileOptions {
  return { top, sources: [join(BENCH_DIR, 'rtl', `${top}.sv`)] };
}

const CORE: CompileOptions = { top: 'canfd', sources: [fileListOf({})] };

/** Every side builds from these. */
export const DESIGNS = {
  accumulator: small('accumulator'),
  ram: small('axi_lite_ram'),
  core: CORE,
  /** With its assertions, as `canbench verify` has it. */
  checkedCore: { ...CORE, defines: { [ASSERTIONS_DEFINE]: true } } as CompileOptions,
};

export type Designs = typeof DESIGNS;

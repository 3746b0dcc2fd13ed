import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { accessing } from '../../../base/file-error.js';
import { PACKAGE_ROOT } from '../../../base/package-root.js';
import { UsageError } from '../../../base/usage-error.js';
import { Cache, hashOf } from '../../../compile/cache/cache.js';
import type { FirmwareSources } from '../../../firmware/index.js';

/** User space has these too, and kernel.h needs the real ones. */
const SYSTEM_HEADERS = ['linux/errno.h', 'linux/types.h', 'linux/can/error.h'];

function headersOf(driver: string): string[] {
  const text = accessing('read', driver, () => readFileSync(driver, 'latin1'));
  const includes = text.matchAll(/^#include <(linux\/[\w/-]+\.h)>/gm);
  return [...includes].map(([, name]) => name).filter((name) => !SYSTEM_HEADERS.includes(name));
}

/** The driver inside main.c. All that it needs is in kernel.h, so its own includes are left empty. */
export async function linuxSources(given: FirmwareSources): Promise<FirmwareSources> {
  const [driver, ...others] = given.sources;
  if (others.length > 0) throw new UsageError('--linux-driver takes one file, xilinx_can.c');
  const headers = headersOf(driver);
  const cache = new Cache();
  const empty = await cache.keepFile(
    join(cache.root, 'firmware', hashOf(headers)),
    async (path) => {
      mkdirSync(path);
      for (const header of headers) {
        mkdirSync(dirname(join(path, header)), { recursive: true });
        writeFileSync(join(path, header), '');
      }
    },
  );
  return {
    ...given,
    sources: [join(PACKAGE_ROOT, 'tb/canfd/firmware/linux/main.c')],
    includeDirs: [...(given.includeDirs ?? []), empty],
    defines: { ...given.defines, LINUX_DRIVER: `"${resolve(driver)}"` },
    // As the kernel is built.
    flags: ['-O2', '-fno-strict-aliasing', ...(given.flags ?? [])],
  };
}

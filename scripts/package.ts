// Packs build/canbench-VERSION.tgz, with the default core as WebAssembly.
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'zx';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { UsageError } from '../tb/base/usage-error.js';
import { shippedBuilds } from '../tb/canfd/prebuilt-core.js';
import { removeFolder } from '../tb/compile/cache/cache.js';
import { allJobs } from '../tb/compile/toolchain/run-tool.js';
import { prebuild, prebuiltDir } from '../tb/compile/wasm/prebuilt.js';
import { runScript } from './run-script.js';

/** The folder appears whole or not at all. */
async function prebuildCore(): Promise<void> {
  const folder = prebuiltDir();
  const partial = `${folder}.partial`;
  await Promise.all([folder, partial].map(removeFolder));
  const builds = await shippedBuilds(console.error);
  await allJobs(builds.map((options) => prebuild(partial, options)));
  renameSync(partial, folder);
}

/** npm compiles dist/ afresh before it packs. */
async function pack(): Promise<void> {
  const out = join(PACKAGE_ROOT, 'build');
  mkdirSync(out, { recursive: true });
  const npm = $({ cwd: PACKAGE_ROOT, nothrow: true, quiet: true });
  const result = await npm`npm pack --ignore-scripts=false --pack-destination ${out}`;
  if (!result.ok) throw new UsageError(`npm pack failed:\n${result.stdall}`);
  console.log(join('build', result.stdout.trim().split('\n').at(-1) ?? ''));
}

// This script empties the folder, so it must be the package's own.
delete process.env.CANBENCH_PREBUILT;

await runScript(async () => {
  await prebuildCore();
  await pack();
  return true;
});

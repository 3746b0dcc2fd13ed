// The files of a new bench that do not depend on its design.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../base/package-root.js';

export const SAMPLE_PATH = 'rtl/counter.sv';

export const sampleDesign = (): string =>
  readFileSync(join(PACKAGE_ROOT, 'examples/counter/counter.sv'), 'utf8');

export const SAMPLE_TEST = `
test(
  'it counts the cycles in which it is enabled',
  simulation(Counter, options, async (t, { dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.rst_n, { activeLow: true });

    dut.enable.value = 1;
    await clock.cycles(3);
    dut.enable.value = 0;
    await clock.cycles(2);
    await sim.settled();
    t.is(dut.count.value, 3);
  }),
);
`;

export const IGNORED = ['node_modules', 'build'];

export const GITIGNORE = IGNORED.map((name) => `${name}/\n`).join('');

/** Makes the files of one folder ES modules, in a project whose other files are not. */
export const MODULE_MARKER = '{ "type": "module" }\n';

export const tsconfig = (include: string): string => `{
  "compilerOptions": {
    "target": "ES2022",
    "module": "NodeNext",
    "types": ["node"],
    "strict": true,
    "skipLibCheck": true,
    "noEmit": true
  },
  "include": ["${include}"]
}
`;

export const avaConfig = (folder: string): string => `import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);
// Given a package's name instead of its path, AVA would write to node_modules.
const { resolve } = require;
const ava = require(join(resolve('ava'), '../../package.json'));

export default {
  files: ['${folder}/**/*.test.ts'],
  // Before AVA 8, a plain list would load TypeScript as CommonJS.
  extensions: Number.parseInt(ava.version, 10) < 8 ? { ts: 'module', mjs: true } : ['ts', 'mjs'],
  // In this order, since all that loads after tsx takes several times as long.
  require: [resolve('canbench'), resolve('canbench/ava'), resolve('tsx')],
  // Node 20 does not apply loaders inside worker threads.
  workerThreads: false,
  // AVA would keep its cache in node_modules.
  cache: false,
  // A test that compiles a design is silent until the compiler ends.
  timeout: '10m',
};
`;

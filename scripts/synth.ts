// Measures the core's size for Xilinx 7-series and its speed on an ECP5, into build/synth/.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Command } from 'commander';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { type CoreChoice, parametersOf } from '../tb/canfd/core-build.js';
import { addRtlOptions, type CoreOptions, coreOf } from '../tb/cli/options.js';
import { runScript } from './run-script.js';
import { DEVICE, findNextpnr, placeAndRoute } from './synth/nextpnr.js';
import { memoriesOutsideBlockRam, xilinxSize } from './synth/resources.js';
import { formatTable, type Results, summarise } from './synth/summary.js';
import { parseReport } from './synth/timing.js';
import { readNetlist, runYosys, yosysVersion } from './synth/yosys.js';

const OUT = join(PACKAGE_ROOT, 'build', 'synth');

async function synthesise(core: CoreChoice, name: string, command: string) {
  await runYosys(core, OUT, name, [command, `write_json ${name}.json`]);
  return readNetlist(join(OUT, `${name}.json`)).cells;
}

async function measureXilinx(core: CoreChoice): Promise<Results['xilinx']> {
  console.error('Synthesising for Xilinx 7-series');
  const command = 'synth_xilinx -family xc7 -flatten -noiopad -noclkbuf';
  const cells = await synthesise(core, 'xilinx', command);
  return {
    tools: [await yosysVersion()],
    ...xilinxSize(cells),
    memoriesOutsideBlockRam: memoriesOutsideBlockRam(cells),
  };
}

async function measureEcp5(core: CoreChoice): Promise<Results['ecp5']> {
  console.error(`Synthesising, placing and routing for ECP5 (${DEVICE})`);
  const nextpnr = await findNextpnr();
  const cells = await synthesise(core, 'ecp5', 'synth_ecp5');
  return {
    tools: [await yosysVersion(), nextpnr.version],
    device: DEVICE,
    ...parseReport(await placeAndRoute(nextpnr.command, OUT)),
    memoriesOutsideBlockRam: memoriesOutsideBlockRam(cells),
  };
}

const settings = process.env.PARAMS?.match(/\S+/g) ?? [];
const options = addRtlOptions(new Command('synth'))
  .exitOverride((error) => process.exit(error.exitCode && 2))
  .parse([...process.argv, ...settings.map((setting) => `--param=${setting}`)])
  .opts<CoreOptions>();
const core = coreOf(options);

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });
await runScript(async () => {
  const summary = summarise({
    parameters: parametersOf(core),
    xilinx: await measureXilinx(core),
    ecp5: process.env.ROUTE === '0' ? undefined : await measureEcp5(core),
  });
  const path = join(OUT, 'summary.json');
  writeFileSync(path, `${JSON.stringify(summary, undefined, 2)}\n`);
  console.log(`\n${formatTable(summary)}\n`);
  console.log(`${summary.passed ? 'Passed' : 'FAILED'}: ${relative('.', path)}`);
  return summary.passed;
});

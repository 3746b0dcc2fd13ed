// Describes the core to other tools: IP-XACT, and FuseSoC's core file.
import { readFileSync } from 'node:fs';
import { DEFAULT_PARAMETERS, PARAMETERS } from '../model/canfd/parameters.js';
import { ipxactOf } from '../tb/agents/registers/ipxact/write.js';
import { packageManifest } from '../tb/base/package-root.js';
import { coreRegisterMap } from '../tb/canfd/register-map.js';
import type { Port } from '../tb/sim/index.js';

const NOTICE = 'Generated from model/canfd/ and rtl/ by `make generate`. Do not edit.';
const SUMMARY = 'A CAN FD controller on AXI4-Lite or APB';
const { version } = packageManifest();
const NAME = { vendor: 'canbench', library: 'ip', version };

const sources = (): string[] => readFileSync('rtl/canfd.f', 'utf8').trim().split(/\s+/);

export function coreIpxact(ports: readonly Port[]): string {
  const description = `${SUMMARY}, with its default parameters`;
  const info = { ...NAME, description, ports, files: sources() };
  return ipxactOf(coreRegisterMap(DEFAULT_PARAMETERS), info, NOTICE);
}

export function coreFusesocFile(): string {
  const parameters = Object.entries(PARAMETERS).map(
    ([name, { meaning, values, default: value }]) => `  ${name}:
    description: ${JSON.stringify(`${meaning} (${values.join(', ')})`)}
    datatype: int
    paramtype: vlogparam
    default: ${value}`,
  );
  // The default target has no parameters, or FuseSoC would set them on the user's top module.
  return `CAPI=2:
# ${NOTICE}
name: ${NAME.vendor}:${NAME.library}:canfd:${version}
description: ${SUMMARY}

filesets:
  rtl:
    file_type: systemVerilogSource
    files:
${sources()
  .map((file) => `      - ${file}`)
  .join('\n')}

parameters:
${parameters.join('\n')}

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: canfd
    parameters: [${Object.keys(PARAMETERS).join(', ')}]
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
`;
}

// Several cores in one design. Each keeps all its ports, so the benches can treat each as the only one.
import type { CoreParameters } from '../../model/canfd/parameters.js';
import type { Port } from '../sim/index.js';
import type { CorePorts } from './ports.js';

export const CLUSTER_TOP = 'canfd_cluster';

const prefixOf = (core: number): string => `core${core}_`;

/** The first core gets the parameters, and the others the defaults. */
export function clusterSource(
  ports: readonly Port[],
  parameters: Partial<CoreParameters>,
  cores: number,
): string {
  const prefixes = Array.from({ length: cores }, (_, core) => prefixOf(core));
  const declarations = prefixes.flatMap((prefix) =>
    ports.map(({ direction, width, name }) => `  ${direction} [${width - 1}:0] ${prefix}${name}`),
  );
  const settings = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  const instances = prefixes.map((prefix, core) => {
    const connections = ports.map(({ name }) => `    .${name}(${prefix}${name})`).join(',\n');
    return `  canfd #(${core === 0 ? settings.join(', ') : ''}) core${core} (\n${connections}\n  );\n`;
  });
  return `module ${CLUSTER_TOP} (\n${declarations.join(',\n')}\n);\n${instances.join('')}endmodule\n`;
}

export function portsOfCore(dut: object, core: number, cores: number): CorePorts {
  if (core >= cores) throw new RangeError(`The scenario needs \`cores: ${core + 1}\` or more`);
  if (cores === 1) return dut as CorePorts;
  const prefix = prefixOf(core);
  const own = Object.entries(dut).filter(([name]) => name.startsWith(prefix));
  const entries = own.map(([name, signal]) => [name.slice(prefix.length), signal]);
  return Object.fromEntries(entries);
}

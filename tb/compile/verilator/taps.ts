// Writes the module through which a bench reaches inout ports and internal signals. It is bound
// into the top module, so the design keeps its paths, and Verilog's own rules resolve drivers and
// forces.
import type { Declaration } from './declarations.js';

export const TAPS = 'canbench_taps';

export function isTapped({ port }: Declaration): boolean {
  return port.internal ? true : port.direction === 'inout' && !port.dimensions;
}

function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*(\[\d+\])*$/.test(name) ? name : `\\${name} `;
}

function controls(index: number, width: number): string[] {
  return [
    `logic [${width - 1}:0] drive${index} /*verilator public_flat_rw*/ = '0;`,
    `logic enable${index} /*verilator public_flat_rw*/ = 1'b0;`,
  ];
}

function pad({ port }: Declaration, index: number, pullUps: readonly string[]): string[] {
  const pulls = Array.from({ length: port.width }, (_, bit) => `pullup (pad${index}[${bit}]);`);
  return [
    ...controls(index, port.width),
    `assign pad${index} = enable${index} ? drive${index} : 'z;`,
    ...(pullUps.includes(port.name) ? pulls : []),
  ];
}

function probe({ port, path }: Declaration, index: number, top: string): string[] {
  if (port.dimensions) return [];
  const signal = [top, ...path].map(identifier).join('.');
  const mirror = `wire [${port.width - 1}:0] value${index} /*verilator public_flat_rd*/ = ${signal};`;
  if (port.direction === 'output') return [mirror];
  return [
    mirror,
    ...controls(index, port.width),
    // In Verilator 5.006 a release without a force overwrites the variable.
    `logic held${index} = 1'b0;`,
    `always @(drive${index}, enable${index}) begin`,
    `  if (enable${index}) force ${signal} = drive${index};`,
    `  else if (held${index}) release ${signal};`,
    `  held${index} = enable${index};`,
    'end',
  ];
}

/** The taps of `declarations[n]` end in n. */
export function tapsSource(
  top: string,
  declarations: readonly Declaration[],
  pullUps: readonly string[],
): string {
  const tapped = [...declarations.entries()].filter(([, declaration]) => isTapped(declaration));
  const pads = tapped.filter(([, { port }]) => !port.internal);
  const body = tapped.flatMap(([index, declaration]) =>
    declaration.port.internal ? probe(declaration, index, top) : pad(declaration, index, pullUps),
  );
  return [
    '/*verilator coverage_off*/ /*verilator tracing_off*/',
    // A force may give a plain vector to an enum, or to the input of an instance.
    '/*verilator lint_off ENUMVALUE*/ /*verilator lint_off ASSIGNIN*/',
    `module ${TAPS} (`,
    pads.map(([index, { port }]) => `  inout wire [${port.width - 1}:0] pad${index}`).join(',\n'),
    ');',
    ...body.map((line) => `  ${line}`),
    'endmodule',
    `bind ${top} ${TAPS} ${TAPS} (${pads.map(([index, { port }]) => `.pad${index}(${identifier(port.name)})`).join(', ')});`,
    '',
  ].join('\n');
}

/** A configuration that keeps the named signals, and makes the design notice a deposit. */
export function tapsConfiguration(declarations: readonly Declaration[]): string {
  const rules = declarations
    .filter(({ port }) => port.internal && port.direction === 'inout')
    .map(
      ({ module, path }) =>
        `public_flat_rw -module ${JSON.stringify(module)} -var ${JSON.stringify(path.at(-1))}`,
    );
  return ['`verilator_config', ...rules, ''].join('\n');
}

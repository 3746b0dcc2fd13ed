import { AREA, ELEMENT_WORDS, elementBytes } from '../memory-map.js';
import { DEFAULT_PARAMETERS } from '../parameters.js';
import { fieldsOf, hex, type Layout, maskOf, resetValue } from '../register-access.js';
import { ESTAT, REG, TIMESTAMP_CYCLES } from '../registers.js';
import { EVENT_TYPE, WORD } from '../words.js';

/** DP_BRPR becomes DpBrpr. */
function camel(name: string): string {
  const parts = name.includes('_') || name === name.toUpperCase() ? name.toLowerCase() : name;
  return parts.replace(/(?:^|[_-])(\w)/g, (_, letter: string) => letter.toUpperCase());
}

function vector(name: string, width: number, value: number): string {
  const digits = hex(value, Math.ceil(width / 4)).slice(2);
  return `  localparam logic [${width - 1}:0] ${name} = ${width}'h${digits};`;
}

function integer(name: string, value: number): string {
  return `  localparam integer ${name} = ${value};`;
}

function fieldConstants(layout: Layout, prefix: string): string[] {
  return fieldsOf(layout).flatMap((field) => {
    const name = prefix + camel(field.name);
    if (field.width === 1) return [integer(`${name}Bit`, field.lsb)];
    return [integer(`${name}Lsb`, field.lsb), integer(`${name}W`, field.width)];
  });
}

function registerConstants(): string[] {
  return Object.values(REG).flatMap((register) => {
    const name = camel(register.name);
    return [
      '',
      `  // ${register.name}: ${register.purpose}`,
      vector(`${name}Addr`, 15, register.offset),
      vector(`${name}Mask`, 32, maskOf(register)),
      vector(`${name}Reset`, 32, resetValue(register)),
      integer(`${name}W`, 32 - Math.clz32(maskOf(register))),
      ...fieldConstants(register, name),
    ];
  });
}

/** The runs of ones in `mask`, lowest first, each with its place once the gaps are closed. */
function runsOf(mask: number): { lsb: number; width: number; packedLsb: number }[] {
  const lowestFirst = [...mask.toString(2)].reverse().join('');
  let packed = 0;
  return [...lowestFirst.matchAll(/1+/g)].map(({ index: lsb, 0: { length: width } }) => {
    packed += width;
    return { lsb, width, packedLsb: packed - width };
  });
}

function flagPacking(): string[] {
  const runs = runsOf(maskOf(REG.IER));
  const total = runs.reduce((sum, { width }) => sum + width, 0);
  const gather = runs.map(({ lsb, width }) => `${width}'(word >> ${lsb})`).reverse();
  const scatter = runs.map(
    ({ lsb, width, packedLsb }) => `(32'(flags[${packedLsb}+:${width}]) << ${lsb})`,
  );
  return [
    '',
    '  // The flags of ISR, IER and ICR without the gaps between them',
    integer('FlagsW', total),
    '',
    `  function automatic logic [${total - 1}:0] flags_of_word(input logic [31:0] word);`,
    `    flags_of_word = {${gather.join(', ')}};`,
    '  endfunction',
    '',
    `  function automatic logic [31:0] word_of_flags(input logic [${total - 1}:0] flags);`,
    `    word_of_flags = ${scatter.join(' |\n        ')};`,
    '  endfunction',
  ];
}

function memoryConstants(): string[] {
  const areas = Object.values(AREA).flatMap((area) => [
    vector(`${camel(area.name)}Base`, 15, area.base),
    integer(`${camel(area.name)}Bytes`, elementBytes(area)),
    integer(`${camel(area.name)}Most`, area.most),
  ]);
  const words = Object.values(WORD).flatMap((word) => [
    '',
    `  // ${word.purpose}`,
    ...fieldConstants(word, `${camel(word.name)}Word`),
  ]);
  return ['', '  // Message memory', integer('ElementWords', ELEMENT_WORDS), ...areas, ...words];
}

function codes(prefix: string, values: Record<string, number>): string[] {
  return Object.entries(values).map(([name, value]) => vector(prefix + camel(name), 2, value));
}

function clearedByDisable(RX_MODE: number): number {
  const parameters = { ...DEFAULT_PARAMETERS, RX_MODE };
  return maskOf(REG.ISR, parameters, (field) => field.clearedByDisable === true);
}

export function systemVerilogPackage(notice: string): string {
  return [
    `// ${notice}`,
    '',
    '// The whole map is here, whether or not a module needs a given constant. The W of a register',
    '// counts its bits up to the top of its highest field.',
    '// verilator lint_off UNUSEDPARAM',
    'package canfd_regs_pkg;',
    ...registerConstants(),
    '',
    '  // What CEN = 0 clears in ISR; bits 15 and 16 differ by receive mode',
    vector('IsrDisableClearsFifo', 32, clearedByDisable(0)),
    vector('IsrDisableClearsMailbox', 32, clearedByDisable(1)),
    ...flagPacking(),
    '',
    integer('TimestampCycles', TIMESTAMP_CYCLES),
    ...memoryConstants(),
    '',
    ...codes('Estat', ESTAT),
    ...codes('EventType', EVENT_TYPE),
    '',
    'endpackage',
    '// verilator lint_on UNUSEDPARAM',
    '',
  ].join('\n');
}

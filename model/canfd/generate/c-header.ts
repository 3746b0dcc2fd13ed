import { AREA, elementBytes } from '../memory-map.js';
import { fieldsOf, hex, type Layout, resetValue } from '../register-access.js';
import { ESTAT, REG } from '../registers.js';
import { WORD } from '../words.js';

function define(name: string, value: string): string {
  return `#define ${`CANFD_${name}`.padEnd(40)} ${value}`;
}

function fieldDefines(layout: Layout, prefix: string): string[] {
  return fieldsOf(layout).flatMap((field) => [
    define(`${prefix}_${field.name}_SHIFT`, `${field.lsb}`),
    define(`${prefix}_${field.name}_MASK`, `${hex(field.mask)}u`),
  ]);
}

export function cHeader(notice: string): string {
  const registers = Object.values(REG).flatMap((register) => [
    '',
    `/* ${register.purpose} */`,
    define(`${register.name}_OFFSET`, `${hex(register.offset, 3)}u`),
    define(`${register.name}_RESET`, `${hex(resetValue(register))}u`),
    ...fieldDefines(register, register.name),
  ]);
  const errorStates = Object.entries(ESTAT).map(([name, value]) =>
    define(`ESTAT_${name.toUpperCase().replace('-', '_')}`, `${value}u`),
  );
  const areas = Object.values(AREA).map((area) =>
    define(`${area.name}_OFFSET(n)`, `(${hex(area.base, 4)}u + ${elementBytes(area)}u * (n))`),
  );
  const words = Object.values(WORD).flatMap((word) => [
    '',
    `/* ${word.purpose} */`,
    ...fieldDefines(word, `${word.name}_WORD`),
  ]);
  return [
    `/* ${notice} */`,
    '#ifndef CANFD_REGS_H',
    '#define CANFD_REGS_H',
    ...registers,
    '',
    '/* Values of SR.ESTAT */',
    ...errorStates,
    '',
    '/* Elements of the message memory */',
    ...areas,
    ...words,
    '',
    '#endif',
    '',
  ].join('\n');
}

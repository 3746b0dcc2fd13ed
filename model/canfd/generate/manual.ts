import { AREA, type Area, addressOf, elementBytes } from '../memory-map.js';
import {
  type Field,
  fieldsOf,
  hex,
  type Layout,
  type Register,
  resetValue,
} from '../register-access.js';
import { REG } from '../registers.js';
import { WORD } from '../words.js';

const INTRODUCTION = `# Registers

Every access is 32 bits wide, and address bits 1:0 are ignored. Reads have no side effects. Reserved
bits and addresses, and whatever the parameters leave out, read 0 and ignore writes.
\`include/canfd_regs.h\` has the same map for C.

| Access | Meaning |
| --- | --- |
| RO | Read only |
| RW | Read and write at any time |
| CFG | Writable only while SRR.CEN is 0; other writes are ignored |
| W1C | Write 1 to clear. If the core sets the bit in the same cycle, it stays set |
| W1S | Write 1 to set; the core clears it |
| WO | Write 1 to act; reads 0 |

A field marked † returns to its reset value when the host writes CEN = 0. An ISR flag sets whatever
IER holds. One marked "level" sets in every cycle in which its condition holds, so ICR clears it only
once the condition is false.`;

/** The registers whose fields only mirror the flags of ISR, and what each does to its flag. */
const ON_FLAGS: Partial<Record<string, string>> = { IER: 'enables', ICR: 'clears' };

export function table(header: readonly string[], rows: readonly string[][]): string {
  const lines = [header, header.map(() => '---'), ...rows];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function bitRange({ lsb, width }: Field): string {
  return width === 1 ? `${lsb}` : `${lsb + width - 1}:${lsb}`;
}

function fromTheTop(layout: Layout): Field[] {
  return fieldsOf(layout).sort((a, b) => b.lsb - a.lsb);
}

function fieldRow(field: Field): string[] {
  const name = field.clearedByDisable ? `${field.name} †` : field.name;
  const meaning = field.present ? `${field.meaning} (${field.present.text})` : field.meaning;
  return [bitRange(field), name, field.access, `${field.reset}`, meaning];
}

function fieldsText(register: Register): string {
  const fields = fromTheTop(register);
  const effect = ON_FLAGS[register.name];
  if (!effect) return table(['Bits', 'Field', 'Access', 'Reset', 'Meaning'], fields.map(fieldRow));
  const names = fields.map(({ name, lsb }) => `${name} (${lsb})`).join(', ');
  return `Each field is ${fields[0].access}, and ${effect} the flag at the same bit of [ISR](#isr): ${names}.`;
}

function areaRow(area: Area): string[] {
  const { words } = area;
  return [
    `${area.title} *n*`,
    `${hex(area.base, 4)} + ${hex(elementBytes(area), 2)} · *n*`,
    `${area.most}, to ${hex(addressOf(area, area.most) - 4, 4)}`,
    words.length > 3 ? `${words.slice(0, 3).join(', ')} to ${words.at(-1)}` : words.join(', '),
    area.writable ? 'RW' : 'RO',
  ];
}

export function registerManual(notice: string): string {
  const registers = Object.values(REG);
  const overview = registers.map((register) => [
    hex(register.offset, 3),
    `[${register.name}](#${register.name.toLowerCase()})`,
    hex(resetValue(register)),
    register.purpose,
  ]);
  const sections = [
    `<!-- ${notice} -->\n${INTRODUCTION}`,
    table(['Offset', 'Register', 'Reset', 'Purpose'], overview),
    ...registers.flatMap((register) => [`## ${register.name}`, fieldsText(register)]),
    '## Message memory',
    'It powers up as zero, and no reset clears it. Filter pairs and RX FIFOs exist in FIFO mode;\n' +
      'mailboxes and their masks in mailbox mode. Data words are big-endian: byte 0 is in bits 31:24\n' +
      'of DW0. Reception zeroes the spare bytes of the last word and leaves later words alone.',
    table(['Element', 'Address', 'At most', 'Words', 'Access'], Object.values(AREA).map(areaRow)),
    ...Object.values(WORD).flatMap((word) => [
      `### ${word.purpose}`,
      table(
        ['Bits', 'Field', 'Meaning'],
        fromTheTop(word).map((field) => [bitRange(field), field.name, field.meaning]),
      ),
    ]),
  ];
  return `${sections.join('\n\n')}\n`;
}

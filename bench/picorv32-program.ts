// The program that PicoRV32 runs on every side. For each index from FIRST to before END, it folds a
// word of TABLE into the word at CHECKSUM. Then it traps.
import { pattern } from './checksum.js';

/** The C++ and Python have the same three. */
export const [FIRST, END, CHECKSUM] = [0x100, 0x104, 0x108];
const TABLE = 0x200;
const TABLE_WORDS = 64;

const immediate = (opcode: number, funct3: number) => (rd: number, rs1: number, value: number) =>
  (value << 20) | (rs1 << 15) | (funct3 << 12) | (rd << 7) | opcode;
const [addi, slli, andi] = [0, 1, 7].map((funct3) => immediate(0x13, funct3));
const lw = immediate(0x03, 2);
const add = immediate(0x33, 0);
const sw = (rs2: number, address: number) =>
  immediate(0x23, 2)(address & 31, 0, (address & ~31) | rs2);
/** beq x1, x2, +44 */
const LEAVE_AT_END = 0x0220_8663;
/** jal x0, -40 */
const REPEAT = 0xfd9f_f06f;
const EBREAK = 0x0010_0073;

const LOOP = [
  LEAVE_AT_END,
  ...[andi(4, 1, TABLE_WORDS - 1), slli(4, 4, 2), lw(4, 4, TABLE), lw(3, 0, CHECKSUM)],
  ...[slli(5, 3, 5), add(3, 3, 5), add(3, 3, 4), sw(3, CHECKSUM), addi(1, 1, 1)],
  REPEAT,
];
const CODE = [lw(1, 0, FIRST), lw(2, 0, END), ...LOOP, EBREAK];

export const tableWord = (index: number): number => pattern(index % TABLE_WORDS);

/** The memory's contents, as address and word. */
export const IMAGE: readonly (readonly [number, number])[] = [
  ...CODE.map((word, index) => [4 * index, word >>> 0] as const),
  ...Array.from({ length: TABLE_WORDS }, (_, at) => [TABLE + 4 * at, tableWord(at)] as const),
];

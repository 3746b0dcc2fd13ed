// Turns a port's bits into numbers and back.
import { plural } from '../../base/text.js';
import type { Port } from './signal-types.js';

export type ValueType = Pick<Port, 'name' | 'width' | 'signed' | 'real'>;

export function misfit(value: unknown, { name, width, signed, real }: ValueType): RangeError {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  const integer = `${signed ? 'a signed' : 'an unsigned'} integer of ${plural(width, 'bit')}`;
  return new RangeError(`${shown} does not fit ${name}, ${real ? 'a real number' : integer}`);
}

/** A signed port takes its bits as an unsigned number too: 0xff and -1 are the same 8 bits. */
export function checkedWhole(value: unknown, type: ValueType): bigint {
  const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof whole === 'bigint') {
    const isPattern = BigInt.asUintN(type.width, whole) === whole;
    if (isPattern && !type.signed) return whole;
    const signed = BigInt.asIntN(type.width, whole);
    if (type.signed && (isPattern || signed === whole)) return signed;
  }
  throw misfit(value, type);
}

/** Verilator keeps a value in the smallest of 1, 2 and 4 bytes, or else in whole words. */
export function storedBytes(width: number): number {
  return width <= 8 ? 1 : width <= 16 ? 2 : 4 * Math.ceil(width / 32);
}

export function readNarrow(memory: Int32Array, offset: number, type: ValueType): number {
  const spare = 32 - type.width;
  const bits = (memory[offset >>> 2] >>> ((offset & 3) * 8)) << spare;
  return type.signed ? bits >> spare : bits >>> spare;
}

export function readWide(memory: Int32Array, offset: number, type: ValueType): bigint {
  let value = 0n;
  for (let index = Math.ceil(type.width / 32) - 1; index >= 0; index--) {
    value = (value << 32n) | BigInt(memory[(offset >>> 2) + index] >>> 0);
  }
  return type.signed ? BigInt.asIntN(type.width, value) : value;
}

/** From the lowest, with nothing set above `width`. */
export function wordsOfValue(value: bigint, width: number): number[] {
  const bits = BigInt.asUintN(width, value);
  return Array.from({ length: Math.ceil(width / 32) }, (_, index) =>
    Number(BigInt.asUintN(32, bits >> BigInt(32 * index))),
  );
}

import type { CoreParameters } from './parameters.js';

/**
 * RO read only. RW read and write. CFG writable only while SRR.CEN is 0. W1C write 1 to clear.
 * W1S write 1 to set, and the core clears. WO write 1 to act, reads 0.
 */
export type Access = 'RO' | 'RW' | 'CFG' | 'W1C' | 'W1S' | 'WO';

/** How many of something a core with these parameters has, and the same in words. */
export interface Presence {
  readonly text: string;
  readonly count: (parameters: CoreParameters) => number;
}

export interface FieldSpec {
  readonly bits: number | readonly [msb: number, lsb: number];
  readonly access: Access;
  readonly meaning: string;
  readonly reset?: number;
  /** How many of the field's low bits exist. Absent means all, always. */
  readonly present?: Presence;
  /** A write of CEN = 0 returns the field to its reset value. */
  readonly clearedByDisable?: boolean;
  /** Why no scenario can move the field from its reset value under the scoreboard. */
  readonly unreachable?: string;
}

export interface Field extends FieldSpec {
  readonly name: string;
  readonly lsb: number;
  readonly width: number;
  /** The field's bits in place, unsigned. */
  readonly mask: number;
  readonly reset: number;
}

/** A 32-bit word with named fields: a register, or a word of the message memory. */
export interface Layout<Name extends string = string> {
  readonly name: string;
  readonly purpose: string;
  readonly fields: { readonly [N in Name]: Field };
}

export interface Register<Name extends string = string> extends Layout<Name> {
  readonly offset: number;
}

export type FieldValues<Name extends string> = { readonly [N in Name]?: number };

export function lowBits(count: number): number {
  return 2 ** count - 1;
}

export function defineLayout<Name extends string>(
  name: string,
  purpose: string,
  specs: Record<Name, FieldSpec>,
): Layout<Name> {
  const fields = Object.entries<FieldSpec>(specs).map(([fieldName, spec]): [string, Field] => {
    const [msb, lsb] = typeof spec.bits === 'number' ? [spec.bits, spec.bits] : spec.bits;
    const width = msb - lsb + 1;
    const mask = (lowBits(width) << lsb) >>> 0;
    return [fieldName, { ...spec, name: fieldName, lsb, width, mask, reset: spec.reset ?? 0 }];
  });
  return { name, purpose, fields: Object.fromEntries(fields) as Record<Name, Field> };
}

export function defineRegister<Name extends string>(
  name: string,
  offset: number,
  purpose: string,
  specs: Record<Name, FieldSpec>,
): Register<Name> {
  // Without a spread, so that V8 gives all registers one shape.
  return { name, purpose, fields: defineLayout(name, purpose, specs).fields, offset };
}

export function fieldsOf(layout: Layout): Field[] {
  return Object.values(layout.fields);
}

export function getField(field: Field, word: number): number {
  return (word & field.mask) >>> field.lsb;
}

/** The word with these field values, and 0 elsewhere. */
export function pack<Name extends string>(
  layout: Layout<Name>,
  values: FieldValues<NoInfer<Name>>,
): number {
  let word = 0;
  for (const name of Object.keys(values) as Name[]) {
    const field = layout.fields[name];
    const value = values[name] ?? 0;
    if (!Number.isInteger(value) || value < 0 || value > field.mask >>> field.lsb) {
      throw new RangeError(`${layout.name}.${name} has ${field.width} bits; ${value} does not fit`);
    }
    word |= value << field.lsb;
  }
  return word >>> 0;
}

export function unpack<Name extends string>(
  layout: Layout<Name>,
  word: number,
): Record<Name, number> {
  const values = {} as Record<Name, number>;
  for (const name in layout.fields) values[name] = getField(layout.fields[name], word);
  return values;
}

/** The bits of a field that exist with these parameters, or in any core if none are given. */
export function presentMask(field: Field, parameters?: CoreParameters): number {
  if (!parameters || !field.present) return field.mask;
  const count = Math.max(0, Math.min(field.width, field.present.count(parameters)));
  return (lowBits(count) << field.lsb) >>> 0;
}

/** The existing bits of the fields that `select` accepts. */
export function maskOf(
  layout: Layout,
  parameters?: CoreParameters,
  select: (field: Field) => boolean = () => true,
): number {
  const chosen = fieldsOf(layout).filter(select);
  return chosen.reduce((mask, field) => mask | presentMask(field, parameters), 0) >>> 0;
}

export function resetValue(layout: Layout, parameters?: CoreParameters): number {
  const bitsOf = (field: Field): number =>
    (field.reset << field.lsb) & presentMask(field, parameters);
  return fieldsOf(layout).reduce((word, field) => word | bitsOf(field), 0) >>> 0;
}

export function hex(value: number, digits = 8): string {
  return `0x${(value >>> 0).toString(16).toUpperCase().padStart(digits, '0')}`;
}

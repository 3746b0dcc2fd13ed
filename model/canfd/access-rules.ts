import type { CoreParameters } from './parameters.js';
import { type Access, maskOf, type Register, resetValue } from './register-access.js';
import { REG } from './registers.js';

/** One register of one core, as masks of the bits that exist there. */
export interface AccessRules extends Readonly<Record<Access, number>> {
  readonly register: Register;
  readonly reset: number;
  readonly clearedByDisable: number;
}

/** By word address. Reserved addresses are holes. */
export type AccessTable = readonly (AccessRules | undefined)[];

export function accessTable(parameters: CoreParameters): AccessTable {
  const table: (AccessRules | undefined)[] = [];
  for (const register of Object.values<Register>(REG)) {
    const bits = (access: Access): number =>
      maskOf(register, parameters, (field) => field.access === access) | 0;
    table[register.offset >> 2] = {
      register,
      reset: resetValue(register, parameters) | 0,
      clearedByDisable: maskOf(register, parameters, (field) => !!field.clearedByDisable) | 0,
      RO: bits('RO'),
      RW: bits('RW'),
      CFG: bits('CFG'),
      W1C: bits('W1C'),
      W1S: bits('W1S'),
      WO: bits('WO'),
    };
  }
  return Array.from(table);
}

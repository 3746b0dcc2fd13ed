import type { AccessTable } from '../../../model/canfd/access-rules.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { fieldsOf, presentMask } from '../../../model/canfd/register-access.js';

/** Which register fields have been seen away from their reset values. */
export class FieldCoverage {
  private readonly bits: Int32Array;

  constructor(
    private readonly table: AccessTable,
    private readonly parameters: CoreParameters,
  ) {
    this.bits = new Int32Array(table.length);
  }

  /** A read of this register was right. */
  read(offset: number, data: number): void {
    const rules = this.table[offset >> 2];
    if (rules !== undefined) this.bits[offset >> 2] |= data ^ rules.reset;
  }

  /** These write-only bits have had an effect. */
  acted(offset: number, bits: number): void {
    if (bits !== 0) this.bits[offset >> 2] |= bits;
  }

  fields(): Set<string> {
    const names = this.table.flatMap((rules, index) => {
      if (rules === undefined) return [];
      return fieldsOf(rules.register)
        .filter((field) => presentMask(field, this.parameters) & this.bits[index])
        .map((field) => `${rules.register.name}.${field.name}`);
    });
    return new Set(names);
  }
}

import { cHeader } from './c-header.js';
import { registerManual } from './manual.js';
import { systemVerilogPackage } from './systemverilog.js';

const NOTICE = 'Generated from model/canfd/registers.ts by `make generate`. Do not edit.';

/** The text of each file that comes from the register description, by its path in the project. */
export function generatedRegisterFiles(): Record<string, string> {
  return {
    'rtl/common/canfd_regs_pkg.sv': systemVerilogPackage(NOTICE),
    'include/canfd_regs.h': cHeader(NOTICE),
    'docs/core/registers.md': registerManual(NOTICE),
  };
}

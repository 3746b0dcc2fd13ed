import { BusPorts } from '../bus-ports.js';

export type ApbPins = ReturnType<typeof apbPins>;

export function apbPins(dut: object, prefix: string) {
  const ports = new BusPorts(dut, prefix);
  return {
    select: ports.required('psel'),
    enable: ports.required('penable'),
    write: ports.required('pwrite'),
    address: ports.required('paddr'),
    writeData: ports.required('pwdata'),
    readData: ports.required('prdata'),
    ready: ports.optional('pready'),
    error: ports.optional('pslverr') ?? ports.optional('perror'),
    strobe: ports.optional('pstrb'),
    prot: ports.optional('pprot'),
  };
}

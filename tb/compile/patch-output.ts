import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PathAliases } from './path-aliases.js';

function cppEscaped(text: string): string {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** Adds the calls that kernel/model.h describes, and real paths to the RTL's own messages. */
function addHooks(source: string, aliases: PathAliases): string {
  return source
    .replace(
      /^ +(?=Vtop___024root___eval_nba\(vlSelf\);)/gm,
      '$&canbench::beforeFlipFlops(vlSelf->vlSymsp->_vm_contextp__); ',
    )
    .replace(
      /^ +(?=vlSelf->(\w+)[^=\n]* = VL_RAND_RESET_|VL_RAND_RESET_W\(\d+, vlSelf->(\w+))/gm,
      '$&canbench::seedVariable(vlSelf->name(), "$1$2"); ',
    )
    .replace(/VL_(STOP|FINISH|FATAL)_MT\("[^"]*"/g, (call) => aliases.restore(call, cppEscaped));
}

/** The kernel reads counters and signals directly: no tables of them, and no atomic additions. */
function streamlineCoverage(source: string): string {
  return source
    .replace(/^ +(vlSelf->__vlCoverInsert\(|__Vscope_\w+\.varInsert\().*\n/gm, '')
    .replace(/\S+ (__Vcoverage\[\d+\]);/, 'uint64_t $1{};')
    .replace(/(__Vcoverage\[\d+\])\.fetch_add\(1, std::memory_order_relaxed\)/g, '$1++');
}

/** Fits the C++ that Verilator wrote into `folder` to the kernel. */
export function patchOutput(folder: string, aliases: PathAliases, coverage: boolean): void {
  // Latin-1 keeps every byte of the RTL's strings as it is.
  for (const name of readdirSync(folder).filter((name) => /^Vtop(.*\.cpp|__Syms\.h)$/.test(name))) {
    const path = join(folder, name);
    const source = addHooks(readFileSync(path, 'latin1'), aliases);
    writeFileSync(path, coverage ? streamlineCoverage(source) : source, 'latin1');
  }
}

// Sorts the options of Verilator that a user gives, in `verilatorArgs` or in a file list.

/** Matches the whole of any of these patterns. Verilator takes an option with one dash or two. */
const anyOf = (names: string) => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`);

const WITH_VALUE = anyOf(`
  f F v y CFLAGS LDFLAGS MAKEFLAGS FI Mdir o j top top-module prefix mod-prefix l2-name make compiler
  compiler-include build-jobs verilate-jobs build-dep-bin threads(-dpi|-max-mtasks)? pins-bv getenv
  trace-(depth|max-array|max-width|threads) coverage-max-width lib-create protect-(lib|key) inline-mult
  output-(split(-cfuncs|-ctrace)?|groups) decorations pipe-filter waiver-output (xml|json-only)-output
  timescale(-override)? (default-)?language x-(assign|initial) unroll-(count|stmts|limit) clk no-clk
  (converge|error|expand|reloop)-limit max-num-width gate-stmts if-depth unused-regexp comp-limit-\\w+`);

/** They concern what Verilator makes of a design, which the kernel depends on. */
const REFUSED: readonly (readonly [names: RegExp, reason: string])[] = [
  [anyOf('top top-module'), 'the option `top` names the top module'],
  [anyOf('trace.*'), 'the option `waves` of `simulate` writes waves'],
  [anyOf('coverage.*'), 'the option `coverage` collects coverage'],
  [anyOf('threads.*'), 'threads would race for random values, so a seed would not repeat its run'],
  [anyOf('hierarchical.*'), 'the kernel runs a design as one model'],
  [
    anyOf('sc pins-.* vpi savable prof-.* runtime-debug'),
    'the kernel does not have that interface',
  ],
  [
    anyOf(`binary build.* exe main.* make MAKEFLAGS Mdir o j verilate-jobs (mod-)?prefix l2-name
      lib-create protect-.* compiler.* (no-)?MMD MP no-verilate`),
    'canbench names, compiles and links the model itself',
  ],
  [
    anyOf('E P lint-only xml-.* json-.* dpi-hdr-only help version V getenv gdb.* debug.* rr'),
    'Verilator would not write a model',
  ],
  [
    anyOf(`O0 Oi inline-mult fno-inline flatten public no-decoration decorations emit-accessors
      output-(split-cfuncs|groups)`),
    'it changes the form of the C++ that the kernel is fitted to',
  ],
];

/** These would bring in text that the build cache cannot see. */
const UNSEEN_INPUTS = anyOf('pipe-filter FI');
/** Every build has these, or what other simulators mean by them. */
const IMPLIED = anyOf('cc timing sverilog \\+v2k');
/** What a list may hold besides. `verilatorArgs` may hold anything that is not refused. */
const KNOWN =
  anyOf(`W.* f(no-)?[a-z-]{3,} O[1-3] U\\w+ sv bbox-\\w+ (no-)?(assert|std|relative).* quiet.*
  public-(flat-rw|params) x-initial-edge autoflush report-unoptflat stats.* pp-comments
  \\+[\\w-]+ext\\+.* \\+notimingchecks \\+librescan`);

export const nameOf = (option: string): string => option.replace(/^--?|=.*/gs, '');

export const takesValue = (option: string): boolean =>
  WITH_VALUE.test(nameOf(option)) && !option.includes('=');

export type Verdict = 'pass on' | 'pass over' | { readonly refusal: string };

/** A list was written for another harness, so what only concerns that harness is passed over. */
export function judge(option: string, value: string | undefined, isListed: boolean): Verdict {
  const name = nameOf(option);
  if (IMPLIED.test(name) || (name === 'threads' && value === '1')) return 'pass over';
  if (UNSEEN_INPUTS.test(name)) return { refusal: 'the build cache could not see what it adds' };
  if (name === 'timescale-override' && !/^[^/]*(\/\s*1\s*ps)?$/.test(value ?? '')) {
    return { refusal: 'the kernel counts time in picoseconds, so the precision has to be 1ps' };
  }
  const refusal = REFUSED.find(([names]) => names.test(name))?.[1];
  if (refusal) return isListed ? 'pass over' : { refusal };
  if (!isListed || takesValue(option) || KNOWN.test(name)) return 'pass on';
  return { refusal: 'it is not known. If Verilator has this option, give it in `verilatorArgs`' };
}

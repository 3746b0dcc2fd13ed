// Fits the C++ that Verilator writes to the kernel. kernel/model.h and kernel/stand_ins.h describe
// the calls that are added.

import { cppEscaped, GeneratedSources } from '../verilator/generated-sources.js';
import type { PathAliases } from '../verilator/path-aliases.js';
import type { TreeNode } from '../verilator/syntax-tree.js';
import { moveEvalLoopIntoDesign } from './eval-loop.js';
import { reportLoops } from './loop-report.js';
import { hookRandomValues } from './start-values.js';

function hookEvaluation(sources: GeneratedSources): void {
  const hasProcesses = sources.has(/^(VL_INLINE_OPT )?VlCoroutine /m);
  sources.mustReplace(
    'the evaluation of the design',
    /^((?:VL_INLINE_OPT )?void Vtop___024root___eval\(Vtop___024root\* vlSelf\) \{\n(?:.*\n)*?)\}/gm,
    (whole, body) => (hasProcesses ? `${body}    canbench::raiseHeldFailure();\n}` : whole),
  );
  // Newer versions may inline the step, but keep the test that leads to it.
  const step = sources.has(/\b__VnbaExecute\b/)
    ? /(?<=if \(__VnbaExecute\) \{)$/gm
    : /(?=Vtop___024root___eval_nba\(vlSelf\);)/gm;
  // A design with no flip-flops may have no such step.
  if (!sources.has(/__VnbaTriggered/)) return;
  sources.mustReplace(
    'the step that clocks the flip-flops',
    step,
    () => 'canbench::beforeFlipFlops(vlSelf->vlSymsp->_vm_contextp__); ',
  );
}

const ASSERTION_QUERY = new RegExp(
  String.raw`vlSymsp->_vm_contextp__->(?:assertOn\(\)|assertOnGet\([^()]*\)|` +
    String.raw`assertCtlGet\(\w+::ASSERT_CTL_(?:ON|FAIL_ON|PASS_ON_\w+),[^()]*\))`,
  'g',
);
const ASSERTION_CONTROL = /(?:->|::)assert(?!On\(\)|OnGet\(|CtlGet\()(?:On|Ctl)\w*\(/;

/** Asking the runtime whether an assertion is on costs more than the assertion. */
function fixAssertionsOn(sources: GeneratedSources): void {
  if (!sources.has(ASSERTION_CONTROL)) sources.replace(ASSERTION_QUERY, () => 'true');
}

/** The kernel reads counters and signals directly: no tables of them, and no atomic additions. */
function streamlineCoverage(sources: GeneratedSources): void {
  sources.replace(
    /^ +(vlSelf->__vlCoverInsert\(|__Vscope\w+(\.|->)vars?Insert\w*\().*\n/gm,
    () => '',
  );
  sources.replace(/^extern const VlVarTableEntry \w+\[\] = \{\n(?: .*\n)*\};/gm, () => '');
  sources.replace(
    /\S+ (__Vcoverage\[\d+\])(?:\{\})?;/g,
    (_, counters) => `uint64_t ${counters}{};`,
  );
  // A design of nothing but continuous assignments has no counters.
  if (!sources.has(/^class .*Vtop__Syms .*\{\n[\s\S]* __Vcoverage\[/m)) {
    sources.replace(
      /^ +Vtop\* const __Vm_modelp;/m,
      (line) => `${line} uint64_t __Vcoverage[1]{};`,
    );
  }
  sources.replace(
    /(__Vcoverage\[\d+\])\.fetch_add\(1, std::memory_order_relaxed\)/g,
    (_, counter) => `${counter}++`,
  );
}

/** With waves, the process handles signals itself, and has to know of a loop that may never end. */
function countLoopRounds(sources: GeneratedSources): void {
  sources.replace(/^ +(?:\} )?while \(/gm, (start) => `${start}canbench::countLoopRound(), `);
}

export interface Translated {
  readonly folder: string;
  readonly aliases: PathAliases;
  readonly tree: TreeNode;
  /** What Verilator printed while it wrote into `folder`. */
  readonly warnings: string;
  readonly hasWaves: boolean;
  /** Those of coverage. */
  readonly hasCounters: boolean;
}

export function patchOutput(translated: Translated): void {
  const { folder, aliases, tree, warnings, hasWaves, hasCounters } = translated;
  const sources = new GeneratedSources(folder);
  if (hasWaves) countLoopRounds(sources);
  moveEvalLoopIntoDesign(sources);
  hookEvaluation(sources);
  hookRandomValues(sources, tree);
  reportLoops(sources, warnings);
  fixAssertionsOn(sources);
  sources.replace(/VL_(STOP|FINISH|FATAL)_MT\("[^"]*"/g, (call) =>
    aliases.restore(call, cppEscaped),
  );
  if (hasCounters) streamlineCoverage(sources);
  // After Verilator's own headers, which must not meet the macros.
  sources.write('#include "Vtop__Syms.h"\n#include "stand_ins.h"\n');
}

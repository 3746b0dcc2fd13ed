// Takes a design's start values and random numbers from the simulation's seed, in the same way for
// every version of Verilator. kernel/stand_ins.h has the functions that it then calls.
import { childrenOf, descendants, Netlist, type TreeNode } from '../verilator/syntax-tree.js';
import type { GeneratedSources } from './generated-sources.js';
import type { Patch } from './patch.js';

const SELF = String.raw`vlSelf(?:->|Ref\.)`;
const START_VALUE = new RegExp(
  String.raw`^ +(?:${SELF}(\w+)[^=;]*=\s+VL_RAND_RESET_[IQ]\(|VL_RAND_RESET_W\(\d+,\s+${SELF}(\w+))[^;]*;`,
  'gm',
);

const FOUR_STATE = /^(logic|reg|integer|time)$/;

/** The names of the outputs, in any module, that the language starts at 0. */
function twoStateOutputs(tree: TreeNode): Set<string> {
  const netlist = new Netlist(tree);
  const isFourState = (type?: TreeNode): boolean => {
    if (!type || type.type === 'BASICDTYPE') return FOUR_STATE.test(type?.name ?? '');
    const members = childrenOf(type, 'MEMBERDTYPE');
    if (members.length > 0) return members.some(isFourState);
    return type.link !== type.id && isFourState(netlist.linked(type));
  };
  const outputs = descendants(tree).filter(({ direction }) => direction === 'output');
  return new Set(outputs.filter((port) => !isFourState(port)).map((port) => port.original));
}

/**
 * A register that is an output, and is connected to part of a vector, lives in a temporary. Newer
 * versions start temporaries at 0, which would hide a missing reset.
 */
function randomiseOutputs(sources: GeneratedSources, tree: TreeNode): void {
  const declared = sources.matches(/\/\*(-?\d+):(-?\d+)\*\/(?:, \d+>)* (\w*__Vcellout__\w+);/g);
  const twoState = [...twoStateOutputs(tree)];
  const widths = new Map(
    declared
      .filter(([, , , name]) => !twoState.some((port) => name.endsWith(`__${port}`)))
      .map(([, left, right, name]) => [name, Math.abs(Number(left) - Number(right)) + 1]),
  );
  const narrow = (whole: string, target: string, name: string) =>
    widths.has(name) ? `${target} = VL_RAND_RESET_Q(${widths.get(name)});` : whole;
  const wide = (whole: string, name: string) =>
    widths.has(name) ? whole.replace('ZERO', 'RAND') : whole;
  sources.replace(/^VL_ATTR_COLD void \w+___ctor_var_reset\w*\(.*\{\n[\s\S]*?^\}/gm, (reset) =>
    reset
      .replace(/(vlSelf->(\w+)(?:\[\w+\])*) = 0;/g, narrow)
      .replace(/VL_ZERO_RESET_W\(\d+, vlSelf->(\w+)/g, wide),
  );
}

/**
 * A mask says which bits of a variable have a `<=` pending. Verilator 5.042 starts it at random, so
 * the first edge would put random bits into a register that has a start value.
 */
function clearAssignmentMasks(sources: GeneratedSources): void {
  sources.replace(/^.*__VdlyMask.*$/gm, (line) =>
    line
      .replace(/VL_RAND_RESET_[IQ]\(.*\);/, '0;')
      .replace(/VL_RAND_RESET_W(\([^,]+,[^,]+),.*;/, 'VL_ZERO_RESET_W$1);'),
  );
  sources.mustLack('the start of a mask', /__VdlyMask[^;]*RAND_RESET|RAND_RESET[^;]*__VdlyMask/);
}

export const startValues: Patch = {
  name: 'start values',
  purpose: 'results',
  isNeeded: ({ sources }) => sources.has(/\bVL_\w*RAND\w*_RESET/),
  apply({ sources, tree }) {
    if (sources.has(/\bVL_SCOPED_RAND_RESET_/)) randomiseOutputs(sources, tree);
    sources.replace(/\bVL_(?:SCOPED_)?RAND_RESET_(?:ASSIGN_)?(?=[IQW]\()/g, () => 'VL_RAND_RESET_');
    clearAssignmentMasks(sources);
    const instance = sources.has(/\bvlNamep;/) ? 'vlSelf->vlNamep' : 'vlSelf->name()';
    const seed = (statement: string, narrow?: string, wide?: string) => {
      const name = `${instance}, "${narrow ?? wide}"`;
      // What stands for an X may be drawn after the simulation has begun.
      return name.includes('__Vxrand')
        ? `{ const canbench::OwnStream stream{${name}}; ${statement} }`
        : `canbench::seedVariable(${name}); ${statement}`;
    };
    sources.mustReplace('the start values', START_VALUE, seed);
    sources.mustLack('some of the start values', /\bVL_(?!RAND_RESET_[IQW]\()\w*RAND_RESET\w*\(/);
  },
};

/** Only Verilator's own generator serves randomize() and shuffle(), so it is seeded before each use. */
export const objectSeeds: Patch = {
  name: 'object seeds',
  purpose: 'results',
  isNeeded: ({ sources }) => sources.has(/\bVL_NEW\w*\(|\.shuffle\(/),
  apply({ sources }) {
    sources.replace(/\bVL_NEW\(/g, () => 'CANBENCH_NEW(');
    sources.replace(/^ +(?=\w.*\.shuffle\(\);$)/gm, (gap) => `${gap}canbench::seedVerilator(); `);
    sources.mustLack('the random objects', /\bVL_NEW\w*\(|^(?!.*seedVerilator).*\.shuffle\(/m);
  },
};

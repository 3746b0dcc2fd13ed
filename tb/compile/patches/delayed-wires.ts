// A wire with a delay is assigned when its driver differs from the last value on its way. Before 5.052
// that one starts at random, and if it equals the driver, the wire keeps its own random start.
// So the first look at each driver counts as a change.
import { releaseOf } from '../toolchain/verilator-versions.js';
import { type Patch, UnknownOutput } from './patch.js';

const FIRST_TO_START_DELAYED_WIRES = 5.052;
const LAST_VALUE = String.raw`\b\w*__VassignWtmp\w+`;
const DECLARATION = new RegExp(` (?!__Vtrigprev)(${LAST_VALUE});`, 'g');
const COMPARISON = new RegExp(
  String.raw`\bif (\([^;{]*?((?:\w+(?:\.|->))+${LAST_VALUE})[^;{]*) \{`,
  'g',
);

export const delayedWires: Patch = {
  name: 'delayed wires',
  purpose: 'results',
  // Up to 5.020 there is no count of generations, and no comparison.
  isNeeded: ({ sources, runner }) =>
    releaseOf(runner.target.verilator.version) < FIRST_TO_START_DELAYED_WIRES &&
    sources.has(/__VassignWgen/),
  apply({ sources }) {
    sources.mustReplace(
      'the comparison of a delayed wire',
      COMPARISON,
      (_, differs, last) => `if (std::exchange(${last}__isNew, false) || ${differs}) {`,
    );
    const compared = new Set(sources.matches(/(\w+)__isNew/g).map(([, name]) => name));
    sources.rewrite((text, fileName) => {
      if (!fileName.endsWith('.h')) return text;
      const names = [...text.matchAll(DECLARATION)].map(([, name]) => name);
      const missed = names.find((name) => !compared.has(name));
      if (missed) throw new UnknownOutput(`the comparison of ${missed}`);
      const flags = names.map((name) => `bool ${name}__isNew = true;\n`);
      return text.replace(/^ +\/\/ INTERNAL VARIABLES$/m, (heading) => flags.join('') + heading);
    });
  },
};

// Reads a design's DPI imports. Verilator's header has their types in C, and the functions that it
// wraps them in have their widths.
import type { DpiImport, DpiValue } from '../../sim/dpi.js';
import { descendants, type TreeNode } from '../verilator/syntax-tree.js';

/** The head, the name and the parameters of a function that calls one import, and its body. */
export const WRAPPER = /^(\w.* \w*Vdpiimwrap_(\w+)\((.*)\) \{\n)([\s\S]*?^\})/gm;
const PROTOTYPE = /\/\/ DPI import at .*\n\s*extern ([^(]*?) ?\b(\w+)\((.*)\);/g;

export interface CParameter {
  readonly type: string;
  readonly name: string;
}

export interface Signature extends DpiImport {
  readonly returnType: string;
  readonly parameters: readonly CParameter[];
}

export const callOf = (name: string): RegExp => new RegExp(String.raw`(?<![\w.>:])${name}\(`);

/** What TypeScript gets for a parameter; undefined if it has no such type. */
function passedAs({ type, name }: CParameter, wrapped: string, isSignedVector: boolean) {
  const declared = new RegExp(
    String.raw`(?:/\*(-?\d+):(-?\d+)\*/|(double|string)) &?${name}(?:,|$)`,
  );
  const [match, left, right, other] = declared.exec(wrapped) ?? [];
  if (!match || /\bvoid\b|OpenArray|float/.test(type)) return undefined;
  if (other)
    return { kind: other === 'double' ? 'real' : 'string', width: 64, signed: false } as const;
  const signed = /VecVal/.test(type) ? isSignedVector : /^(char|short|int|long)/.test(type);
  return { kind: 'bits', width: Math.abs(Number(left) - Number(right)) + 1, signed } as const;
}

function whyNot({ type }: CParameter, what: string): string {
  if (/\bvoid\b/.test(type)) return `${what} is a chandle`;
  return `${what} is ${/OpenArray/.test(type) ? 'an open array' : 'an unpacked array or struct'}`;
}

/** `header` is Vtop__Dpi.h, and `wrappers` are the matches of WRAPPER. */
export function signaturesIn(
  header: string,
  wrappers: readonly string[][],
  tree: TreeNode,
): Signature[] {
  // Only the functions and tasks of the design know whether a vector is signed.
  const routines = descendants(tree).filter(({ type }) => type === 'FUNC' || type === 'TASK');
  const isSigned = (routine: string, argument: string) =>
    routines
      .flatMap(({ original, children }) => (original === routine ? children : []))
      .some(({ original, isSigned }) => original === argument && isSigned);
  return [...header.matchAll(PROTOTYPE)].map(([, returnType, name, list]) => {
    const parameters = [...list.matchAll(/\s*([^,]+?) ?\b(\w+)(?:,|$)/g)].map(([, type, name]) => ({
      type,
      name,
    }));
    const signature = { name, names: [name], returnType, parameters, values: [] };
    const callers = wrappers.filter(([, , , , body]) => callOf(name).test(body));
    if (callers.length === 0) return signature;

    const names = callers.map(([, , path]) => path.replace(/^.*__DOT__|_TOP(__\w*)?$/g, ''));
    const [, , , wrapped, body] = callers[0];
    const before = body.slice(0, body.search(callOf(name)));
    const hasResult = /__Vfuncrtn$/.test(wrapped);
    const all = [
      ...parameters,
      ...(hasResult ? [{ type: returnType, name: '\\w+__Vfuncrtn' }] : []),
    ];
    const values: DpiValue[] = [];
    for (const [index, parameter] of all.entries()) {
      const isResult = index === parameters.length;
      const rtlName = isResult ? names[0] : parameter.name.replace(/^__SYM__/, '');
      const value = passedAs(parameter, wrapped, isSigned(names[0], rtlName));
      const what = isResult ? 'its result' : `its argument ${rtlName}`;
      if (!value)
        return { ...signature, names: [name, ...names], refusal: whyNot(parameter, what) };
      const isWritten = /^(?!const).*\*$|\*\*$/.test(parameter.type);
      // The wrapper converts what comes in, and only declares or clears what goes out.
      const mentions = (text: string, end: string) =>
        text.split(/\W+/).includes(parameter.name + end);
      const isRead = before
        .split(';')
        .some((text) => mentions(text, '') && mentions(text, '__Vcvt'));
      const direction = isResult ? 'result' : !isWritten ? 'input' : isRead ? 'inout' : 'output';
      values.push({ ...value, name: rtlName, direction });
    }
    return { ...signature, names: [...new Set([name, ...names])], values };
  });
}

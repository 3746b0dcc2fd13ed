// Reads the declarations from Verilator's dump of its syntax tree (`--dumpi-...`). That text is alike
// in all versions. The XML has no enums and no signs of structs, and the early JSON no signs at all.
import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';

export interface TreeNode {
  /** Verilator's class, such as `VAR` or `CELL`. */
  readonly type: string;
  /** As in the source. That of a basic type is its keyword, and that of a constant its text. */
  readonly name: string;
  /** The name in C++. */
  readonly original: string;
  /** What `link` goes by. */
  readonly id?: string;
  /** The module of an instance, the variable of a pin or a reference, or else the node's type. */
  readonly link?: string;
  readonly direction?: string;
  readonly isSigned: boolean;
  /** Left and right, for a vector or an array. */
  readonly range?: readonly [number, number];
  /** The rest of its line, such as `GPARAM`, `[PACKED]` or `mp=source`. */
  readonly words: readonly string[];
  readonly children: TreeNode[];
  /** Nothing stands between it and its parent but what may leave a value as it is. */
  readonly isDirect?: boolean;
}

/** As in `1:2: VAR 0x5a <e7> {c3al} @dt=0x6b@(sw8)  level INPUT PORT`, where `1:2:` is the depth. */
const LINE =
  /^ +([\d:]+) (\w+) (\w+) (?:<\S+> )?\{\S*\}(?: u\d=\S+)*(?: @dt=(\w+)@(\S*))?(?: {2}(\S+))?(.*)/;
const KEPT = new RegExp(
  '^(MODULE|IFACE|PACKAGE|CLASS|CELL|PIN|BEGIN|GENBLOCK|FUNC|TASK|FUNCREF|TASKREF|INITIALSTATIC|' +
    String.raw`VAR|VARX?REF|MODPORT(VARREF)?|TYPEDEF|\w+DTYPE|ENUMITEM|RANGE|CONST|CLASSORPACKAGEREF)$`,
);
/** The node that a line leads to is printed behind an arrow. */
const TARGET = / (?:VAR|MODULE|IFACE|CELL|TASK|FUNC|\w+DTYPE) (0x\w+) .*/;
const HAS_TARGET = /^(CELL|PIN|VARX?REF|MODPORTVARREF|IFACEREFDTYPE)$/;
const HAS_CONSTANTS = /^(VAR|RANGE|ENUMITEM|PIN)$/;
const MAY_KEEP_VALUE = /^(SEL|REPLICATE|(UN)?SIGNED|CAST\w*)$/;
const CODES: Readonly<Record<string, string>> = { BRA: '[', KET: ']', DOT: '.' };

/** Undoes the spelling that Verilator gives a name for C++. */
export function decoded(name: string): string {
  return name.replace(
    /__(?:0([\da-fA-F]{2})|(BRA|KET|DOT)__)/g,
    (_, hex, code) => CODES[code] ?? String.fromCharCode(Number.parseInt(hex, 16)),
  );
}

function nodeOf(line: RegExpExecArray, isDirect: boolean): TreeNode {
  const [, , type, id, dataType, summary = '', original = '', rest] = line;
  const own = rest.replace(TARGET, '');
  const words = own.trim().split(' ');
  const keyword = / kwd=(\w+)/.exec(own)?.[1].replace('LOGIC_IMPLICIT', 'logic');
  const range = / (?:range=)?\[(-?\d+):(-?\d+)\]/.exec(own);
  const ownType = / refdt=(\w+)/.exec(own)?.[1] ?? dataType;
  return {
    type,
    name: type === 'BASICDTYPE' && keyword ? keyword : decoded(original),
    original,
    id,
    link: HAS_TARGET.test(type) ? TARGET.exec(rest)?.[1] : ownType,
    direction: words.find((word) => /^(INPUT|OUTPUT|INOUT|REF)$/.test(word))?.toLowerCase(),
    isSigned: /^\((G\/)?sn?w/.test(summary),
    range: range ? [Number(range[1]), Number(range[2])] : undefined,
    words,
    children: [],
    isDirect,
  };
}

/** The lines of the nodes, each with its place, such as `1:2:`, and its class as the first groups. */
export async function* dumpLines(path: string): AsyncIterable<RegExpExecArray> {
  for await (const text of createInterface(createReadStream(path, 'latin1'))) {
    const line = LINE.exec(text);
    if (line) yield line;
  }
}

/** Statements and expressions are left out: what they hold goes to the node around them. */
export async function readTree(path: string): Promise<TreeNode> {
  const names = { type: 'NETLIST', name: '', original: '', id: '' };
  const root: TreeNode = { ...names, isSigned: false, words: [], children: [] };
  const open = [{ depth: 0, node: root }];
  for await (const line of dumpLines(path)) {
    const depth = line[1].length / 2;
    while (open[open.length - 1].depth >= depth) open.pop();
    const { node: parent, depth: parentDepth } = open[open.length - 1];
    const isDirect = depth === parentDepth + 1;
    if (isDirect && MAY_KEEP_VALUE.test(line[2])) open.push({ depth, node: parent });
    if (!KEPT.test(line[2]) || (line[2] === 'CONST' && !HAS_CONSTANTS.test(parent.type))) continue;
    const node = nodeOf(line, isDirect);
    parent.children.push(node);
    open.push({ depth, node });
  }
  return root;
}

export function childrenOf(node: TreeNode | undefined, type: string): TreeNode[] {
  return node?.children.filter((child) => child.type === type) ?? [];
}

/** All nodes below `node`, but none below one for which `enters` is false. */
export function descendants(node: TreeNode, enters = (_: TreeNode) => true): TreeNode[] {
  return node.children.flatMap((child) =>
    enters(child) ? [child, ...descendants(child, enters)] : child,
  );
}

/** Verilator gives each instance of an interface a variable, which is no port. */
export const isInstanceVariable = ({ name }: TreeNode) => name.endsWith('__Viftop');

/** The value of a word such as `mp=source`. */
export function attribute(node: TreeNode, key: string): string | undefined {
  return node.words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
}

/** The bits of a node's constant, unless some are X or Z. */
export function constantOf(node: TreeNode, index = 0): bigint | undefined {
  const digits = /^[?\d]+'?s?h([\da-f]+)$/.exec(childrenOf(node, 'CONST')[index]?.name)?.[1];
  return digits === undefined ? undefined : BigInt(`0x${digits}`);
}

/** A tree whose links can be followed. */
export class Netlist {
  private readonly byId: ReadonlyMap<string | undefined, TreeNode>;

  constructor(readonly root: TreeNode) {
    this.byId = new Map(descendants(root).map((node) => [node.id, node]));
  }

  linked(node: TreeNode | undefined): TreeNode | undefined {
    return this.byId.get(node?.link);
  }

  /** The type of a variable or the element of an array, without the names that it has been given. */
  typeOf(node: TreeNode | undefined): TreeNode | undefined {
    const type = this.linked(node);
    return type && /^(REF|CONST|PARAMTYPE|MEMBER)DTYPE$/.test(type.type) ? this.typeOf(type) : type;
  }

  module(name: string): TreeNode | undefined {
    return childrenOf(this.root, 'MODULE').find((module) => module.name === name);
  }
}

/** Its name in C++, without the suffix that tells sets of parameters apart. */
export function moduleName({ original }: TreeNode): string {
  return original.replace(/(?<=.)__(?!0[\da-fA-F]{2}|_).*/, '');
}

/** Lines of a configuration. Versions differ in whether it takes the source's spelling or C++'s. */
export function publicRules(rule: string, module: string, variable: string): string[] {
  const spellings = (name: string) =>
    [...new Set([name, decoded(name)])].filter((each) => !/["\\*?]/.test(each));
  return spellings(module).flatMap((inModule) =>
    spellings(variable).map((name) => `${rule} -module "${inModule}" -var "${name}"`),
  );
}

export interface Place {
  /** As Verilator was given it. */
  readonly file: string;
  readonly line: number;
}

/** Takes the path of a dump. Its lines name their files by letters, which a file beside it explains. */
export function placesIn(dump: string): (dumpLine: string) => Place {
  const [json, xml] = ['Vtop.tree.meta.json', 'Vtop.xml'].map((name) => join(dirname(dump), name));
  const entries = existsSync(json)
    ? readFileSync(json, 'utf8').matchAll(/"(\w+)": \{"filename":"([^"]*)"/g)
    : readFileSync(xml, 'utf8').matchAll(/<file id="(\w+)" filename="([^"]*)"/g);
  const files = new Map([...entries].map(([, letters, name]) => [letters, name]));
  return (dumpLine) => {
    const [, letters, line] = /\{([a-z]+)(\d+)/.exec(dumpLine) ?? [];
    return { file: files.get(letters) ?? '', line: Number(line) };
  };
}

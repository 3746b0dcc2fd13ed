// Verilator joins assignments to neighbouring parts of a vector into one, which has the delay of the
// first alone. No option stops that, so this finds the assignments that it might join.
import { decoded, dumpLines, type Place, placesIn } from './syntax-tree.js';

interface Node {
  readonly type: string;
  readonly name: string;
  /** Its line in the dump. */
  readonly text: string;
  /** Which of its parent's operands it is in. */
  readonly operand: string;
  readonly children: Node[];
}

/** An assignment to a part of a vector. */
interface Assignment {
  readonly node: Node;
  readonly vector: Node;
  readonly part: Node;
  readonly delay?: Node;
}

export interface PartDelay extends Place {
  readonly vector: string;
}

const ASSIGNMENT = /^ASSIGN(DLY|W)?$/;
const REFERENCE = /^VARX?REF$/;
const BLOCK = /^(BEGIN|GENBLOCK)$/;

const operandOf = (node: Node, operand: number) =>
  node.children.filter((child) => child.operand === `${operand}`);

/** Equal for two expressions that are written alike. */
function spelling(node: Node | undefined): string {
  if (!node) return '';
  const name = node.type === 'CONST' ? node.name.replace(/^.*h/, '') : node.name;
  return `${node.type} ${name}(${node.children.map(spelling)})`;
}

function variablesIn(node: Node): string[] {
  if (!REFERENCE.test(node.type)) return node.children.flatMap(variablesIn);
  return / [GL]PARAM\b/.test(node.text) ? [] : [node.name];
}

async function hasDelayedAssignment(dump: string): Promise<boolean> {
  const open: string[] = [];
  for await (const [, place, type] of dumpLines(dump)) {
    open.length = place.length / 2;
    if (place.endsWith('3:') && ASSIGNMENT.test(open[open.length - 1])) return true;
    open.push(type);
  }
  return false;
}

async function readStatements(dump: string): Promise<Node> {
  const open: Node[] = [{ type: 'NETLIST', name: '', text: '', operand: '', children: [] }];
  for await (const [text, place, type, , , , name = ''] of dumpLines(dump)) {
    const node = { type, name, text, operand: place.slice(-2, -1), children: [] };
    open.length = place.length / 2;
    open.at(-1)?.children.push(node);
    open.push(node);
  }
  return open[0];
}

/** Without the blocks, and the conditions on parameters, that Verilator takes away. */
function flattened(statements: readonly Node[]): Node[] {
  return statements.flatMap((node) => {
    const isDecided = node.type === 'IF' && operandOf(node, 1).flatMap(variablesIn).length === 0;
    return BLOCK.test(node.type) || isDecided ? flattened(node.children) : node;
  });
}

function assignmentOf(node: Node): Assignment | undefined {
  if (!ASSIGNMENT.test(node.type)) return undefined;
  const [[part], [delay]] = [operandOf(node, 2), operandOf(node, 3)];
  let vector = part;
  while (vector?.type === 'SEL') [vector] = vector.children;
  return vector !== part && REFERENCE.test(vector.type) ? { node, vector, part, delay } : undefined;
}

/** Blocking delays add up, so equal ones are lost too. */
const blocks = ({ node, delay }: Assignment) => node.type === 'ASSIGN' && delay !== undefined;

function clash(a: Assignment, b: Assignment): boolean {
  const differ = spelling(a.delay) !== spelling(b.delay);
  return (differ || blocks(a)) && spelling(a.part) !== spelling(b.part);
}

/** In a loop that is unrolled, an assignment follows itself. */
function clashesInLoop(assignment: Assignment): boolean {
  const indices = variablesIn(assignment.part).slice(1);
  const inDelay = assignment.delay ? variablesIn(assignment.delay) : [];
  return indices.some((index) => blocks(assignment) || inDelay.includes(index));
}

function clashesIn(parent: Node): Assignment[] {
  return [1, 2, 3, 4].flatMap((operand) => {
    const statements = flattened(operandOf(parent, operand));
    const last = new Map<string, Assignment>();
    return statements.flatMap((node) => {
      const assignment = assignmentOf(node);
      if (!assignment) return clashesIn(node);
      const key = `${node.type} ${/ VAR (0x\w+) /.exec(assignment.vector.text)?.[1]}`;
      const before = last.get(key);
      last.set(key, assignment);
      // Only the versions that call it LOOP leave nothing between two rounds.
      const isLooped = parent.type === 'LOOP' && clashesInLoop(assignment);
      return isLooped || (before && clash(before, assignment)) ? assignment : [];
    });
  });
}

/** Takes the path of a dump, and gives the assignments that may get the delay of another. */
export async function partDelays(dump: string): Promise<PartDelay[]> {
  if (!(await hasDelayedAssignment(dump))) return [];
  const placeOf = placesIn(dump);
  return clashesIn(await readStatements(dump)).map(({ node, vector }) => ({
    vector: decoded(vector.name),
    ...placeOf(node.text),
  }));
}

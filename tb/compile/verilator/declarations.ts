// Finds a design's ports and named signals, with their types, in its syntax tree.
import type { Port } from '../../sim/index.js';
import { CompileError } from '../errors.js';
import type { TreeNode } from './syntax-tree.js';

export interface Declaration {
  readonly port: Port;
  /** From the top module down. The last is the signal's own name. */
  readonly path: readonly string[];
  /** Its name in C++, without its scope. */
  readonly member: string;
  /** The module that declares it. */
  readonly module: string;
}

type Shape = Pick<Port, 'width' | 'signed' | 'real' | 'dimensions'>;

const DIRECTIONS: readonly string[] = ['input', 'output', 'inout'];
const BLOCKS = new Set(['BEGIN', 'GENBLOCK']);
const MAX_NAMES_SHOWN = 40;
/** Each is a signal of its own, and is saved at every edge that a task waits for. */
const MAX_PORT_ELEMENTS = 65_536;

const lengthOf = ([left, right]: readonly number[] = [0, 0]) => Math.abs(left - right) + 1;

function decoded(name: string): string {
  return name.replace(/__0([\da-f]{2})/gi, (_, code) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
}

/** The variables, instances and named blocks that a scope holds directly. */
function membersOf(scope: TreeNode): TreeNode[] {
  return scope.children.flatMap((node) => {
    if (node.type === 'VAR') return node.name.includes('__V') ? [] : [node];
    if (node.type === 'CELL' || (BLOCKS.has(node.type) && node.name)) return [node];
    return /^(FUNC|TASK|CLASS)$/.test(node.type) ? [] : membersOf(node);
  });
}

export class Declarations {
  private readonly byId = new Map<string | undefined, TreeNode>();
  private top!: TreeNode;

  constructor(tree: TreeNode, topName: string) {
    const visit = (node: TreeNode): void => {
      if (node.id !== undefined) this.byId.set(node.id, node);
      if (node.type === 'MODULE' && [node.name, decoded(node.name)].includes(topName))
        this.top ??= node;
      node.children.forEach(visit);
    };
    visit(tree);
  }

  /** All but those that hold no number, such as strings. */
  ports(): Declaration[] {
    return this.top.children.flatMap((node) => {
      const shape = node.type === 'VAR' && this.shapeOf(node.link);
      if (!shape || !DIRECTIONS.includes(node.direction ?? '')) return [];
      const name = decoded(node.original);
      const elements = (shape.dimensions ?? []).reduce((all, { length }) => all * length, 1);
      if (elements > MAX_PORT_ELEMENTS) {
        throw new CompileError(
          `${name} has ${elements} elements, and a port may have ${MAX_PORT_ELEMENTS}`,
        );
      }
      const port = { name, direction: node.direction as Port['direction'], ...shape };
      return [{ port, path: [name], member: node.original, module: this.top.original }];
    });
  }

  /** `name` is a path below the top module, such as `u_fifo.count`. */
  signal(name: string): Declaration {
    const path = name.split('.');
    const isMember = (step: string) => membersOf(this.top).some((node) => node.name === step);
    if (path.length > 1 && path[0] === this.top.name && !isMember(path[0])) path.shift();
    let module = this.top;
    let node = this.top;
    for (const [depth, step] of path.entries()) {
      if (node.type === 'CELL') module = node = this.byId.get(node.link) ?? node;
      const members = node.type === 'VAR' ? [] : membersOf(node);
      const found = members.find((member) => member.name === step);
      if (!found) throw this.unknown(name, path.slice(0, depth), members);
      node = found;
    }
    if (node.type !== 'VAR') {
      const scope = node.type === 'CELL' ? (this.byId.get(node.link) ?? node) : node;
      throw this.unknown(name, path, membersOf(scope));
    }
    const shape = this.shapeOf(node.link);
    if (!shape || shape.real || (node.isParameter && shape.dimensions)) {
      throw new CompileError(`${name} cannot be in \`signals\`: it is no vector and no memory`);
    }
    const direction = node.isParameter ? 'output' : 'inout';
    const port: Port = { name, direction, ...shape, internal: true };
    return { port, path, member: node.original, module: decoded(module.original) };
  }

  private unknown(name: string, scope: readonly string[], members: TreeNode[]): CompileError {
    const names = [...new Set(members.map((member) => member.name))].sort();
    const shown =
      names.length > MAX_NAMES_SHOWN ? [...names.slice(0, MAX_NAMES_SHOWN), '...'] : names;
    const holds = names.length > 0 ? `holds ${shown.join(', ')}` : 'can only be named whole';
    return new CompileError(
      `${this.top.name} has no signal "${name}"; ${scope.join('.') || this.top.name} ${holds}`,
    );
  }

  private shapeOf(id: string | undefined): Shape | undefined {
    const type = this.byId.get(id);
    if (!type) return undefined;
    // One bit is a level, whatever its sign.
    const vector = (width: number, isSigned = type.isSigned): Shape =>
      isSigned && width > 1 ? { width, signed: true } : { width };
    const parts = () =>
      type.children
        .filter((child) => child.type === 'MEMBERDTYPE')
        .map((child) => this.shapeOf(child.link)?.width ?? Number.NaN);
    switch (type.type) {
      case 'BASICDTYPE':
        if (/^(real|double)/.test(type.name)) return { width: 64, real: true };
        return /^(string|chandle|event)$/.test(type.name)
          ? undefined
          : vector(lengthOf(type.range));
      case 'REFDTYPE':
      case 'ENUMDTYPE':
      case 'CONSTDTYPE':
        return this.shapeOf(type.link);
      case 'STRUCTDTYPE':
      case 'UNIONDTYPE': {
        const width =
          type.type === 'UNIONDTYPE' ? Math.max(...parts()) : parts().reduce((a, b) => a + b, 0);
        return width > 0 ? vector(width) : undefined;
      }
      case 'PACKARRAYDTYPE': {
        const element = this.shapeOf(type.link);
        return element && vector(element.width * lengthOf(type.range), false);
      }
      case 'UNPACKARRAYDTYPE': {
        const element = this.shapeOf(type.link);
        const [left, right] = type.range ?? [0, 0];
        const span = { low: Math.min(left, right), length: lengthOf(type.range) };
        const dimension = left > right ? { ...span, descending: true as const } : span;
        return element && { ...element, dimensions: [dimension, ...(element.dimensions ?? [])] };
      }
      default:
        return undefined;
    }
  }
}

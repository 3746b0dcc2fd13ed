// Reads cover points and the places of signals from the C++ that Verilator writes.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface CoverPoint {
  readonly counter: number;
  /** `line`, `branch` or `toggle`. */
  readonly kind: string;
  /** More than one only in an interface or a module that Verilator keeps whole. */
  readonly scopes: readonly string[];
  /** Without the suffix that tells sets of parameters apart. */
  readonly module: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly lines: readonly number[];
}

export interface Variable {
  /** In C++, as a member of the table of symbols. */
  readonly member: string;
  readonly width: number;
  /** Of an unpacked array; otherwise 1. */
  readonly elements: number;
}

const TEXT = String.raw`"((?:[^"\\]|\\.)*)"`;
const INSERT = new RegExp(
  String.raw`__Vcoverage\[(\d+)\]\), \w+, ${TEXT}, (\d+), (\d+), ${TEXT}, "v_(\w+)/([^"]*)", ${TEXT}, "([\d,-]*)"`,
  'g',
);

const unescaped = (text: string) => text.replace(/\\(.)/g, '$1');

/** "3-5,9" */
function lineNumbers(ranges: string): number[] {
  return [...ranges.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index),
  );
}

/** The width and the number of elements of each member that a class's header declares. */
function shapesIn(header: string): Map<string, Omit<Variable, 'member'>> {
  const shapes = new Map<string, Omit<Variable, 'member'>>();
  const add = (name: string, left: string, right: string, sizes: string) => {
    const elements = (sizes.match(/\d+/g) ?? []).reduce((all, size) => all * Number(size), 1);
    shapes.set(name, { width: Math.abs(Number(left) - Number(right)) + 1, elements });
  };
  const members = header.matchAll(/\/\*(-?\d+):(-?\d+)\*\/((?:, \d+>)*) (\w+)/g);
  for (const [, left, right, sizes, name] of members) add(name, left, right, sizes);
  const ports = header.matchAll(/VL_(?:IN|OUT)\w*\((\w+)((?:\[\d+\])*),(-?\d+),(-?\d+)/g);
  for (const [, name, sizes, left, right] of ports) add(name, left, right, sizes);
  return shapes;
}

/** One run of Verilator. */
export class VerilatorOutput {
  private readonly symbols: string;
  /** The C++ objects that hold the design: one, unless there are packages or interfaces. */
  private readonly objects: readonly { type: string; member: string; path: string }[];

  constructor(private readonly folder: string) {
    this.symbols = this.read('Vtop__Syms.cpp');
    const declared = this.read('Vtop__Syms.h').matchAll(/^ +(Vtop_\w+) +(TOP\w*);/gm);
    this.objects = [...declared].map(([, type, member]) => {
      const named = new RegExp(String.raw`\b${member}[{(]this, Verilated::catName\(\S+ ${TEXT}`);
      return { type, member, path: named.exec(this.symbols)?.[1] ?? '' };
    });
  }

  /** The instances are those of `model`, since a run drops an interface that nothing keeps. */
  points(model: VerilatorOutput = this): CoverPoint[] {
    const files = readdirSync(this.folder).filter((name) => name.endsWith('__Slow.cpp'));
    return files.sort().flatMap((name) => {
      const owners = model.objects.filter(({ type }) => name.startsWith(`${type}__DepSet`));
      return [...this.read(name).matchAll(INSERT)].map(
        ([, counter, file, line, column, below, kind, page, comment, lines]) => ({
          counter: Number(counter),
          kind,
          scopes: owners.map(({ path }) => unescaped(path + below).replace(/^\./, '')),
          module: page.replace(/(?<=.)__.*/, ''),
          name: unescaped(comment),
          file: unescaped(file),
          line: Number(line),
          column: Number(column),
          lines: lineNumbers(lines),
        }),
      );
    });
  }

  /** The public signals and parameters, by their paths. */
  variables(): Map<string, Variable> {
    const configured = this.symbols.matchAll(
      new RegExp(String.raw`(\w+)\.configure\(this, name\(\), ${TEXT}`, 'g'),
    );
    const scopes = new Map([...configured].map(([, scope, path]) => [scope, path]));
    const shapes = new Map(
      this.objects.map(({ type, member }) => [member, shapesIn(this.read(`${type}.h`))]),
    );
    const inserted = this.symbols.matchAll(
      new RegExp(String.raw`(\w+)\.varInsert\(__Vfinal,${TEXT}, [^&]*&\((\w+)\.(\w+)\)`, 'g'),
    );
    const variables = new Map<string, Variable>();
    for (const [, scope, name, object, member] of inserted) {
      const shape = shapes.get(object)?.get(member);
      const path = unescaped(`${scopes.get(scope)}.${name}`);
      if (shape) variables.set(path, { member: `${object}.${member}`, ...shape });
    }
    return variables;
  }

  private read(name: string): string {
    return readFileSync(join(this.folder, name), 'utf8');
  }
}

// Has Verilator elaborate a design, inside a wrapper if need be, and finds its ports and signals.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Port } from '../../sim/design.js';
import { CompileError } from '../errors.js';
import { releaseOf } from '../toolchain/verilator-versions.js';
import { missedForces } from './constant-inputs.js';
import { type Declaration, declare } from './declarations.js';
import { VERILATOR_FLAGS } from './flags.js';
import { type GeneratedLine, withSubjects } from './generated-verilog.js';
import { checkEnumValue, type Header, headerOf, type Setting, settingsOf } from './header.js';
import { Hierarchy } from './hierarchy.js';
import { interfaceMembers, interfaceOf } from './interface-ports.js';
import { newerVersionHint, tooOld } from './language-limits.js';
import { partDelays } from './part-delays.js';
import { readAfterWrite } from './read-after-write.js';
import type { VerilatorRunner } from './runner.js';
import { childrenOf, Netlist, readTree, type TreeNode } from './syntax-tree.js';
import { isForced } from './taps.js';
import { FIRST_TO_CANCEL_WIRE_DELAYS, firstWireDelay } from './wire-delays.js';
import {
  mayBeRecursive,
  needsWrapper,
  WRAPPER,
  WRAPPER_FILE,
  WRAPPER_PORT,
  withoutWrapper,
  wrapperLines,
  wrapperPort,
} from './wrapper.js';

export const FRONT_END_FLAGS = VERILATOR_FLAGS.filter((flag) => flag !== '--cc');
const FIRST_WITH_JSON = 5.03;
const FIRST_WITH_ARRAYS_IN_STRUCTS = 5.02;
const FIRST_TO_FORCE_PORTS = 5.032;
const FIRST_TO_FORCE_TEMPORARIES = 5.042;
const TREE_FOLDER = 'tree';
const NUMBERLESS = /^(string|chandle|event|(QUEUE|DYNARRAY|ASSOCARRAY|CLASSREF|IFACEREF)DTYPE)$/;

/** From 5.030 on, a step dumps its tree only if V3Global does too. */
const dumpFlags = (step: string) => [`--dumpi-${step}`, '3', '--dumpi-V3Global', '3'];

/** A design as Verilator has elaborated it. All later runs go through `run`, for its wrapper. */
export class Elaboration {
  netlist!: Netlist;
  top!: TreeNode;
  /** In the order of the source. A port that holds no number, such as a string, is not among them. */
  ports: readonly Declaration[] = [];
  private readonly generated = new Map<string, readonly GeneratedLine[]>();
  private readonly settings: readonly Setting[];
  private readonly topName: string;
  private readonly release: number;

  private constructor(private readonly runner: VerilatorRunner) {
    this.settings = settingsOf(runner.request.settings);
    this.topName = runner.request.top;
    this.release = releaseOf(runner.target.verilator.version);
  }

  static async of(runner: VerilatorRunner): Promise<Elaboration> {
    const design = new Elaboration(runner);
    await design.elaborate();
    design.checkParameters();
    return design;
  }

  /** Parses the sources, and elaborates nothing. */
  static headerOf(runner: VerilatorRunner): Promise<Header> {
    return new Elaboration(runner).readHeader();
  }

  get isWrapped(): boolean {
    return this.generated.has(WRAPPER_FILE);
  }

  /** The path of the user's top module. */
  get topPath(): string[] {
    return this.isWrapped ? [WRAPPER, this.topName] : [this.topName];
  }

  get hierarchy(): Hierarchy {
    return new Hierarchy(
      this.netlist,
      this.top,
      this.topName,
      this.release >= FIRST_TO_FORCE_PORTS,
    );
  }

  /** The ports of the top module that hold no number, by their names in C++. */
  get numberless(): string[] {
    const ports = this.isWrapped
      ? []
      : childrenOf(this.top, 'VAR').filter((each) => each.direction);
    return ports
      .filter((port) => NUMBERLESS.test(this.baseType(port)))
      .map((port) => port.original);
  }

  /** The ports of the top module that `ports` has nothing of, since they hold no number. */
  get omittedPorts(): string[] {
    const present = new Set(this.ports.map(({ path }) => path[0]));
    const declared = childrenOf(this.top, 'VAR').filter(({ direction }) => direction);
    return declared.map(({ name }) => name).filter((name) => !present.has(name));
  }

  /** What the names and patterns of `signals` stand for. */
  async signals(names: readonly string[]): Promise<Declaration[]> {
    const signals = this.hierarchy.signals(names, this.ports);
    const ids = new Set(signals.filter(isForced).map(({ id }) => id));
    if (ids.size === 0 || this.release >= FIRST_TO_FORCE_TEMPORARIES) return signals;
    const unsafe = await readAfterWrite(this.dumpOf('width') as string, ids);
    const construct = 'a force of a variable that a process assigns and then reads';
    const cannotForce = tooOld(this.release, construct, FIRST_TO_FORCE_TEMPORARIES);
    return signals.map((each) =>
      unsafe.has(each.id) ? { ...each, port: { ...each.port, cannotForce } } : each,
    );
  }

  /** The ports of the declarations, with what only the C++ of the last run shows. */
  portsOf(declarations: readonly Declaration[]): Port[] {
    const top = `${this.topPath.join('.')}.`;
    const isInput = (path: string) =>
      path.startsWith(top) && this.hierarchy.isInput(path.slice(top.length));
    const mayMiss = (each: Declaration) =>
      this.release < FIRST_TO_FORCE_PORTS && isForced(each) && each.isInput;
    const { folder } = this.runner;
    const missed = declarations.some(mayMiss) ? missedForces(folder, isInput) : undefined;
    const construct = 'a force or a write of an input that a constant wire drives';
    const cannotForce = tooOld(this.release, construct, FIRST_TO_FORCE_PORTS);
    return declarations.map((each, index) =>
      missed?.has(index) && mayMiss(each)
        ? { ...each.port, cannotForce, readOnly: cannotForce }
        : each.port,
    );
  }

  /** What Verilator may simulate wrongly. */
  async warnings(): Promise<string[]> {
    const { request, aliases } = this.runner;
    if (request.ignoreDelays) return [];
    const dump = this.dumpOf('width') as string;
    const warnings = (await partDelays(dump)).map(
      ({ file, line, vector }) =>
        `${aliases.restore(file)}:${line}: Verilator may join the assignments to parts of ${vector} ` +
        'into one, with the delay of the first. Give each part a variable of its own',
    );
    const wire = this.release < FIRST_TO_CANCEL_WIRE_DELAYS && (await firstWireDelay(dump));
    if (wire) {
      warnings.push(
        `${aliases.restore(wire.file)}:${wire.line}: this Verilator gives a wire with a delay wrong ` +
          'values if its input changes again during that delay. Verilator 5.032 does not',
      );
    }
    return [...new Set(warnings)];
  }

  /** All later runs read it. */
  addVerilog(name: string, lines: readonly GeneratedLine[]): void {
    this.generated.set(name, lines);
    this.runner.addFile(name, lines.map(({ text }) => `${text}\n`).join(''));
  }

  /** Gives the standard output. */
  async run(flags: readonly string[], output: string): Promise<string> {
    const wrapper = this.isWrapped ? { top: WRAPPER, settings: this.defines() } : {};
    try {
      return await this.runner.run(flags, output, wrapper);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      for (const [file, lines] of this.generated) {
        error.message = withSubjects(error.message, file, lines, `the ports of ${this.topName}`);
      }
      const portName = (_: string, index: string) => this.ports[Number(index)].port.name;
      const message = error.message.replace(new RegExp(`${WRAPPER_PORT}(\\d+)\\w*`, 'g'), portName);
      error.message =
        withoutWrapper(message, this.topName) + newerVersionHint(message, this.release);
      throw error;
    }
  }

  private baseType(node: TreeNode): string {
    const type = this.netlist.typeOf(node);
    if (type?.type === 'UNPACKARRAYDTYPE') return this.baseType(type);
    return (type?.type === 'BASICDTYPE' ? type.name : type?.type) ?? '';
  }

  /** Most designs take one run, with their own top module. */
  private async elaborate(): Promise<void> {
    const mayNeedHeader = this.settings.some(({ name, text }) => /\./.test(name) || /"/.test(text));
    if (mayBeRecursive(this.topName, this.runner.sources)) {
      return this.wrap(await this.readHeader());
    }
    let header = mayNeedHeader ? await this.readHeader() : undefined;
    if (!header?.needsWrapper) {
      const failure = await this.dumpElaborated();
      if (!failure) {
        await this.readElaborated();
        const hasInterfaces = this.top.children.some((each) => interfaceOf(this.netlist, each));
        if (!hasInterfaces) this.findPorts();
        if (!hasInterfaces && !this.ports.some((port) => needsWrapper(port, this.topName))) return;
      }
      header ??= await this.readHeader();
      if (failure && !header.needsWrapper) throw failure;
    }
    await this.wrap(header);
  }

  private async wrap(header: Header): Promise<void> {
    const ranges = new Map<string, readonly [number, number]>();
    const write = (ports: readonly Declaration[]) =>
      this.addVerilog(WRAPPER_FILE, wrapperLines({ top: this.topName, header, ranges, ports }));
    if (header.interfaces.some(({ dimensions }) => dimensions > 0)) {
      // An array's length is an expression. Verilator works it out before it objects to a misfit.
      write([]);
      const failure = await this.dumpElaborated();
      if (failure && !this.dumpOf('width')) throw failure;
      await this.readElaborated();
      for (const variable of childrenOf(this.top, 'VAR')) {
        const [range] = interfaceOf(this.netlist, variable)?.ranges ?? [];
        if (range) ranges.set(variable.name, range);
      }
    }
    write([]);
    const failure = await this.dumpElaborated();
    if (failure) throw failure;
    await this.readElaborated();
    this.findPorts();
    const isInStruct = ({ path, inInterface }: Declaration) => path.length > 1 && !inInterface;
    const array = this.ports.find((each) => isInStruct(each) && each.port.dimensions);
    if (array && this.release < FIRST_WITH_ARRAYS_IN_STRUCTS) {
      const construct = `the port ${array.port.name}, an array inside an unpacked struct`;
      throw new CompileError(tooOld(this.release, construct, FIRST_WITH_ARRAYS_IN_STRUCTS));
    }
    write(this.ports);
    this.ports = this.ports.map((each, index) => ({ ...each, member: wrapperPort(index) }));
  }

  private findPorts(): void {
    const { netlist, top } = this;
    this.ports = childrenOf(top, 'VAR').flatMap((variable) => {
      if (interfaceOf(netlist, variable)) return interfaceMembers(netlist, top, variable);
      return variable.direction ? declare(netlist, variable, [], variable.direction) : [];
    });
  }

  private checkParameters(): void {
    const { netlist, top } = this;
    const member = (scope: TreeNode | undefined, name: string) =>
      childrenOf(scope, 'VAR').find((variable) => variable.name === name);
    for (const setting of this.settings) {
      const [last, port] = setting.name.split('.').reverse();
      const bus = port ? member(top, port) : undefined;
      const parameter = member(bus ? interfaceOf(netlist, bus)?.body : top, last);
      if (parameter) checkEnumValue(netlist, parameter, setting);
    }
  }

  private defines(): string[] {
    return this.runner.request.settings.filter((flag) => !flag.startsWith('-G'));
  }

  private async readHeader(): Promise<Header> {
    const flags = [...FRONT_END_FLAGS, '--lint-only', '--debug-exit-parse'];
    const settings = this.defines();
    await this.runner.run([...flags, ...dumpFlags('V3LinkLevel')], TREE_FOLDER, { settings });
    return headerOf(await this.readDump('cells|cellsort'), this.topName, this.settings);
  }

  /** Gives the reason if it fails. */
  private async dumpElaborated(): Promise<CompileError | undefined> {
    rmSync(join(this.runner.folder, TREE_FOLDER), { recursive: true, force: true });
    // Either stops Verilator soon after the step that works out the types.
    const stop = this.release < FIRST_WITH_JSON ? '--xml-only' : '--json-only';
    try {
      await this.run([...FRONT_END_FLAGS, stop, ...dumpFlags('V3Width')], TREE_FOLDER);
      return undefined;
    } catch (error) {
      if (error instanceof CompileError) return error;
      throw error;
    }
  }

  private async readElaborated(): Promise<void> {
    const netlist = new Netlist(await this.readDump('width'));
    const cells = childrenOf(netlist.module(WRAPPER), 'CELL');
    const top = this.isWrapped ? netlist.linked(cells.at(-1)) : netlist.module(this.topName);
    if (!top) throw this.unreadable();
    [this.netlist, this.top] = [netlist, top];
  }

  private dumpOf(step: string): string | undefined {
    const folder = join(this.runner.folder, TREE_FOLDER);
    const pattern = new RegExp(`_(${step})\\.tree$`);
    const name = (existsSync(folder) ? readdirSync(folder) : []).find((each) => pattern.test(each));
    return name && join(folder, name);
  }

  private readDump(step: string): Promise<TreeNode> {
    const path = this.dumpOf(step);
    if (!path) throw this.unreadable();
    return readTree(path);
  }

  private unreadable(): CompileError {
    const { version } = this.runner.target.verilator;
    return new CompileError(`canbench cannot read the syntax tree of ${version}`);
  }
}

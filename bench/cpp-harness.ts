import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ASSERTIONS_DEFINE } from '../tb/canfd/core-build.js';
import {
  CXX_OPTIMISATION_FLAGS,
  findToolchain,
  VERILATOR_FLAGS,
  verilatorIncludeDir,
} from '../tb/compile/index.js';
import { PACKAGE_ROOT } from '../tb/compile/package-root.js';
import type { Design, Recording } from '../tb/sim/index.js';

const RUNTIME = ['verilated.cpp', 'verilated_threads.cpp'];

/** harness.cpp around a design whose ports have at most 32 bits, built with the bench's flags. */
export class CppHarness {
  private constructor(
    private readonly design: Design<unknown>,
    private readonly folder: string,
  ) {}

  static async build(design: Design<unknown>, list: string, folder: string): Promise<CppHarness> {
    const { verilator, compiler } = await findToolchain();
    const include = await verilatorIncludeDir(verilator);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const naming = ['--prefix', 'Vtop', '--top-module', design.top, '--Mdir', folder];
    const sources = [`-D${ASSERTIONS_DEFINE}`, '-F', list];
    execFileSync(verilator.command, [...VERILATOR_FLAGS, ...naming, ...sources]);

    const ports = design.ports.map(
      (port) => `PORT(${port.name}, ${port.direction === 'output'})\n`,
    );
    writeFileSync(join(folder, 'ports.inc'), ports.join(''));
    // One unit, as in Verilator's own makefile, lets the compiler inline the whole model.
    const model = readdirSync(folder).filter((name) => name.endsWith('.cpp'));
    const unit = [...model, join(PACKAGE_ROOT, 'bench/harness.cpp')];
    writeFileSync(join(folder, 'all.cc'), unit.map((name) => `#include "${name}"\n`).join(''));
    const args = [
      ...[...compiler.args, ...CXX_OPTIMISATION_FLAGS, '-w', '-pthread', '-DVL_TIME_CONTEXT'],
      ...['-I.', `-I${include}`, `-I${join(include, 'vltstd')}`],
      ...['all.cc', ...RUNTIME.map((name) => join(include, name)), '-o', 'harness'],
    ];
    execFileSync(compiler.command, args, { cwd: folder });
    return new CppHarness(design, folder);
  }

  /** Saves a recording under a name, once the harness has shown that it gets the same outputs. */
  load(name: string, { clocks, writes, endTime, outputHash }: Recording): void {
    const index = new Map(this.design.ports.map((port, at) => [port.name, at]));
    const lines = [
      [endTime, clocks.length, writes.length],
      ...clocks.map((c) => [
        index.get(c.port),
        c.next,
        c.whole,
        c.remainder,
        c.denominator,
        c.error,
      ]),
      ...writes.map((write) => [write.time, write.step, index.get(write.port), write.value]),
    ];
    writeFileSync(join(this.folder, name), lines.map((line) => `${line.join(' ')}\n`).join(''));
    if (this.run(name, 'hash') !== outputHash) {
      throw new Error(`The C++ harness got other outputs than the bench from ${name}`);
    }
  }

  /** The seconds that replaying takes, without starting up and reading the stimulus. */
  time(name: string): number {
    return this.run(name);
  }

  private run(...args: string[]): number {
    return Number(execFileSync(join(this.folder, 'harness'), args, { cwd: this.folder }));
  }
}

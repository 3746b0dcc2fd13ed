import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Port } from '../../sim/design.js';
import {
  type CoverStatement,
  coverStatements,
  declarationTest,
  holds,
  mayHaveCovers,
} from '../coverage/cover-statements.js';
import type { CoverageOptions } from '../coverage/coverage-options.js';
import { type CoveragePlan, planCoverage, publicSignals } from '../coverage/coverage-plan.js';
import { VerilatorOutput } from '../coverage/coverage-points.js';
import { CompileError } from '../errors.js';
import { type Patched, patchOutput } from '../patches/patch-output.js';
import { type Request, sourceDirOf } from '../request.js';
import { releaseOf } from '../toolchain/verilator-versions.js';
import type { BuildVariant } from '../variant.js';
import { byName, type Declaration } from './declarations.js';
import { Elaboration, FRONT_END_FLAGS } from './elaborate.js';
import { VERILATOR_FLAGS } from './flags.js';
import { memberIn, modelFactory } from './model-ports.js';
import { checkPorts } from './port-check.js';
import { type Translator, VerilatorRunner } from './runner.js';
import { isTapped, TAPS, tapsConfiguration, tapsSource } from './taps.js';

/** What Verilator made of a design. File names are relative to its folder. */
export interface Verilated {
  readonly ports: readonly Port[];
  readonly omittedPorts: readonly string[];
  readonly warnings: readonly string[];
  /** The C++ that defines `canbench::createModel`. */
  readonly factory: string;
  /** C++ that runs in every cycle, and C++ that runs once. */
  readonly fast: readonly string[];
  readonly slow: readonly string[];
  /** The parts of Verilator's runtime that it needs. */
  readonly runtime: readonly string[];
  /** What the compiler needs for this C++, and for those parts of the runtime, beyond the usual. */
  readonly cxxFlags: readonly string[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
  readonly coverage?: CoveragePlan;
  readonly patched: Patched;
}

/** In earlier versions the data-flow optimiser drops a named wire, or swaps it for an equal one. */
const FIRST_TO_KEEP_SIGNALS = 5.032;
/** Earlier versions may take an implication whose left side is false for a hit. */
const FIRST_TO_COVER_IMPLICATIONS = 5.052;
/** Verilator is through with less text so soon that a second core gains nothing. */
export const LARGE_SOURCE_BYTES = 100_000;

const waveFlagsOf = ({ waves }: BuildVariant) => (waves ? ['--trace-fst', '--trace-structs'] : []);

function translationFlags({ target, request }: VerilatorRunner): string[] {
  const isOld = releaseOf(target.verilator.version) < FIRST_TO_KEEP_SIGNALS;
  const keeping = isOld && request.signals ? ['-fno-dfg'] : [];
  return [...VERILATOR_FLAGS, ...target.verilatorFlags, ...keeping];
}

function listedFiles(makefile: string, variable: string): string[] {
  const lists = makefile.matchAll(new RegExp(`^VM_(?:${variable}) \\+=((?:.*\\\\\\n)*)`, 'gm'));
  return [...lists].flatMap((list) => list[1].match(/\w+/g) ?? []).map((name) => `${name}.cpp`);
}

/** Verilator at work on one design, in one folder. */
class Translation {
  constructor(
    private readonly runner: VerilatorRunner,
    private readonly design: Elaboration,
  ) {}

  read(name: string): string {
    return readFileSync(join(this.runner.folder, name), 'utf8');
  }

  /** The design's ports and named signals, sorted by name. All later runs have their taps. */
  async declarations(): Promise<Declaration[]> {
    const { top, signals = [], pullUps = [] } = this.runner.request;
    const { ports } = this.design;
    const inouts = ports.filter(isTapped).map(({ port }) => port.name);
    const stranger = pullUps.find((name) => !inouts.includes(name));
    if (stranger !== undefined) {
      throw new CompileError(`${top} has no inout port "${stranger}" to pull up`);
    }
    const all = [...ports, ...(await this.design.signals(signals))].sort(byName);
    if (all.some(isTapped)) {
      this.runner.addFile(`${TAPS}.vlt`, tapsConfiguration(all));
      this.design.addVerilog(`${TAPS}.sv`, tapsSource(this.design.topPath, all, pullUps));
    }
    return all;
  }

  async translate(flags: readonly string[], output: string): Promise<VerilatorOutput> {
    await this.design.run([...translationFlags(this.runner), ...flags], output);
    return new VerilatorOutput(join(this.runner.folder, output), this.runner.request.top);
  }

  async coverStatements(): Promise<CoverStatement[]> {
    if (!mayHaveCovers(this.runner.sources)) return [];
    return coverStatements(await this.design.run([...FRONT_END_FLAGS, '-E'], 'tree'));
  }

  async translateWithCoverage(
    flags: readonly string[],
    options: CoverageOptions,
    covers: readonly CoverStatement[],
  ) {
    const { aliases, folder, request, target } = this.runner;
    // Verilator only lists the toggles. Its own counters take a random start value for a toggle.
    const toggles = await this.translate(['--coverage-toggle'], 'toggles');
    writeFileSync(join(folder, 'public.vlt'), publicSignals(toggles.points(), options));
    const counting = ['--coverage-line', '--coverage-user', 'public.vlt'];
    const model = await this.translate([...flags, ...counting], '.');
    const sourceDir = sourceDirOf(request);
    const isOld = releaseOf(target.verilator.version) < FIRST_TO_COVER_IMPLICATIONS;
    const miscounted = covers.filter(({ hasImplication }) => isOld && hasImplication);
    const isDeclaration = declarationTest();
    const points = [...model.points(), ...toggles.points(model)].flatMap((point) => {
      const path = aliases.restore(point.file);
      if (point.kind === 'line' && isDeclaration(path, point.line)) return [];
      const isMiscounted = point.kind === 'user' && miscounted.some((cover) => holds(cover, point));
      return { ...point, file: relative(sourceDir, path), isMiscounted };
    });
    return { model, coverage: planCoverage(request.top, points, model, options) };
  }

  /** The design's files that the last run has read. */
  inputs(): string[] {
    const paths = this.runner.filesRead().map((name) => this.runner.aliases.restore(name));
    if (paths.length > 0) return paths;
    // Without them, the cache would miss the edit of an included file.
    const { version } = this.runner.target.verilator;
    throw new CompileError(`canbench cannot read the list of sources of ${version}`);
  }
}

/** Translates the design into C++ in `folder`. */
export async function verilate(
  target: Translator,
  request: Request,
  variant: BuildVariant,
  folder: string,
): Promise<Verilated> {
  const runner = new VerilatorRunner(target, request, folder);
  const job = () => elaborateAndTranslate(runner, variant);
  const bytes = runner.sources.reduce((sum, path) => sum + statSync(path).size, 0);
  if (bytes < LARGE_SOURCE_BYTES || request.signals || variant.coverage) return job();
  // For most other designs the elaboration adds nothing to the translation, so both run at once.
  return runner.withEarlyRun([...translationFlags(runner), ...waveFlagsOf(variant)], job);
}

async function elaborateAndTranslate(
  runner: VerilatorRunner,
  variant: BuildVariant,
): Promise<Verilated> {
  const design = await Elaboration.of(runner);
  const tree = design.netlist.root;
  const translation = new Translation(runner, design);
  const declarations = await translation.declarations();
  const warnings = await design.warnings();
  const waveFlags = waveFlagsOf(variant);
  const covers = await translation.coverStatements();
  // Verilator drops a cover that it does not count, with its action, which would change the history.
  const hasActions = covers.some(({ hasAction }) => hasAction);
  const plainFlags = [...waveFlags, ...(hasActions ? ['--coverage-user'] : [])];
  const { model, coverage } = variant.coverage
    ? await translation.translateWithCoverage(waveFlags, variant.coverage, covers)
    : { model: await translation.translate(plainFlags, '.'), coverage: undefined };
  const variables = declarations.some(isTapped) ? model.variables() : new Map();
  const hasCounters = hasActions || coverage !== undefined;

  const makefile = translation.read('Vtop_classes.mk');
  const header = translation.read('Vtop.h');
  checkPorts(header, design.ports, design.numberless);
  const fast = listedFiles(makefile, 'CLASSES_FAST|SUPPORT_FAST');
  const hasDelays = /^VM_TIMING = 1/m.test(makefile);
  const needsEveryEdge = hasDelays || variant.waves || coverage !== undefined;
  const clocks = declarations
    .filter(({ port }) => port.direction === 'input' && port.width === 1 && !needsEveryEdge)
    .map((declaration) => memberIn(header, declaration));
  const ports = design.portsOf(declarations);
  const patched = await patchOutput({ runner, tree, hasWaves: variant.waves, hasCounters, clocks });
  const { seenLevels } = patched;
  const { top } = runner.request;
  return {
    ports,
    omittedPorts: design.omittedPorts,
    warnings,
    factory: modelFactory({ top, declarations, variables, seenLevels, hasDelays, header }),
    fast,
    slow: listedFiles(makefile, 'CLASSES_SLOW|SUPPORT_SLOW'),
    runtime: listedFiles(makefile, 'GLOBAL_FAST|GLOBAL_SLOW'),
    // Delays are coroutines.
    cxxFlags: hasDelays ? ['-std=gnu++20'] : [],
    inputs: translation.inputs(),
    coverage,
    patched,
  };
}

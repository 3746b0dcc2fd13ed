// In AVA's worker: gives each design and simulation what the run asks for, and reports on them.
import { readFileSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { isUsageError } from '../../base/usage-error.js';
import { hashOf } from '../../compile/cache/cache.js';
import { handOver, unlessHandedOver } from '../../compile/cache/handover.js';
import type { CompileError, CompileOptions, compile } from '../../compile/index.js';
import { referencedFiles } from '../../compile/referenced-files.js';
import { type Request, resolveRequest } from '../../compile/request.js';
import { coverageSampleOf } from '../../coverage/covergroup/collector.js';
import type { CoverageItem, CoverageSample } from '../../coverage/index.js';
import { parameterList } from '../../results/results.js';
import type { Bench, Design, SimulateOptions, Simulation, simulate } from '../../sim/index.js';
import { fileStem } from '../environment.js';
import { designKey, simulateMutant } from '../simulate-mutant.js';
import type { Supervisor } from '../supervisor.js';
import type { DesignSeen, Observation, RunRequest, SimulationSeen } from './messages.js';
import { plainSignals, recordPorts } from './port-history.js';
import { hashesOf } from './source-files.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const INLINE_C = /\$c\d*\s*\(|`systemc_/;
/** By the hash of a file. */
const inlinesC = new Map<string, boolean>();

function hasC({ c, verilatorArgs = [] }: Request, files: DesignSeen['files']): boolean {
  if (c || verilatorArgs.some((word) => /LDFLAGS|\.(c|cc|cpp|cxx|a|o|so)$/.test(word))) return true;
  return files.some(([path, hash]) => {
    if (!inlinesC.has(hash)) inlinesC.set(hash, INLINE_C.test(readFileSync(path, 'latin1')));
    return inlinesC.get(hash);
  });
}

export class TestSupervisor implements Supervisor {
  private readonly requests = new WeakMap<object, Request>();
  private readonly itemLists = new WeakMap<object, number>();
  private itemListCount = 0;
  /** Each running simulation, with its time when `hasAdvanced` last looked. */
  private readonly running = new Map<Simulation, number>();
  private readonly waveFiles = new Set<string>();
  /** The top of a design that has C code. */
  private withC: string | undefined;
  private busy = 0;
  private testsBegun = 0;
  private title = '';
  private phase: 'before' | 'test' | 'after' = 'before';
  private simulationsBegun = 0;

  constructor(
    private readonly run: RunRequest,
    private readonly report: (observation: Observation) => void,
  ) {}

  /** What a hook simulates counts for the test that it comes before or after. */
  begin(phase: TestSupervisor['phase'], title: string): void {
    [this.phase, this.title, this.simulationsBegun] = [phase, title, 0];
    if (phase === 'test') this.testsBegun++;
  }

  /** Since the last call: a simulation's time has gone on, or else a build is running. */
  hasAdvanced(): boolean {
    if (this.running.size === 0) return this.busy > 0;
    const advanced = [...this.running].filter(([sim, time]) => sim.now !== time);
    for (const [sim] of advanced) this.running.set(sim, sim.now);
    return advanced.length > 0;
  }

  /** What the run has left in the process, which a later run could notice. */
  remains(): string | undefined {
    if (this.busy > 0) return 'it leaves a simulation running';
    return this.withC && `the C code of ${this.withC} may keep values`;
  }

  async whileBusy<T>(work: () => Promise<T>): Promise<T> {
    this.busy++;
    try {
      return await work();
    } finally {
      this.busy--;
    }
  }

  nextWaves(): string | undefined {
    const { waves, files, seed, folder } = this.run;
    if (waves === undefined) return undefined;
    const origin = [
      relative(folder, resolve(this.run.ava.root, files[0] ?? '')),
      parameterList(this.run),
    ];
    const stem = `${fileStem(this.title, origin.join())}-${seed}`;
    let name = `${stem}.fst`;
    for (let count = 2; this.waveFiles.has(name); count++) name = `${stem}-${count}.fst`;
    this.waveFiles.add(name);
    return join(waves, name);
  }

  compile<Ports>(options: CompileOptions, plain: typeof compile): Promise<Design<Ports>> {
    return this.whileBusy(async () => {
      const { parameters } = this.run;
      const optionsWith = (names: readonly string[]): CompileOptions => ({
        ...options,
        ...this.variantFor(options),
        parameters: {
          ...options.parameters,
          ...Object.fromEntries(names.map((name) => [name, parameters[name]])),
        },
        onProgress: (message) => {
          this.report({ type: 'step', message });
          options.onProgress?.(message);
        },
      });
      // An edit during the build must not pass for what was built.
      const listed = resolveRequest(optionsWith([]));
      const files = hashesOf([...listed.files, ...referencedFiles(listed)]);
      const taken = await this.namesTaken(optionsWith, plain);
      const design = await plain<Ports>(optionsWith(taken));
      const request = resolveRequest(optionsWith(taken));
      this.requests.set(design, request);
      if (hasC(request, files)) this.withC = request.top;
      const { sourceHash, sourceDir } = design;
      this.report({ type: 'design', request, files, sourceHash, sourceDir, taken });
      this.report({ type: 'builds', builds: handOver() });
      return design;
    });
  }

  async simulate<Ports, Result>(
    design: Design<Ports>,
    options: SimulateOptions,
    body: (bench: Bench<Ports>) => Promise<Result>,
    plain: typeof simulate,
  ): Promise<Result> {
    const { mutant, portsBefore = {} } = this.run;
    const request = this.requests.get(design);
    const index = this.phase === 'test' ? this.simulationsBegun++ : undefined;
    const place = Object.hasOwn(portsBefore, this.title) ? portsBefore[this.title] : undefined;
    const isReplaced = mutant && request && designKey(request) === mutant.design;
    const isOurs = options.waves !== undefined && this.waveFiles.has(basename(options.waves));
    const seen: Writable<SimulationSeen> = {
      type: 'simulation',
      test: this.phase === 'before' ? this.testsBegun : this.testsBegun - 1,
      index,
      request,
      time: 0,
      state: '',
      isMutated: false,
      waves: isOurs ? basename(options.waves as string) : undefined,
      samples: [],
      exclusions: {},
    };
    const observed = (bench: Bench<Ports>): Promise<Result> => {
      const { sim, dut } = bench;
      const history =
        place && place.simulation === index && recordPorts(bench, design.ports, place.time);
      seen.isMutated = Boolean(isReplaced);
      this.running.set(sim, -1);
      sim.onEnd(() => {
        this.running.delete(sim);
        const values = plainSignals(dut, design.ports).map(({ value }) => `${value}`);
        seen.time = sim.now;
        seen.state = hashOf([design.top, sim.random.seed, sim.now, values]);
        if (history) seen.ports = history();
      });
      return body(bench);
    };
    const given = { ...options, ...this.listenersFor(design, options, seen) };
    try {
      return await this.whileBusy(() =>
        isReplaced
          ? simulateMutant(mutant, request, design, given, observed)
          : plain(design, given, observed),
      );
    } catch (error) {
      // A netlist that cannot be built has found no fault, whatever the test makes of the error.
      if (isReplaced && isUsageError(error))
        this.report({ type: 'refusal', message: error.message });
      throw error;
    } finally {
      if (seen.state) this.report(seen);
    }
  }

  private variantFor({ coverage, waves }: CompileOptions): Partial<CompileOptions> {
    const { run } = this;
    const own = typeof coverage === 'object' ? coverage : {};
    const added = run.stateMachines
      .filter(
        (a) => !own.stateMachines?.some((b) => a.module === b.module && a.register === b.register),
      )
      .map((machine) => ({ ...machine, ifPresent: true }));
    const stateMachines = [...(own.stateMachines ?? []), ...added];
    return {
      waves: waves || run.waves !== undefined,
      coverage: !run.coverage ? coverage : added.length > 0 ? { ...own, stateMachines } : own,
    };
  }

  /** A parameter set may be meant for another of the project's designs. */
  private async namesTaken(
    optionsWith: (names: readonly string[]) => CompileOptions,
    plain: typeof compile,
  ): Promise<string[]> {
    const names = Object.keys(this.run.parameters);
    if (names.length === 0) return names;
    return unlessHandedOver(['parameters', resolveRequest(optionsWith(names))], async () => {
      try {
        await plain(optionsWith(names));
        return names;
      } catch (error) {
        const { unknownParameters } = error as CompileError;
        if (!unknownParameters) throw error;
        return names.filter((name) => !unknownParameters.includes(name));
      }
    });
  }

  private listenersFor(
    { sourceDir }: Design<unknown>,
    options: SimulateOptions,
    seen: Writable<SimulationSeen>,
  ): SimulateOptions {
    const onFailure: SimulateOptions['onFailure'] = (error, time) => {
      seen.failure = { name: error.name, message: error.message };
      options.onFailure?.(error, time);
    };
    if (!this.run.coverage) return { onFailure };
    const add = (sample: CoverageSample): void => {
      const items = this.itemList(sample.items, sourceDir);
      seen.samples = [...seen.samples, { items, counts: sample.counts }];
    };
    return {
      onFailure,
      onCoverage(sample) {
        add(sample);
        options.onCoverage?.(sample);
      },
      onCovergroups(groups) {
        if (groups.length > 0) add(coverageSampleOf(groups));
        seen.exclusions = Object.fromEntries(
          groups.map(({ group }) => [group.name, group.exclusions]),
        );
        options.onCovergroups?.(groups);
      },
    };
  }

  /** A list is long and is shared by a design's simulations, so it is reported once. */
  private itemList(items: readonly CoverageItem[], sourceDir: string): number {
    const known = this.itemLists.get(items);
    if (known !== undefined) return known;
    const id = this.itemListCount++;
    const moved = (file: string): string => relative(this.run.folder, resolve(sourceDir, file));
    this.itemLists.set(items, id);
    this.report({
      type: 'items',
      id,
      items: items.map((item) => (item.file ? { ...item, file: moved(item.file) } : item)),
    });
    return id;
  }
}

// Makes a `Project` of a folder of AVA tests.

import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { decodeText } from '../../base/decode.js';
import { groupBy } from '../../base/group-by.js';
import { inScratchFolder } from '../../base/scratch-folder.js';
import { UsageError } from '../../base/usage-error.js';
import { hashOf } from '../../compile/cache/cache.js';
import type { Handover } from '../../compile/cache/handover.js';
import { checkExists } from '../../compile/file-list.js';
import type { StateMachine } from '../../compile/index.js';
import type { TestClaim } from '../../results/project-record.js';
import { type ParameterSet, parameterList } from '../../results/results.js';
import type { Project, TestRun } from '../project.js';
import type { ProjectConfig } from '../project-config.js';
import { matching } from '../testplan/names.js';
import { type AvaCommand, findAvaCommand } from './ava-command.js';
import AVA_JOBS, { type AvaJob, findingsOf, type JobSettings, replayCommand } from './jobs.js';
import { type ListedFile, type Listing, listTests } from './list-tests.js';
import type { DesignSeen, RunRequest } from './messages.js';
import { projectFolder, readConfig } from './read-config.js';
import { reportedProject } from './reported-project.js';
import { observationsOf, type RunControl, runAva } from './run-ava.js';
import { hashOfVerilog, testCodeIn } from './source-files.js';

export interface AvaProjectOptions extends RunControl {
  /** The project's folder, or one inside it. */
  readonly start: string;
  /** Files, folders and globs that choose among the test files. */
  readonly files?: readonly string[];
  /** Patterns of the tests that will run. */
  readonly test?: readonly string[];
  /** The path of AVA's configuration. */
  readonly config?: string;
  readonly param?: ParameterSet;
  readonly matrix?: boolean;
  readonly seed?: number;
  readonly seeds?: number;
  /** Starts AVA anew for each run. */
  readonly isolate?: boolean;
  readonly coverage?: boolean;
  readonly waves?: boolean;
  readonly rerun?: boolean;
}

export interface AvaProject extends Project<AvaJob> {
  readonly config: ProjectConfig;
}

const nameOf = (file: string, title: string): string => `${file} › ${title}`;
const setKey = (parameters: ParameterSet): string => parameterList({ parameters }).join(' ');

/** The tests import the project's own canbench, which need not be the one that runs the command. */
function observerOf(root: string): string {
  let entry: string;
  try {
    entry = createRequire(join(root, 'package.json')).resolve('canbench');
  } catch {
    throw new UsageError(`canbench is not installed in ${root}. Run: npm install`);
  }
  const observer = join(dirname(entry), 'project/ava/observer.js');
  if (existsSync(observer)) return observer;
  throw new UsageError(
    `The canbench that is installed in ${root} is too old. Install this one there`,
  );
}

/** A shared AVA loads its configuration only once. */
function readsSeed({ config }: AvaCommand): boolean {
  return config !== undefined && /\bSEED\b/.test(readFileSync(config, 'latin1'));
}

/** Loads the files once for each parameter set, and remembers what that has built. */
class Loader {
  builds: Handover = {};

  constructor(
    private readonly common: Pick<JobSettings, 'ava' | 'observer' | 'folder' | 'stateMachines'>,
    private readonly options: AvaProjectOptions,
  ) {}

  /** `files` are from the project's folder; without them, it loads all. */
  async list(parameters: ParameterSet, isPlain: boolean, files?: string[]): Promise<Listing> {
    const listing = await inScratchFolder((scratch) =>
      listTests(this.request(parameters, isPlain ? undefined : scratch, files), this.options),
    );
    this.builds = listing.builds;
    return listing;
  }

  /** A design that is compiled inside a test shows only when that runs. */
  async designsInTests(parameters: ParameterSet, files: string[]): Promise<DesignSeen[]> {
    const run = await inScratchFolder((scratch) =>
      runAva(this.request(parameters, scratch, files), this.options),
    );
    return observationsOf(run, 'design');
  }

  private request(parameters: ParameterSet, scratch?: string, files?: string[]): RunRequest {
    const { common, options, builds } = this;
    const { ava, folder } = common;
    const paths = files ?? (folder === ava.root ? [] : ['.']);
    return {
      ...{ ...common, parameters, builds },
      files: paths.map((path) => `./${relative(ava.root, resolve(folder, path))}`),
      seed: options.seed ?? 1,
      coverage: scratch !== undefined && Boolean(options.coverage),
      waves: options.waves ? scratch : undefined,
    };
  }
}

/** From the project's folder. A replay command names its file that way, wherever it is typed. */
function patternsFrom(folder: string, { files = [] }: AvaProjectOptions): string[] {
  return files.map((file) => {
    const isOfProject = !existsSync(file) && existsSync(resolve(folder, file));
    const path = resolve(isOfProject ? folder : '', file);
    return relative(folder, existsSync(path) ? realpathSync(path) : path);
  });
}

function fitsFile(pattern: string, file: string): boolean {
  if (pattern === '' || file === pattern || file.startsWith(`${pattern}/`)) return true;
  return picomatch.isMatch(file, pattern);
}

function declaresModule({ files }: DesignSeen, name: string): boolean {
  const declaration = new RegExp(`module\\s+(\\w+\\s+)?${name.replaceAll('$', '\\$')}(?![\\w$])`);
  return files.some(([path]) => declaration.test(decodeText(readFileSync(path))));
}

/** A design passes over what is meant for another, so a misspelt name would go unnoticed. */
function unusedSetting(
  designs: readonly DesignSeen[],
  parameters: ParameterSet,
  machines: readonly StateMachine[],
): string | undefined {
  const name = Object.keys(parameters).find((n) => !designs.some(({ taken }) => taken.includes(n)));
  const machine = machines.find(({ module }) => !designs.some((d) => declaresModule(d, module)));
  const missing = name ? `the parameter ${name}` : machine && `the module ${machine.module}`;
  const tops = [...new Set(designs.map(({ request }) => request.top))].sort().join(', ');
  return missing && `No design has ${missing}. The tests compile: ${tops || 'none'}`;
}

function claimsOf(files: readonly ListedFile[]): TestClaim[] {
  const claims = files.flatMap(({ file, tests, problem }): TestClaim[] =>
    // A file that is not run and does not load still stands in the way of sign-off.
    problem && tests.length === 0
      ? [{ name: nameOf(file, 'its tests'), claim: '', remark: 'it does not load' }]
      : tests.map(({ title, mark }) => ({ name: nameOf(file, title), claim: '', remark: mark })),
  );
  return [...new Map(claims.map((claim) => [claim.name, claim])).values()];
}

function jobsOf(
  runs: readonly TestRun[],
  listings: ReadonlyMap<string, readonly ListedFile[]>,
  settings: JobSettings,
): AvaJob[] {
  const places = new Map(
    [...listings.values()]
      .flat()
      .flatMap(({ file, tests }) =>
        tests.map(({ title }) => [nameOf(file, title), { file, title }]),
      ),
  );
  const placed = runs.flatMap((run) => {
    const place = places.get(run.name);
    return place ? [{ ...run, ...place, settings }] : [];
  });
  return [...groupBy(placed, AVA_JOBS.batchOf).values()].flatMap((batch) => {
    const [{ file, parameters }] = batch;
    const { tests = [], declared = 0 } =
      listings.get(setKey(parameters))?.find((listed) => listed.file === file) ?? {};
    const marks = new Map(tests.map(({ title, mark }) => [title, mark]));
    const chosen = batch.map(({ title }) => title).filter((title) => marks.has(title));
    const titles = chosen.length < marks.size ? chosen : undefined;
    return batch.map((job) => {
      const mark = marks.has(job.title) ? marks.get(job.title) : 'only other parameters declare it';
      return { ...job, titles, declared, skipReason: mark === 'test.failing' ? undefined : mark };
    });
  });
}

/** Loads all test files, since the report must know of the tests that were left out. */
export async function openAvaProject(options: AvaProjectOptions): Promise<AvaProject> {
  checkExists(options.start, 'folder');
  const folder = projectFolder(realpathSync(options.start));
  const ava = findAvaCommand(folder, options.config);
  const config = await readConfig(folder);
  const { stateMachines = [], parameterSets = [{}] } = config;
  if (options.matrix && !config.parameterSets) {
    throw new UsageError('--matrix needs `parameterSets` in canbench.config.ts');
  }
  const common = { ava, observer: observerOf(ava.root), folder, stateMachines };
  const testCode = testCodeIn(folder);
  const testsHash = hashOf(testCode);
  const loader = new Loader(common, options);

  const patterns = patternsFrom(folder, options);
  const isChosen = (file: string): boolean =>
    patterns.length === 0 || patterns.some((pattern) => fitsFile(pattern, file));
  const fits = (name: string, pattern: string): boolean => matching(pattern, [name]).length > 0;
  const willRun = ({ file, tests }: ListedFile): boolean =>
    isChosen(file) &&
    tests.some(({ title }) => options.test?.some((p) => fits(nameOf(file, title), p)) ?? true);
  // Waves and coverage are builds of their own, which only the chosen files need.
  const isPartial = patterns.length > 0 || options.test !== undefined;

  const listings = new Map<string, ListedFile[]>();
  const designs: DesignSeen[] = [];
  for (const parameters of options.matrix ? parameterSets : [options.param ?? {}]) {
    const listing = await loader.list(parameters, isPartial);
    // As with AVA itself, a file that is named need not be among those of its configuration.
    const others = patterns.filter(
      (path) =>
        statSync(resolve(folder, path), { throwIfNoEntry: false })?.isFile() &&
        !listing.files.some(({ file }) => file === path),
    );
    const named = others.length > 0 ? await loader.list(parameters, true, others) : undefined;
    const files = [...listing.files, ...(named?.files ?? [])];
    const seen = [...listing.designs, ...(named?.designs ?? [])];

    const unfit = patterns.find((pattern) => !files.some(({ file }) => fitsFile(pattern, file)));
    if (unfit !== undefined) throw new UsageError(`AVA finds no test file in ${unfit}`);
    if (files.length === 0) throw new UsageError(`AVA finds no test files in ${folder}`);
    const problem = files.find(({ file, problem }) => problem && isChosen(file))?.problem;
    const set = setKey(parameters);
    if (problem) throw new UsageError(set ? `With ${set}, ${problem}` : problem);

    const running = files.filter(willRun).map(({ file }) => file);
    if (running.length > 0) {
      const machines = options.coverage && !isPartial ? stateMachines : [];
      if (unusedSetting(seen, parameters, machines)) {
        const all = [...seen, ...(await loader.designsInTests(parameters, running))];
        const unused = unusedSetting(all, parameters, machines);
        if (unused) throw new UsageError(unused);
      }
      if (isPartial && (options.coverage || options.waves)) {
        const broken = (await loader.list(parameters, false, running)).files.find((f) => f.problem);
        if (broken) throw new UsageError(broken.problem);
      }
    }
    listings.set(set, files);
    designs.push(...seen);
  }

  const verilogHash = hashOfVerilog(folder);
  const hashes = [...new Set(designs.map(({ sourceHash }) => sourceHash))].sort();
  const sourceHash = hashes.length > 0 ? hashOf(hashes) : verilogHash;
  const settings: JobSettings = {
    ...{ ...common, sourceHash, testsHash },
    hangTimeout: options.hangTimeout,
    rerun: options.rerun ?? false,
    sharesAva: (options.seeds ?? 1) > 1 && !options.isolate && !readsSeed(ava),
    replayArguments:
      options.config === undefined ? [] : ['--config', relative(folder, resolve(options.config))],
  };
  const files = [...listings.values()].flat();
  const found = findingsOf(folder, designs);
  const chosen = new Set(
    claimsOf(files.filter(({ file }) => isChosen(file))).map(({ name }) => name),
  );
  return {
    ...reportedProject(folder, config, claimsOf(files)),
    config,
    command: 'test',
    testNoun: 'test',
    parameters: options.param ?? {},
    sourceHash,
    findings: { ...found, files: { ...testCode, ...found.files } },
    settings: {
      'The hash of the RTL': hashOf([sourceHash, verilogHash]),
      'The hash of the tests': testsHash,
      'The parameters': [...listings.keys()].join('; '),
      'The state machines': stateMachines.length > 0 && hashOf(stateMachines),
      '--no-rerun': !options.rerun,
    },
    builds: loader.builds,
    kind: AVA_JOBS,
    jobsOf: (runs) => jobsOf(runs, listings, settings),
    replayOf: replayCommand,
    matches: (name, pattern) => chosen.has(name) && fits(name, pattern),
  };
}

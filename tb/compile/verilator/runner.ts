import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Cache } from '../cache/cache.js';
import type { Target } from '../cxx/target.js';
import { referencedFiles } from '../referenced-files.js';
import type { Request } from '../request.js';
import { type ToolResult, withCore } from '../toolchain/run-tool.js';
import { runVerilator } from '../toolchain/toolchain.js';
import { flagsOfRelease } from '../toolchain/verilator-versions.js';
import { explain } from './explain.js';
import { PathAliases } from './path-aliases.js';

export type Translator = Pick<Target, 'verilator' | 'verilatorFlags' | 'isPlain'>;

/** Recent releases put a hash before the path. */
const INPUT_LINE = /^S [^"]*(?:"\w*" +)?"(.*)"$/gm;
const VERILATORS_OWN = /\/(?:verilator_bin\w*|include\/verilated_std\w*\.\w+)$/;
const EARLY_FOLDER = 'early';

/** They follow ours, and so take precedence. */
export function userArguments({ libraryExtensions = [], verilatorArgs = [] }: Request): string[] {
  return [...libraryExtensions.map((extension) => `+libext+${extension}`), ...verilatorArgs];
}

/** Runs Verilator on one design, in one folder. */
export class VerilatorRunner {
  readonly aliases: PathAliases;
  /** What the last run printed. */
  warnings = '';
  /** The top module of the last run, which may be one of ours. */
  top: string;
  private settings: readonly string[];
  /** Files of ours that go with the design's. */
  private readonly extraFiles: string[] = [];
  private early?: { readonly args: readonly string[]; readonly result: Promise<ToolResult> };
  private knownSources?: readonly string[];

  constructor(
    readonly target: Translator,
    readonly request: Request,
    readonly folder: string,
  ) {
    this.aliases = new PathAliases(folder);
    this.top = request.top;
    this.settings = request.settings;
  }

  /** The listed files, and those that they may include or take modules from. */
  get sources(): readonly string[] {
    this.knownSources ??= [...this.request.files, ...referencedFiles(this.request)];
    return this.knownSources;
  }

  /**
   * Starts a translation beside `job`. A run of the job that has the very same arguments, and so no
   * wrapper or other file of ours, takes over its outcome.
   */
  async withEarlyRun<T>(flags: readonly string[], job: () => Promise<T>): Promise<T> {
    const args = this.argumentsFor(flags);
    const result = this.start(args, EARLY_FOLDER);
    this.early = { args, result };
    try {
      return await job();
    } finally {
      // The folder is removed next, so nothing may still be writing to it.
      await result;
    }
  }

  /** All later runs read it. */
  addFile(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
    if (!this.extraFiles.includes(name)) this.extraFiles.push(name);
  }

  /** Writes into the folder `output`, and gives the standard output. */
  run(
    flags: readonly string[],
    output: string,
    { top = this.request.top, settings = this.request.settings } = {},
  ): Promise<string> {
    this.top = top;
    this.settings = settings;
    return this.runAgain(flags, output);
  }

  /** The design's files that the translation into `folder` has read, as Verilator knows them. */
  filesRead(): string[] {
    const list = readFileSync(join(this.folder, 'Vtop__verFiles.dat'), 'utf8');
    const names = [...list.matchAll(INPUT_LINE)].map(([, name]) => name);
    return names.filter(
      (name) => isAbsolute(this.aliases.restore(name)) && !VERILATORS_OWN.test(name),
    );
  }

  /** With the top module and the settings of the last run. */
  async runAgain(
    flags: readonly string[],
    output: string,
    moreFiles: readonly string[] = [],
  ): Promise<string> {
    const { request, aliases } = this;
    const args = [...this.argumentsFor(flags), ...moreFiles];
    const result = (await this.takeEarlyRun(args, output)) ?? (await this.start(args, output));
    if (!result.ok) throw await explain(request.top, aliases.restore(result.errors), new Cache());
    this.warnings = result.errors;
    return result.stdout;
  }

  private async takeEarlyRun(args: readonly string[], output: string) {
    const { early, folder } = this;
    if (!early || !isDeepStrictEqual(early.args, args)) return undefined;
    this.early = undefined;
    const result = await early.result;
    for (const name of result.ok ? readdirSync(join(folder, EARLY_FOLDER)) : []) {
      renameSync(join(folder, EARLY_FOLDER, name), join(folder, output, name));
    }
    return result;
  }

  private start(args: readonly string[], output: string): Promise<ToolResult> {
    const all = ['--Mdir', output, ...args];
    return withCore(() => runVerilator(this.target.verilator, all, this.folder));
  }

  private argumentsFor(flags: readonly string[]): string[] {
    const { request, aliases, extraFiles, top, settings } = this;
    const { verilator, isPlain } = this.target;
    const lostFolders = request.files.filter((file) => aliases.leavesFolder(file)).map(dirname);
    return [
      ...flags,
      ...(isPlain ? [] : flagsOfRelease(verilator)),
      ...(request.ignoreDelays ? [] : ['--timing']),
      ...['--prefix', 'Vtop', '--top-module', top],
      ...settings,
      ...userArguments(request),
      ...[...request.includeDirs, ...lostFolders].map((path) => `-I${aliases.folder(path)}`),
      // A configuration only applies to the files after it.
      ...extraFiles.filter((name) => name.endsWith('.vlt')),
      ...request.files.map((path) => aliases.file(path)),
      ...extraFiles.filter((name) => !name.endsWith('.vlt')),
    ];
  }
}

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { UsageError } from '../../canfd/usage-error.js';
import { type CompileOptions, compile, typedModule } from '../../compile/index.js';
import { splitSetting } from '../options.js';
import { prepareFile } from '../output-path.js';
import { withProgress } from '../progress.js';

type Settings = NonNullable<CompileOptions['parameters']>;

interface BuildOptions {
  readonly top: string;
  readonly out: string;
  readonly param?: Settings;
  readonly define?: Settings;
  readonly include?: readonly string[];
  readonly signal?: readonly string[];
  readonly pullUp?: readonly string[];
  readonly ignoreDelays?: boolean;
}

function parameter(text: string, earlier: Settings = {}): Settings {
  const [name, value] = splitSetting(text);
  if (!/^-?\d+(\.\d+)?$/.test(value)) return { ...earlier, [name]: value };
  const isExact = value.includes('.') || Number.isSafeInteger(Number(value));
  return { ...earlier, [name]: isExact ? Number(value) : BigInt(value) };
}

function define(text: string, earlier: Settings = {}): Settings {
  const [name, value] = text.includes('=') ? splitSetting(text) : [text, true];
  return { ...earlier, [name]: value };
}

async function build(sources: string[], options: BuildOptions): Promise<void> {
  const { top, out, param: parameters, define: defines, include: includeDirs } = options;
  prepareFile(out);
  if (existsSync(out) && !/^(\/\/ Generated|$)/.test(readFileSync(out, 'utf8'))) {
    throw new UsageError(`${out} exists and is not a generated file; choose another --out`);
  }
  const { signal: signals, pullUp: pullUps, ignoreDelays } = options;
  const request = {
    sources,
    top,
    parameters,
    defines,
    includeDirs,
    signals,
    pullUps,
    ignoreDelays,
  };
  const design = await withProgress((progress) =>
    compile({ ...request, onProgress: (message) => progress.step(message) }),
  );
  writeFileSync(out, typedModule(design, request, { outFile: out }));
  console.error(`Wrote ${out}, with ${design.ports.length} ports`);
}

export function buildCommand(): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return new Command('build')
    .description('compile any design, and write a module that exports it with typed ports')
    .argument('<files...>', 'Verilog files and .f lists')
    .requiredOption('--top <name>', 'the top module')
    .requiredOption('--out <file>', 'the TypeScript module to write')
    .option('--param <name=value>', 'set a parameter; may be repeated', parameter)
    .option('--define <name[=value]>', 'define a macro; may be repeated', define)
    .option('--include <dir>', 'a folder of included files; may be repeated', collect)
    .option('--signal <path>', 'an internal signal or memory for dut; may be repeated', collect)
    .option('--pull-up <port>', 'an inout port that floats to 1; may be repeated', collect)
    .option('--ignore-delays', 'treat every # delay as absent')
    .action(build);
}

import { Command, InvalidArgumentError } from 'commander';
import { parameterValue } from '../../compile/parameter-value.js';
import { basedNumber } from '../../compile/request.js';
import { openAvaProject } from '../../project/ava/open-project.js';
import type { ParameterSet } from '../../results/results.js';
import { runProject } from '../regression.js';
import { addRegressionOptions, type SuiteOptions } from '../suite.js';

interface TestOptions extends SuiteOptions {
  readonly param?: ParameterSet;
  readonly config?: string;
  readonly isolate?: boolean;
}

/** Results store numbers and text, so the other values become based numbers. */
export function parameter(text: string, earlier: ParameterSet = {}): ParameterSet {
  const [, name, written] = /^([A-Za-z_][\w$]*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  const value = parameterValue(written);
  if (typeof value === 'boolean') return { ...earlier, [name]: `1'b${Number(value)}` };
  return { ...earlier, [name]: typeof value === 'bigint' ? basedNumber(value) : value };
}

function test(files: string[], options: TestOptions): Promise<void> {
  // Only a test in one of the files matches a pattern.
  return runProject({ ...options, test: options.test ?? ['*'] }, (context) =>
    openAvaProject({ ...options, ...context, files, start: '.' }),
  );
}

export function testCommand(): Command {
  const command = new Command('test')
    .description('run the AVA tests of your bench over seeds and parameter sets, with a report')
    .argument('[files...]', 'test files, folders or globs (default: all)')
    .option('--param <NAME=VALUE>', 'set a parameter of the design; may be repeated', parameter)
    .option('--config <file>', "AVA's configuration (default: the project's)")
    .option('--isolate', 'start AVA anew for each seed');
  addRegressionOptions(command, 'test').action(test);
  const rerun = command.options.find(({ long }) => long === '--no-rerun');
  if (rerun) rerun.description = 'do not run failed tests again, for their timing diagrams';
  return command;
}

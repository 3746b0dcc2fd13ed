import { type Command, Option } from 'commander';
import { UsageError } from '../base/usage-error.js';
import { collect, wholeNumber } from './options.js';

function slurmOnlyOptions(): Option[] {
  const counted = (flags: string, help: string, least: number, value: number): Option =>
    new Option(flags, help).argParser(wholeNumber(least, 100_000)).default(value);
  return [
    new Option('--partition <name>', 'the partition to submit to'),
    new Option('--account <name>', 'the account to charge'),
    new Option('--time <limit>', 'the time limit of each task, such as 2:00:00'),
    new Option('--mem <size>', 'the memory of each task, such as 1G'),
    new Option(
      '--sbatch-arg <argument>',
      'one more argument for sbatch; may be repeated',
    ).argParser(collect),
    counted('--tasks <n>', 'the most tasks to split the runs into', 1, 32),
    counted('--retries <n>', 'how often a run that gave no result is submitted again', 0, 2),
    counted('--file-wait <seconds>', 'how far the shared file system may lag', 0, 60),
  ];
}

export function addSlurmOptions(command: Command): Command {
  const runner = new Option('--runner <name>', 'run here, or as a job array of Slurm');
  command.addOption(runner.choices(['local', 'slurm']).default('local'));
  const options = slurmOnlyOptions();
  for (const option of options) command.addOption(option.helpGroup('With --runner slurm:'));
  return command.hook('preAction', () => {
    const given = options.find(
      (option) => command.getOptionValueSource(option.attributeName()) === 'cli',
    );
    if (given && command.opts().runner !== 'slurm') {
      throw new UsageError(`${given.long} needs --runner slurm`);
    }
  });
}

// Tests that need a Slurm. The test file that imports this gets a private one.
import test, { type ExecutionContext } from 'ava';
import { startCanbench } from './commands.js';
import { SlurmCluster, whyNoCluster } from './slurm-cluster.js';

export const SLURM = ['--runner', 'slurm'];
/** Each array then waits until the test releases it. */
export const HELD = [...SLURM, '--sbatch-arg=--hold'];

const obstacle = whyNoCluster();
let cluster: SlurmCluster | undefined;
test.after.always(() => cluster?.stop());

export function onCluster(
  title: string,
  body: (t: ExecutionContext, cluster: SlurmCluster) => Promise<void>,
): void {
  const declare = obstacle ? test.serial.skip : test.serial;
  declare(obstacle ? `${title} (skipped: ${obstacle})` : title, async (t) => {
    if (!cluster) {
      cluster = new SlurmCluster();
      await cluster.start();
    }
    await body(t, cluster);
  });
}

export function submit({ env }: SlurmCluster, ...args: (string | number)[]) {
  const command = startCanbench(args, env);
  /** The number of the nth array that it submits. */
  const array = (nth = 1): Promise<string> =>
    command.until(
      `array ${nth}`,
      () => [...command.output.stderr.matchAll(/^Slurm job (\d+): \d+ runs? in/gm)][nth - 1]?.[1],
    );
  return { ...command, array };
}

// Signals, to a regression and to its workers.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { resultsIn, textOf } from '../regress/testing/commands.js';
import { checkInterrupted, groupsGone, startEndless } from '../regress/testing/endless.js';

const FST_END_TIME = 17;

test.serial('a killed worker fails its run, with the command that replays it', async (t) => {
  const { workers, ended, out } = await startEndless('--backend', 'native');
  process.kill(workers[0], 'SIGKILL');
  const { status, stdout } = await ended;
  t.is(status, 1);
  t.regex(
    stdout,
    /was killed by SIGKILL\n.*\n.*verify --test random-traffic --seed 1 --frames 100000000 --backend native/,
  );
  t.like(resultsIn(out), { passed: 0, failed: 1, incomplete: undefined });
  t.notRegex(textOf(out, 'journal.jsonl'), /"position"/, '--resume tries it again');
});

test.serial(
  'Ctrl-C in a long run leaves whole waves, the log and an incomplete report',
  async (t) => {
    const { pid, ended, out, workers } = await startEndless('--waves');
    // The worker answers late, as it does while it writes a block of waves to a slow disk.
    process.kill(workers[0], 'SIGSTOP');
    process.kill(-pid, 'SIGINT');
    await setTimeout(1000);
    process.kill(workers[0], 'SIGCONT');
    checkInterrupted(t, await ended, out);
    t.true(groupsGone(workers));
    t.regex(textOf(out, 'bus.log'), /can0/);
    // Only on closing does the writer put the end time into the header, and move the hierarchy in.
    const waves = join(out, 'waves/random-traffic-1.fst');
    t.true(readFileSync(waves).readBigUInt64BE(FST_END_TIME) > 0 && !existsSync(`${waves}.hier`));
  },
);

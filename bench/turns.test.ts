import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import { ProgramError, resultOf } from './program.js';
import { timeInTurns } from './suspended.js';
import { inTurns, type Pass } from './turns.js';

function player(name: string, turns: number, log: string[]) {
  return async (pass: Pass) => {
    log.push(name);
    for (let turn = 1; turn < turns; turn++) {
      await pass();
      await setImmediate();
      log.push(name);
    }
  };
}

test('players go in a circle, which closes when one has ended', async (t) => {
  const log: string[] = [];
  await inTurns([player('a', 3, log), player('b', 1, log), player('c', 5, log)]);
  t.is(log.join(''), 'abcacaccc');
});

test('a failure is passed on once the others have ended', async (t) => {
  const log: string[] = [];
  const game = inTurns([() => Promise.reject(new Error('lost')), player('b', 3, log)]);
  await t.throwsAsync(game, { message: 'lost' });
  t.is(log.join(''), 'bbb');
});

test('a program passes before each slice of its work', async (t) => {
  const slices = `
    const { Stopwatch } = await import('./dist/bench/canbench/stopwatch.js');
    const watch = new Stopwatch();
    let checksum = 0;
    while (checksum < 3) await watch.time(async () => checksum++);
    console.log(JSON.stringify({ checksum }));`;
  const program = { command: process.execPath, args: ['--input-type=module', '-e', slices] };
  let passes = 0;
  t.like(await resultOf(program, async () => void passes++), { checksum: 3 });
  t.is(passes, 3);
  t.like(await resultOf(program), { checksum: 3 });
});

test('a command is suspended for the turns of the others, and its failure shows', async (t) => {
  const twoTurns = (status: number) => ({
    command: 'sh',
    args: [
      '-c',
      `trap 'kill -STOP $$; n=$n.' TSTP; until [ "$n" = .. ]; do sleep 0.01; done; exit ${status}`,
    ],
  });
  let passes = 0;
  await timeInTurns(twoTurns(0), 300, async () => void passes++);
  t.true(passes >= 2);
  const failing = timeInTurns(twoTurns(3), 300, async () => {});
  await t.throwsAsync(failing, { instanceOf: ProgramError, message: /ended with 3/ });
});

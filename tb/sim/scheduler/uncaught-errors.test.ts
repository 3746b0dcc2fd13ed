import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { combine, Event, first, ns } from '../index.js';
import { withProbe } from '../testing/probe.js';
import { isPlanted, nodesOf, TreeRun, trees } from '../testing/task-trees.js';

function wrong(): never {
  throw new Error('wrong');
}

/** Runs `body` and ten more cycles. `check(n)` is a helper that throws after n cycles. */
async function outcomeOf(body): Promise<string> {
  let outcome = 'passed';
  const onFailure = (error, time) => {
    outcome = `${time / 1000}: ${error.message}`;
  };
  await withProbe(
    async (bench) => {
      const check = async (cycles = 5) => {
        await bench.clock.cycles(cycles);
        wrong();
      };
      await body({ ...bench, check });
      await bench.clock.cycles(10);
    },
    { onFailure },
  ).catch(() => {});
  return outcome;
}

const ignore = () => {};

/** Each throws at 90 ns. */
const UNCAUGHT = {
  'a loser of first': ({ check, clock }) => first(check(), clock.cycles(2)),
  'a loser of Promise.race': ({ check, clock }) => Promise.race([check(), clock.cycles(2)]),
  'a late loser of Promise.any': ({ check, clock }) => Promise.any([check(), clock.cycles(2)]),
  'an early loser of Promise.any': ({ check, clock }) => Promise.any([check(), clock.cycles(7)]),
  'the second error in Promise.all': ({ check }) => Promise.all([check(1), check()]).catch(ignore),
  'the second error in combine': ({ check }) => combine(check(1), check()).catch(ignore),
  'one of two errors at one instant': ({ check }) => combine(check, check).catch(ignore),
  'a helper whose timeout was caught': ({ check, sim }) =>
    sim.withTimeout(check(), 1).catch(ignore),
  'a helper that nothing awaits': ({ check }) => void check(),
  'a task whose join lost': ({ check, sim, clock }) =>
    Promise.race([sim.spawn('checker', check).join(), clock.cycles(2)]),
  'a function that lets its rival win': ({ clock }) => {
    const done = new Event();
    return first(done.wait(), () => clock.cycles(5).then(() => wrong(done.set())));
  },
  'a task whose joiner is cancelled at that instant': async ({ check, sim, clock }) => {
    const checker = sim.spawn('checker', check);
    const joiner = sim.spawn('joiner', () => checker.join());
    await clock.cycles(5);
    joiner.cancel();
  },
  'the finally block of a task that cancels itself': ({ sim, clock }) => {
    const task = sim.spawn('self', async () => {
      try {
        await clock.cycles(5);
        task.cancel();
      } finally {
        wrong();
      }
    });
  },
  "an agent's error for a cancelled task": ({ sim }) => {
    const transfer = (_, reject) => sim.alarm(() => reject(new Error('wrong'))).set(ns(90));
    sim.spawn('driver', () => sim.wait('a transfer', transfer)).cancel();
  },
};

for (const [what, body] of Object.entries(UNCAUGHT)) {
  test(`${what} fails the run, with its time`, async (t) => {
    t.regex(await outcomeOf(body), /^90: task .*: wrong$/);
  });
}

test('the message names the task that threw, and when', async (t) => {
  t.is(
    await outcomeOf(UNCAUGHT['a task whose join lost']),
    '90: task "checker", at 90 ns, uncaught after a race or a cancel: wrong',
  );
});

const HARMLESS = {
  'a loser that is awaited afterwards': async ({ check, clock }) => {
    const kept = check();
    await Promise.race([kept, clock.cycles(2)]);
    await clock.cycles(6);
    await kept.catch(ignore);
  },
  'a loser that had a catch before': ({ check, clock }) => {
    const kept = check();
    kept.catch(ignore);
    return first(Promise.all([kept]), clock.cycles(2));
  },
  'a task that is joined again': async ({ check, sim, clock }) => {
    const task = sim.spawn('checker', check);
    await Promise.race([task.join(), clock.cycles(2)]);
    await clock.cycles(6);
    await task.join().catch(ignore);
  },
  'a loser that was rejected from the start, and caught': () => {
    const kept = Promise.reject(new Error('wrong'));
    return Promise.race([1, kept]).then(() => kept.catch(ignore));
  },
  'Promise.allSettled': ({ check }) => Promise.allSettled([check(1), check(2)]),
  'a caught AggregateError': ({ check }) => Promise.any([check(1), check(2)]).catch(ignore),
  'cancelling a task whose join lost': async ({ check, sim, clock }) => {
    const task = sim.spawn('checker', check);
    await Promise.race([task.join(), clock.cycles(2)]);
    task.cancel();
  },
  'aborting a loser': async () => {
    const controller = new AbortController();
    await Promise.race([sleep(1e5, 0, { signal: controller.signal }), 1]);
    controller.abort();
  },
  'two time limits that end at one instant': ({ sim, clock }) =>
    sim.withTimeout(() => sim.withTimeout(clock.cycles(9), 5), 5).catch(ignore),
  'a frozen promise': () => Promise.race([Object.freeze(Promise.resolve(1))]),
};

for (const [what, body] of Object.entries(HARMLESS)) {
  test(`${what} does not fail the run`, async (t) => t.is(await outcomeOf(body), 'passed'));
}

test('an error at the instant of the end counts, before or after the body has returned', async (t) => {
  for (const wait of [({ clock }) => clock.cycles(10), ({ sim }) => sim.timer(ns(100))]) {
    const outcome = await outcomeOf(({ sim, clock }) => {
      void Promise.race([1, wait({ sim, clock }).then(() => sim.settled().then(wrong))]);
    });
    t.regex(outcome, /^140: .*wrong$/);
  }
});

test('an async onEnd callback is waited for, and so is a task that one wakes', async (t) => {
  const ends = [
    ({ sim }) => sim.onEnd(async () => wrong()),
    ({ sim }) => sim.onEnd(() => readFile(import.meta.filename).then(wrong)),
    ({ sim }) => sim.onEnd(() => void Promise.resolve().then(wrong)),
    ({ sim }) => void sim.spawn('last', () => new Promise((end) => sim.onEnd(end)).then(wrong)),
  ];
  for (const end of ends) t.regex(await outcomeOf(end), /^140: .*wrong$/, `${end}`);
});

test('many caught errors do not hide one that is not', async (t) => {
  const outcome = await outcomeOf(async ({ check }) => {
    await Promise.race([1, check(0)]);
    for (let round = 0; round < 200; round++) await first(check(0)).catch(ignore);
  });
  t.regex(outcome, /^40: .*wrong$/);
});

test.serial('the combinators work as ever, and are native again after the run', async (t) => {
  const natives = () => [Promise.race, Promise.all, Promise.any];
  const before = natives();
  await withProbe(async ({ clock }) => {
    t.deepEqual(await Promise.all(new Set([1, clock.cycles(1).then(() => 2)])), [1, 2]);
    await t.throwsAsync(Promise.all(5 as never), { instanceOf: TypeError });
    await t.throwsAsync(Promise.any([]), { instanceOf: AggregateError });
    class Own extends Promise<number> {}
    t.true(Own.race([1]) instanceof Own);
  });
  t.true(natives().every((native, index) => native === before[index]));
});

test('a random tree of tasks and races fails exactly if its throw ran and was not caught', async (t) => {
  const seen = { quiet: 0, caught: 0, uncaught: 0 };
  const property = fc.asyncProperty(trees(3), fc.nat(), fc.nat(9), async (tree, place, tail) => {
    const nodes = nodesOf(tree);
    let program: TreeRun;
    const error = await withProbe(
      async ({ sim, clock }) => {
        program = new TreeRun(sim, clock, nodes[place % nodes.length]);
        await program.run(tree);
        await clock.cycles(tail);
      },
      { logLevel: 'silent' },
    ).catch((thrown) => thrown);
    const kind = program.hasCaught ? 'caught' : program.hasThrown ? 'uncaught' : 'quiet';
    seen[kind]++;
    return kind === 'uncaught' ? isPlanted(error) : error === undefined;
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.CANBENCH_TREES ?? 1000) });
  t.log(seen);
  t.true(Object.values(seen).every((count) => count >= 10));
});

test("under node:test, a simulation's rejection fails its own test alone", async (t) => {
  const script = join(import.meta.dirname, '../testing/concurrent-node-tests.ts');
  const args = ['--import=tsx', '--test-reporter=tap', script];
  const { stdout } = await promisify(execFile)(process.execPath, args).catch((error) => error);
  t.deepEqual(stdout.match(/(?<=^ +not ok \d+ - ).*/gm), ['rejects', 'throws in a real timer']);
  t.is(stdout.match(/^ +ok /gm).length, 4);
  t.notRegex(stdout, /asynchronous activity/);
});

import { readFile } from 'node:fs/promises';
import test from 'ava';
import { Clock, combine, first, InOrderScoreboard, KeyedScoreboard, ns, Queue } from '../index.js';
import { withProbe } from './testing/probe.js';

async function warningsOf(body, options = {}): Promise<string[]> {
  const warnings: string[] = [];
  await withProbe(body, { ...options, onLog: ({ message }) => warnings.push(message) });
  return warnings;
}

test('an unknown option is warned of, with the nearest that exists', async (t) => {
  const warnings = await warningsOf(
    async ({ dut, sim, clock }) => {
      Clock.start(dut.clk2, ns(10), { dutyCycle: 0.3, phase: 0 });
      await clock.reset(dut.rst_n, { activeLow: true, cycle: 2 });
      new Queue({ capacty: 1 });
      new InOrderScoreboard(sim, { equal: () => true, allowEmpty: true });
      new KeyedScoreboard(sim, { key: Number, allowEmpty: true, formatter: String });
    },
    { failOnFinnish: true, seed: 2 },
  );
  t.deepEqual(
    warnings.map((text) => text.replace(/ has no option (\S+) .* mean/, ' $1')),
    [
      'simulate "failOnFinnish", "failOnFinish"?',
      'a clock "dutyCycle", "duty"?',
      'clock.reset "cycle", "cycles"?',
      'a Queue "capacty", "capacity"?',
      'an InOrderScoreboard "equal", "equals"?',
      'a KeyedScoreboard "formatter", "format"?',
    ],
  );
});

test('to await a task is warned of once, and to return or race one is not', async (t) => {
  const warnings = await warningsOf(async ({ sim, clock }) => {
    const start = (name) => sim.spawn(name, () => clock.cycles(5));
    for (let round = 0; round < 2; round++) await start('awaited');
    await Promise.all([start('listed')]);
    const kept = start('kept');
    await (async () => kept)();
    await (async () => start('returned'))();
    await first(kept, clock.cycles(1));
    await kept.join();
  });
  t.deepEqual(warnings, [
    'await does not wait for task "awaited" to end; use task.join()',
    'Promise.all does not wait for task "listed" to end; use task.join()',
  ]);
});

test('a helper that was not awaited and still waits is warned of, with its place', async (t) => {
  const waits = {
    '9 cycles of clk': ({ clock }) => clock.cycles(9),
    'q to be 7': ({ dut }) => Promise.all([dut.q.until(7)]),
    'q to be 8': ({ dut }) => combine(dut.q.until(8)),
    'the reply': ({ dut, sim }) => sim.withTimeout(dut.q.until(7), ns(999), 'the reply'),
    '1 cycle of clk': async ({ clock }) => {
      for (;;) await clock.cycles(1);
    },
  };
  for (const [what, wait] of Object.entries(waits)) {
    for (const task of ['main', 'driver']) {
      const warnings = await warningsOf(async (bench) => {
        async function checkReply() {
          await wait(bench);
        }
        const forgetful = async () => {
          checkReply();
          await bench.clock.cycles(2);
        };
        await (task === 'main' ? forgetful() : bench.sim.spawn(task, forgetful).join());
      });
      t.is(warnings.length, 1, what);
      t.regex(warnings[0], RegExp(`^task "${task}" did not await a helper, .* waits for ${what}`));
      t.regex(warnings[0], / in checkReply \(.*warnings\.test\.ts:\d+:\d+\)\. Await it/);
    }
  }
});

test('tasks, kept triggers and the losers of races may wait at the end', async (t) => {
  const warnings = await warningsOf(async ({ dut, sim, clock }) => {
    const helper = async () => void (await clock.cycles(99));
    const inTask = (body) => sim.spawn('task', body).join();
    const monitor = sim.spawn('monitor', helper);
    await inTask(async () => void dut.q.valueChange());
    await inTask(() => Promise.race([clock.cycles(99), monitor.join(), clock.cycles(1)]));
    await inTask(() => Promise.race([helper(), clock.cycles(1)]));
    await inTask(() => first(helper(), clock.cycles(1)));
    await inTask(() => first(helper, monitor, clock.cycles(1)));
    await inTask(() => sim.withTimeout(helper(), 1).catch(() => {}));
    await inTask(() => sim.withTimeout(clock.cycles(99), 1).catch(() => {}));
  });
  t.deepEqual(warnings, []);
});

test('a body that waits for $finish passes, unless it then needs more time', async (t) => {
  const run = (after) =>
    warningsOf(
      async (bench) => {
        bench.dut.trouble.value = 5;
        await bench.sim.finished();
        await after(bench);
      },
      { failOnFinish: true },
    );
  const readsOn = async ({ dut, sim }) => {
    await sim.finished();
    await sim.settled();
    await readFile(import.meta.filename);
    t.deepEqual([sim.now, dut.trouble.value], [ns(50), 5]);
  };
  t.deepEqual(await run(readsOn), []);
  await t.throwsAsync(
    run(({ clock }) => clock.cycles(1)),
    { message: /\$finish at 50 ns, before/ },
  );
  await t.throwsAsync(
    withProbe(({ sim }) => sim.finished()),
    { message: /the RTL to call \$finish/ },
  );
});

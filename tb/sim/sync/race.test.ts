import test from 'ava';
import { onEachBackend } from '../../testing/backends.js';
import { combine, Event, first, Lock, ns, Queue, SimulationTimeout } from '../index.js';
import { probeOn, withProbe } from '../testing/probe.js';

for (const [backend, { withProbe }] of await onEachBackend(probeOn)) {
  test(`${backend}: first tells which trigger won, with its value`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      const change = await first(sim.timer(ns(11)), dut.count.valueChange());
      t.deepEqual([change, sim.now], [{ index: 1, value: 1 }, ns(50)]);
      const timer = await first(dut.clk2.risingEdge(), clock.cycles(1), sim.timer(ns(9)));
      t.deepEqual([timer.index, sim.now], [2, ns(59)]);
      t.is(sim.describeWaits().split('\n').length, 1);
      t.notRegex(sim.describeWaits(), /clk/);
    }));

  test(`${backend}: at one instant, the wait that was made first wins`, (t) =>
    withProbe(async ({ sim, clock }) => {
      t.is((await first(clock.cycles(1), sim.timer(ns(10)))).index, 0);
      t.is((await first(sim.timer(ns(10)), clock.cycles(1))).index, 0);
    }));

  test(`${backend}: combine waits for triggers, tasks and functions alike`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      const task = sim.spawn('slow', () => clock.cycles(3).then(() => 'task'));
      const results = await combine(task, dut.count.valueChange(), async () => {
        await sim.timer(ns(1));
        return sim.now;
      });
      t.deepEqual([results, sim.now], [['task', 1, ns(41)], ns(70)]);
      t.deepEqual(await combine(), []);
    }));

  test(`${backend}: a timeout cancels a function, and leaves a task running`, (t) =>
    withProbe(async ({ sim, clock }) => {
      const counts = [0, 0];
      const count = async (which: number) => {
        for (; ; counts[which]++) await clock.cycles(1);
      };
      const task = sim.spawn('counter', () => count(1));
      for (const entrant of [() => count(0), task]) {
        await t.throwsAsync(sim.withTimeout(entrant, ns(25)), { instanceOf: SimulationTimeout });
      }
      await sim.timer(ns(25));
      t.deepEqual([counts, task.done], [[2, 7], false]);
    }));
}

test('of entrants that are ready, the leftmost wins, and the others take nothing', (t) =>
  withProbe(async ({ dut }) => {
    const event = new Event<string>();
    event.set('set');
    for (const winner of ['queue', 'lock', 'event', 'level'] as const) {
      const [queue, other, lock] = [new Queue<string>(), new Queue<string>(), new Lock()];
      queue.tryPut('item');
      other.tryPut('item');
      const make = {
        queue: () => queue.get(),
        lock: () => lock.acquire(),
        event: () => event.wait(),
        level: () => dut.q.until(0),
      };
      const losers = Object.keys(make).filter((name) => name !== winner) as (typeof winner)[];
      const entrants = [winner, ...losers].map((name) => make[name]());
      t.is((await first(...entrants, other.get())).index, 0, winner);
      t.deepEqual(
        [queue.size, other.size, lock.isLocked],
        [winner === 'queue' ? 0 : 1, 1, winner === 'lock'],
      );
    }
  }));

test('of two queues that fill at one instant, only one is taken from', (t) =>
  withProbe(async ({ sim, clock }) => {
    const queues = [new Queue<number>(), new Queue<number>()];
    sim.spawn('producer', async () => {
      await clock.cycles(1);
      for (const [index, queue] of queues.entries()) queue.tryPut(index);
    });
    t.deepEqual(await first(queues[0].get(), queues[1].get()), { index: 0, value: 0 });
    t.deepEqual([queues[0].size, queues[1].size], [0, 1]);
  }));

test('a get that times out takes no later item', (t) =>
  withProbe(async ({ sim }) => {
    const queue = new Queue<number>();
    await t.throwsAsync(sim.withTimeout(queue.get(), ns(5)), { instanceOf: SimulationTimeout });
    await queue.put(7);
    t.is(await queue.get(), 7);
  }));

test('a function that loses is cancelled, also if it wakes at the same edge', (t) =>
  withProbe(async ({ clock }) => {
    let steps = 0;
    await first(clock.cycles(3), async () => {
      for (; ; steps++) await clock.cycles(1);
    });
    await clock.cycles(3);
    t.is(steps, 2);
  }));

test('a task that loses goes on, and its later error fails the run', async (t) => {
  const run = withProbe(async ({ sim, clock }) => {
    const task = sim.spawn('late', () => clock.cycles(2).then(() => Promise.reject('wrong')));
    t.is((await first(task, clock.cycles(1))).index, 1);
    await clock.cycles(5);
  });
  await t.throwsAsync(run, { message: 'task "late": wrong' });
});

test('an error ends first and combine, and cancels their other functions', (t) =>
  withProbe(async ({ sim, clock }) => {
    for (const race of [first, combine]) {
      const start = sim.now;
      const fails = () => clock.cycles(1).then(() => Promise.reject(new Error('no')));
      const survives = () => clock.cycles(2).then(() => t.fail());
      await t.throwsAsync(race(survives, fails), { message: 'no' });
      t.is(sim.now, start + ns(10));
      await clock.cycles(3);
    }
  }));

test('cancelling a task cancels the functions in its races, however deep', (t) =>
  withProbe(async ({ sim, clock }) => {
    const leaf = () => clock.cycles(2).then(() => t.fail());
    const task = sim.spawn('outer', () =>
      combine(leaf, () => sim.withTimeout(() => first(leaf), 1e6)),
    );
    await clock.cycles(1);
    t.regex(sim.describeWaits(), /task "outer\[1\]\[0\]\[0\]" waits for 2 cycles of clk/);
    task.cancel();
    await clock.cycles(3);
    t.notRegex(sim.describeWaits(), /outer/);
  }));

test('to await a trigger that has lost is an error, not a hang', (t) =>
  withProbe(async ({ sim, clock }) => {
    const late = clock.cycles(5);
    await first(late, sim.timer(1));
    await t.throwsAsync(late, { message: /dropped when it lost in first/ });
  }));

test('a signal forgets the edge waits that have lost', (t) =>
  withProbe(async ({ dut, clock }) => {
    for (let round = 0; round < 3; round++) await first(dut.clk2.risingEdge(), clock.cycles(1));
    t.deepEqual(Reflect.get(dut.clk2, 'edgeWaits'), [[], []]);
  }));

test('a trigger that has timed out can be awaited again', (t) =>
  withProbe(async ({ sim, clock }) => {
    const late = clock.cycles(5);
    await t.throwsAsync(sim.withTimeout(late, ns(1)));
    await late;
    t.is(sim.now, ns(90));
  }));

test("a timeout's stack shows the line that waited", (t) =>
  withProbe(async ({ dut, sim }) => {
    async function awaitReply() {
      await sim.withTimeout(dut.q.until(9), ns(30), 'the reply');
    }
    const { stack = '' } = await t.throwsAsync(awaitReply());
    t.regex(stack, /the reply did not come within 30 ns, at 70 ns\n.*q to be 9/);
    t.regex(stack, /at async awaitReply .*race\.test\.ts:\d+/);
  }));

test('wrong arguments are named', async (t) => {
  await withProbe(async ({ dut, sim, clock }) => {
    t.throws(() => first(), { message: /needs something/ });
    t.throws(() => combine([clock.cycles(1)] as never), { message: /not an array; spread it/ });
    t.throws(() => first(dut.q as never), { message: /takes promises, tasks and async functions/ });
    t.throws(() => sim.withTimeout(clock.cycles(1), Number.NaN), { message: /a duration/ });
    t.throws(() => sim.spawn((async () => {}) as never, undefined as never), { message: /a name/ });
  });
});

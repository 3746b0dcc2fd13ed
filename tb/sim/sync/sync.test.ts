// Event, Queue and Lock, and the order in which tasks wake.
import { deepStrictEqual as deepEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { Event, Fifo, first, Lock, ns, Queue, Random, type Task } from '../index.js';
import { withProbe } from '../testing/probe.js';

test('an event wakes all who wait, in order, and stays set until it is cleared', (t) =>
  withProbe(async ({ sim, clock }) => {
    const event = new Event<number>();
    const heard: string[] = [];
    const listen = (name: string) =>
      sim.spawn(name, async () => heard.push(`${name} ${await event.wait()} ${sim.now}`));
    listen('a');
    listen('b');
    await clock.cycles(1);
    event.set(7);
    await listen('c').join();
    event.clear();
    listen('d');
    await clock.cycles(1);
    t.false(event.isSet);
    event.set(8);
    event.clear();
    await clock.cycles(1);
    t.deepEqual(heard.toSorted(), ['a 7 50000', 'b 7 50000', 'c 7 50000', 'd 8 60000']);
    t.true(heard.indexOf('a 7 50000') < heard.indexOf('b 7 50000'));
  }));

test('a callback can set an event and fill a queue', (t) =>
  withProbe(async ({ dut, sim }) => {
    const [event, queue] = [new Event(), new Queue<number>()];
    dut.count.onChange((count) => (count === 3 ? event.set() : queue.tryPut(count)));
    t.deepEqual([await queue.get(), sim.now], [1, ns(50)]);
    await event.wait();
    t.deepEqual([queue.tryGet(), queue.tryGet(), sim.now], [2, undefined, ns(70)]);
  }));

test('a full queue holds its producer back', (t) =>
  withProbe(async ({ sim, clock }) => {
    const queue = new Queue<number>({ capacity: 2 });
    const times: number[] = [];
    sim.spawn('producer', async () => {
      for (let item = 0; item < 4; item++) times.push(await queue.put(item).then(() => sim.now));
    });
    await clock.cycles(1);
    t.deepEqual([queue.size, queue.isFull, queue.tryPut(9)], [2, true, false]);
    const items: number[] = [];
    for (; items.length < 4; await clock.cycles(1)) items.push(await queue.get());
    t.deepEqual(items, [0, 1, 2, 3]);
    t.deepEqual(times, [ns(40), ns(40), ns(50), ns(60)]);
    t.true(queue.isEmpty);
  }));

test('a queue loses, repeats and reorders nothing, whoever gives up or is cancelled', async (t) => {
  const capacities = fc.constantFrom(1, 3, Infinity);
  const property = fc.asyncProperty(fc.nat(), capacities, (seed, capacity) =>
    withProbe(
      async ({ sim, clock }) => {
        const { random } = sim;
        const queue = new Queue<number>({ capacity });
        const taken: number[] = [];
        const consume = async () => {
          for (;;) {
            const winner = await first(queue.get(), clock.cycles(random.int(1, 3)));
            if (winner.index === 0) taken.push(winner.value);
            await clock.cycles(random.int(0, 2));
          }
        };
        const consumers = [0, 1, 2].map(() => sim.spawn('consumer', consume));
        for (let item = 0; item < 40; item++) {
          await clock.cycles(random.int(0, 2));
          await queue.put(item);
          if (random.chance(0.5)) continue;
          consumers.shift()?.cancel();
          consumers.push(sim.spawn('consumer', consume));
        }
        await clock.cycles(100);
        // An item that a cancelled task gives back may have been overtaken at that instant.
        t.deepEqual(
          taken.toSorted((a, b) => a - b),
          Array.from({ length: 40 }, (_, item) => item),
        );
        t.true(taken.every((item, place) => Math.abs(item - place) < consumers.length));
      },
      { seed },
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a consumer that is cancelled before its turn leaves its item in the queue', (t) =>
  withProbe(async ({ sim, clock }) => {
    const queue = new Queue<number>();
    const consumer = sim.spawn('consumer', () => queue.get().then(() => t.fail()));
    await queue.put(1);
    queue.tryPut(2);
    consumer.cancel();
    await clock.cycles(1);
    t.deepEqual([queue.tryGet(), queue.tryGet()], [1, 2]);
  }));

test('a lock has one holder, goes in order, and outlives errors and cancels', (t) =>
  withProbe(async ({ sim, clock }) => {
    const lock = new Lock('bus');
    const turns: string[] = [];
    const use = (name: string, cycles: number) =>
      sim.spawn(name, () =>
        lock
          .hold(async () => {
            turns.push(`${name} ${sim.now / ns(1)}`);
            await clock.cycles(cycles);
            if (name === 'fails') throw new Error('no');
          })
          .catch(() => {}),
      );
    const tasks = [use('a', 1), use('fails', 1), use('holds', 99), use('waits', 1), use('z', 1)];
    await clock.cycles(4);
    t.regex(sim.describeWaits(), /"z" waits for lock "bus", which task "holds" holds/);
    tasks[3].cancel();
    tasks[2].cancel();
    await tasks[4].join();
    t.deepEqual(turns, ['a 40', 'fails 50', 'holds 60', 'z 80']);
    t.false(lock.isLocked);
    t.throws(() => lock.release(), { message: 'lock "bus" was released while nobody held it' });
  }));

test('a lock that one simulation never released is free in the next', async (t) => {
  const lock = new Lock();
  for (const _ of [1, 2]) await t.notThrowsAsync(withProbe(() => lock.acquire()));
});

test('a task that is cancelled at its own edge takes no further step', (t) =>
  withProbe(async ({ dut, sim, clock }) => {
    const nested = async () => await clock.cycles(1);
    for (const edge of [() => clock.cycles(1), nested, () => dut.clk.risingEdge()]) {
      const driver = sim.spawn('driver', async () => {
        for (;;) {
          await edge();
          dut.d.value = 1;
        }
      });
      await clock.cycles(3);
      driver.cancel();
      dut.d.value = 0;
      await clock.cycles(2);
      t.deepEqual([dut.d.value, driver.done, driver.cancelled], [0, true, true]);
    }
  }));

test('a task that a callback or its waker cancels takes no further step', (t) =>
  withProbe(async ({ sim, clock }) => {
    const event = new Event();
    const listener = sim.spawn('listener', () => event.wait().then(() => t.fail()));
    event.set();
    listener.cancel();
    const sleeper = sim.spawn('sleeper', () => clock.cycles(1).then(() => t.fail()));
    sim.alarm(() => sleeper.cancel()).set(ns(50));
    await clock.cycles(2);
    t.deepEqual([listener.cancelled, sleeper.cancelled], [true, true]);
  }));

test('tasks that wake together run in order, each until it waits again', async (t) => {
  const property = fc.asyncProperty(fc.array(fc.nat(9), { minLength: 2 }), (depths) =>
    withProbe(async ({ sim, clock }) => {
      const order: number[] = [];
      const tasks: Task[] = depths.map((depth, index) =>
        sim.spawn('task', async () => {
          await clock.cycles(1);
          for (let step = 0; step < depth; step++) await undefined;
          order.push(index);
        }),
      );
      await Promise.all(tasks.map((task) => task.join()));
      t.deepEqual([order, sim.now], [[...depths.keys()], ns(50)]);
    }),
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

/** Ways to pass through microtasks, in which no simulated time may pass. */
const DETOURS: ((trigger: Promise<void>) => PromiseLike<unknown>)[] = [
  (trigger) => trigger,
  (trigger) => trigger.then(() => {}),
  (trigger) => trigger.then(() => Promise.resolve()).finally(() => {}),
  async (trigger) => trigger,
  (trigger) => Promise.all([trigger, trigger]),
  (trigger) => Promise.race([trigger]),
  (trigger) => new Promise((resolve) => void trigger.then(resolve)),
  (trigger) => new Promise((resolve) => void trigger.then(() => queueMicrotask(() => resolve(0)))),
  (trigger) => new Promise((resolve) => void trigger.then(() => process.nextTick(resolve))),
  (trigger) => trigger.then(() => Promise.reject(new Error('caught'))).catch(() => {}),
  (trigger) => trigger.then(() => trigger),
  async (trigger) => {
    await trigger;
    return trigger;
  },
  // biome-ignore lint/suspicious/noThenProperty: a thenable is the point
  (trigger) => ({ then: (resolve: () => void) => trigger.then(resolve) }) as PromiseLike<void>,
  async (trigger) => {
    const steps = (async function* () {
      yield trigger;
    })();
    for await (const _ of steps);
  },
];

test('no kind of promise lets time slip, also with simulations side by side', async (t) => {
  const run = (seed: number) =>
    withProbe(
      async ({ sim, clock }) => {
        const walk = async (random: Random) => {
          for (let cycle = 1; cycle <= 200; cycle++) {
            const inner = Promise.resolve(random.pick(DETOURS)(clock.cycles(1)));
            await (random.chance(0.5) ? inner : random.pick(DETOURS)(inner as Promise<void>));
            if (sim.now !== ns(40 + 10 * cycle)) throw new Error(`cycle ${cycle} ends late`);
          }
        };
        const others = Array.from({ length: seed % 3 }, (_, index) =>
          sim.spawn('walker', () => walk(new Random(100 * seed + index))).join(),
        );
        await walk(sim.random);
        await Promise.all(others);
        return sim.now;
      },
      { seed },
    );
  const seeds = [1, 2, 3, 4, 5, 6];
  for (const seed of seeds) t.is(await run(seed), ns(2040));
  t.deepEqual(new Set(await Promise.all(seeds.map(run))), new Set([ns(2040)]));
});

test('a Fifo behaves like an array', (t) => {
  const steps = fc.array(fc.tuple(fc.constantFrom('push', 'shift', 'unshift'), fc.nat(150)));
  const property = fc.property(steps, (list) => {
    const [fifo, array] = [new Fifo<number>(), [] as number[]];
    for (const [method, count] of list) {
      const repeat = (target: typeof fifo | typeof array) =>
        Array.from({ length: count }, (_, item) =>
          method === 'shift' ? target.shift() : void target[method](item),
        );
      deepEqual(repeat(fifo), repeat(array));
      deepEqual([fifo.toArray(), fifo.length, fifo.at(count)], [array, array.length, array[count]]);
    }
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 30 }));
});

test('wrong use is named', (t) => {
  for (const capacity of [0, 1.5, Number.NaN]) {
    t.throws(() => new Queue({ capacity }), { message: /capacity is a whole number of 1 or more/ });
  }
  t.deepEqual([new Queue(3).capacity, new Queue('named').capacity], [3, Infinity]);
  t.throws(() => new Event().wait(), {
    message: /Event.wait can only be used inside a simulation/,
  });
});

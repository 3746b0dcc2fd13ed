import { AsyncLocalStorage } from 'node:async_hooks';
import test from 'ava';
import { ns } from '../index.js';
import { withProbe } from '../testing/probe.js';

// Serial, because a simulation that runs alone takes a shorter way between two steps of a task.
test.serial('time never moves while a microtask is left, whatever follows a plain step', (t) =>
  withProbe(
    async ({ sim, clock }) => {
      const lateBy: number[] = [];
      const expectAt = (time: number) => () => void lateBy.push(sim.now - time);
      const nextEdge = () => clock.grid.riseTime(clock.grid.riseAfter(sim.now));
      const edge = () => clock.cycles(1);
      let kept: Promise<void> | undefined;
      const keep = sim.alarm(() => {
        kept = sim.timer(1);
      });

      const shapes = [
        () => void Promise.resolve().then(expectAt(sim.now)),
        () => queueMicrotask(expectAt(sim.now)),
        () => void edge().then(expectAt(nextEdge())),
      ];
      for (let step = 0; step < 3000; step++) {
        await edge();
        const choice = sim.random.int(0, 7);
        if (choice < shapes.length) shapes[choice]();
        if (choice === 3) {
          // A second follower of the trigger that wakes this task.
          const [shared, check] = [edge(), expectAt(nextEdge())];
          queueMicrotask(() => void shared.then(check));
          await shared;
        } else if (choice === 4) {
          // A trigger that a callback has made, and that has fired by the time it is awaited.
          keep.set(sim.now + 1);
          await edge();
          const check = expectAt(sim.now);
          await kept;
          check();
        }
      }
      await edge();
      t.true(lateBy.length > 1500);
      t.deepEqual(new Set(lateBy), new Set([0]));
    },
    { timeout: Infinity },
  ),
);

for (const when of ['before', 'during']) {
  test.serial(`a run goes on when Node starts to track promises ${when} it`, async (t) => {
    const storage = new AsyncLocalStorage();
    if (when === 'before') storage.enterWith(1);
    const end = await withProbe(async ({ sim, clock }) => {
      await clock.cycles(1);
      if (when === 'during') storage.enterWith(1);
      const task = sim.spawn('other', () => clock.cycles(20));
      for (let cycle = 0; cycle < 10; cycle++) await clock.cycles(1);
      await task.join();
      return sim.now;
    });
    storage.disable();
    t.is(end, ns(250));
  });
}

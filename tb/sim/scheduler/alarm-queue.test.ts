import test from 'ava';
import fc from 'fast-check';
import { AlarmQueue, QueuedAlarm } from './alarm-queue.js';

class SilentAlarm extends QueuedAlarm {
  fire() {}
}

test('alarms come out by time, then in the order in which they were last set', (t) => {
  const steps = fc.array(fc.tuple(fc.nat(15), fc.option(fc.nat(6))), { size: 'large' });
  const property = fc.property(steps, (changes) => {
    const queue = new AlarmQueue();
    const alarms = Array.from({ length: 16 }, () => new SilentAlarm());
    const expected = new Map<number, number>();
    for (const [id, time] of changes) {
      expected.delete(id);
      if (time === null) queue.remove(alarms[id]);
      else {
        queue.set(alarms[id], time);
        expected.set(id, time);
      }
      const timeOf = (ids) => Math.min(...ids.map((id) => expected.get(id)));
      const ids = [...expected.keys()];
      const behindFront = ids.filter((id) => alarms[id] !== queue.front);
      t.deepEqual([queue.firstTime, queue.heapTime], [timeOf(ids), timeOf(behindFront)]);
    }
    const actual: number[][] = [];
    while (queue.firstTime < Infinity) {
      const first = queue.takeFirst();
      actual.push([alarms.indexOf(first), first.time]);
    }
    t.deepEqual(
      actual,
      [...expected].sort((a, b) => a[1] - b[1]),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

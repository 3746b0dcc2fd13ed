import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { CanNode, type Level, type NodeEvent, parseFrame } from './index.js';
import { runTo } from './testing/bit-bench.js';
import { anyRun, type Run, runReference } from './testing/noisy-run.js';

const RUNS = Number(process.env.CANBENCH_PROPERTY_RUNS ?? 300);

/** A node with the run's offers, and all its input if that is given. */
function prepare({ config, offers }: Run, input: Level[] = []) {
  const events: NodeEvent[] = [];
  const node = new CanNode(config, (event) => events.push(event));
  for (const { cycle, frame } of offers) node.offer(cycle, frame);
  for (const [cycle, level] of input.entries()) node.setRx(cycle, level);
  return { node, events };
}

test('a node equals the cycle-by-cycle reference, whatever the timing and the input', (t) => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(anyRun, (run) => {
      const reference = runReference(run);
      const { node, events } = prepare(run);
      const tx: Level[] = [1];
      for (const [cycle, level] of reference.input.entries()) {
        if (cycle % 7 === 0) node.setRx(cycle, level === 0 ? 1 : 0);
        node.setRx(cycle, level);
        runTo(node, cycle + 1);
        tx.push(node.tx);
      }
      assert.deepEqual(
        events.filter((event) => event.kind !== 'status'),
        reference.events,
      );
      assert.equal(tx.join(''), reference.tx.join(''));
      const statuses = events.flatMap((event) => {
        if (event.kind !== 'status') return [];
        const { errorState: _, ...status } = event.status;
        return { cycle: event.cycle, status };
      });
      assert.deepEqual(statuses, reference.statuses);

      const ahead = prepare(run, reference.input);
      runTo(ahead.node, reference.input.length);
      assert.deepEqual(ahead.events, events, 'input may be queued ahead');

      for (const event of events) {
        seen.add(event.kind === 'error' && event.fast ? `fast ${event.error}` : event.kind);
      }
    }),
    { seed: 5, numRuns: RUNS, endOnFailure: true },
  );
  const wanted = ['sent', 'received', 'arbitration-lost', 'overload', 'exception', 'bus-off'];
  for (const kind of [...wanted, 'fast bit', 'fast stuff', 'fast form'])
    t.true(seen.has(kind), kind);
});

test('what a node says about its next steps comes true', (t) => {
  let takes = 0;
  let quietSteps = 0;
  fc.assert(
    fc.property(anyRun, (run) => {
      const { input } = runReference(run);
      const { node, events } = prepare(run, input);
      let quietUntil = 0;
      while (node.nextCycle <= input.length) {
        const { nextCycle, nextStepTakesFrame, tx } = node;
        quietUntil = Math.max(quietUntil, node.quietUntil);
        events.length = 0;
        node.step();
        const started = events.some((event) => event.kind === 'started');
        assert.equal(started, nextStepTakesFrame);
        if (started) takes++;
        if (nextCycle >= quietUntil) continue;
        assert.deepEqual([node.tx, events], [tx, []]);
        quietSteps++;
      }
    }),
    { seed: 6, numRuns: RUNS / 3, endOnFailure: true },
  );
  t.true(takes > 100 && quietSteps > 100);
});

test('a clone has the key and the future of its original, and a life of its own', (t) => {
  let events = 0;
  fc.assert(
    fc.property(anyRun, (run) => {
      const { input } = runReference(run);
      const original = prepare(run, input);
      runTo(original.node, input.length);
      const cloned = prepare(run, input);
      for (let node = cloned.node; node.nextCycle <= input.length; node.step()) {
        const old = node;
        node = old.clone(old.listener);
        assert.equal(node.stateKey(), old.stateKey());
        old.listener = () => {};
        old.offer(0, undefined);
        runTo(old, old.nextCycle + 50 < Infinity ? old.nextCycle + 50 : 0);
      }
      assert.deepEqual(cloned.events, original.events);
      events += cloned.events.length;
    }),
    { seed: 7, numRuns: RUNS / 10, endOnFailure: true },
  );
  t.true(events > 100);
});

test('keys differ while futures differ, and meet again once the past no longer matters', (t) => {
  const phase = { prescaler: 2, tseg1: 7, tseg2: 2, sjw: 1 };
  const sending = (text: string, cycle = 400) => {
    const node = new CanNode(
      { timing: { nominal: phase, data: phase }, mode: 'loopback' },
      () => {},
    );
    node.offer(cycle, parseFrame(text));
    node.offer(cycle + 1, undefined);
    return node;
  };
  const nodes = [sending('123#11'), sending('123#12'), sending('123#11', 420)];
  const distinctKeysAt = (edge: number) => {
    for (const node of nodes) runTo(node, edge);
    return new Set(nodes.map((node) => node.stateKey())).size;
  };
  t.deepEqual([300, 430, 1400, 3000].map(distinctKeysAt), [1, 3, 3, 1]);
});

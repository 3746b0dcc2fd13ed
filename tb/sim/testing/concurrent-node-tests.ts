// Tests for node:test that run at once. Two of them must fail.
import assert from 'node:assert';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { withProbe } from './probe.js';

function wrong(): never {
  throw new Error('wrong');
}

const passes = () => withProbe(({ sim }) => sim.pause(sleep(100)));
const rejects = () =>
  withProbe(async ({ clock }) => {
    void clock.cycles(1).then(wrong);
    await clock.cycles(2);
  });

describe('simulations', { concurrency: true }, () => {
  it('loads the design first', passes);
  it('rejects', rejects);
  it('expects a rejection', () => assert.rejects(rejects));
  it('catches a rejection late', () =>
    withProbe(async ({ sim, clock }) => {
      const early = clock.cycles(1).then(wrong);
      await clock.cycles(2);
      await sim.pause(sleep(5));
      await assert.rejects(early);
    }));
  it('throws in a real timer', () =>
    withProbe(({ sim }) => {
      setTimeout(wrong, 1);
      return sim.pause(sleep(20));
    }));
  it('comes last', passes);
});

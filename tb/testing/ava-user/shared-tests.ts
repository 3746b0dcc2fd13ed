// Tests that two files declare under the same titles, and that AVA runs at once.
import type { TestFn } from 'ava';
import { simulation } from '../../ava.js';
import { Clock, ns } from '../../index.js';
import { probeOn } from '../../sim/testing/probe.js';
import { onEachBackend } from '../backends.js';

const backends = await onEachBackend(probeOn);

export function declareTests(test: TestFn, extraCycles: number): void {
  for (const [backend, { Probe }] of backends) {
    for (const word of [1, 2, 3]) {
      test(
        `${backend} ${word}`,
        simulation(Probe, { initialState: 'zero' }, async (t, { dut, sim }) => {
          t.deepEqual([sim.now, dut.word_i.value, dut.unreset.value], [0, 0, 0]);
          const clock = Clock.start(dut.clk, ns(10));
          dut.word_i.value = word;
          dut.trouble.value = 7;
          if (word === 2) void clock.cycles(1).then(() => Promise.reject(new Error('planted')));
          await clock.cycles(1 + word + extraCycles);
          t.is(dut.unreset.value, word);
          sim.log('done');
        }),
      );
    }
  }
}

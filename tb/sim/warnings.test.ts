import test from 'ava';
import { Clock, InOrderScoreboard, KeyedScoreboard, ns, Queue } from '../index.js';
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

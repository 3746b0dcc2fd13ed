import test from 'ava';
import type { Level } from '../../../model/can/index.js';
import { REG } from '../../../model/canfd/registers.js';
import { flagMask } from '../driver.js';
import { Rig } from './testing/rig.js';

const [RXOK, TXOK, TXRRS] = [flagMask('RXOK'), flagMask('TXOK'), flagMask('TXRRS')];
const LEVEL_FLAG = flagMask('RXFWMFLL');

/** RXOK, TXOK, TXRRS and a level flag are set, and those named are enabled. */
function withPending(enabled: number): Rig {
  const rig = new Rig({ hostPeriod: 9_973.3 });
  rig.write(REG.WMR, 0);
  rig.write(REG.IETRS, 1);
  rig.start({ LBACK: 1 }).write(REG.TRR, 1);
  rig.drain();
  rig.write(REG.IER, enabled);
  rig.clocks(4);
  return rig;
}

/** Each write, with the flags enabled before it, and the line from the write's own edge on. */
const WRITES = [
  ['ICR of one of two flags', RXOK | TXOK, REG.ICR, RXOK, '10111'],
  ['IER without one of two flags', RXOK | TXOK, REG.IER, TXOK, '10111'],
  ['IER with another flag in place of the only one', RXOK, REG.IER, TXOK, '10111'],
  ['ICR of a level flag whose condition holds', LEVEL_FLAG, REG.ICR, LEVEL_FLAG, '10111'],
  ['CEN = 0 with a flag that outlasts it', TXOK | TXRRS, REG.SRR, 0, '11011'],
  ['ICR of the last flag', RXOK, REG.ICR, ~0, '10000'],
  ['CEN = 0 with no flag that outlasts it', TXOK, REG.SRR, 0, '11000'],
  ['ICR of a flag that is not enabled', RXOK, REG.ICR, TXOK, '11111'],
  ['ICR of an enabled flag that is clear', RXOK | 1, REG.ICR, 1, '11111'],
  ['IER with a further flag', RXOK, REG.IER, RXOK | TXOK, '11111'],
  ['CEN = 0 with only flags that outlast it', TXRRS, REG.SRR, 0, '11111'],
] as const;

for (const [name, enabled, register, data, right] of WRITES) {
  test(`after ${name} the line is ${right}, and nothing else`, (t) => {
    const passes = (shape: string): boolean => {
      const rig = withPending(enabled);
      const levels = [...shape].map(Number) as Level[];
      rig.alterLine = () => (levels.length > 1 ? (levels.shift() as Level) : levels[0]);
      try {
        rig.write(register, data);
        rig.clocks(8);
        rig.finish();
        return true;
      } catch (error) {
        t.regex((error as Error).message, /ip2bus_intrevent/);
        return false;
      }
    };
    const shapes = Array.from({ length: 32 }, (_, bits) => bits.toString(2).padStart(5, '0'));
    t.deepEqual(shapes.filter(passes), [right]);
  });
}

test('a missing dip and a long one name the flags', (t) => {
  const run = (level: Level) => (): void => {
    const rig = withPending(RXOK | TXOK);
    let clocks = 0;
    rig.alterLine = () => (clocks++ === 0 ? 1 : level);
    rig.write(REG.ICR, RXOK);
    rig.finish();
  };
  t.throws(run(1), { message: /expected 0 .* acknowledged ISR.RXOK, got 1/ });
  t.throws(run(0), { message: /expected 1 for ISR.TXOK after a dip of one clock, got 0/ });
});

test('the line may rise two host clocks after IER, and no later', (t) => {
  const run = (delay: number): void => {
    const rig = withPending(0);
    let clocks = 0;
    rig.alterLine = () => (clocks++ < delay ? 0 : 1);
    rig.write(REG.IER, RXOK);
    rig.finish();
  };
  run(2);
  t.throws(() => run(3), { message: /ip2bus_intrevent: expected 1 for ISR.RXOK, got 0/ });
});

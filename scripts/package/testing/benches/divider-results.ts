// A test as a user of CV32E40P would write it. outside-designs.long.test.ts copies it into a bench.
import test from 'ava';
import { Clock, ns, us } from 'canbench';
import { simulation } from 'canbench/ava';
import { Cv32e40pAluDiv } from './cv32e40p-alu-div.js';

const OPERATIONS = [
  { name: 'quotient', code: 0, model: (a: number, b: number) => Math.floor(a / b) },
  { name: 'remainder', code: 2, model: (a: number, b: number) => a % b },
];

for (const { name, code, model } of OPERATIONS) {
  test(
    `it gives the ${name} of unsigned numbers`,
    simulation(Cv32e40pAluDiv, { timeout: us(100) }, async (t, { dut, sim }) => {
      const clock = Clock.start(dut.Clk_CI, ns(10));
      await clock.reset(dut.Rst_RBI, { activeLow: true });
      dut.OpCode_SI.value = code;
      dut.OutRdy_SI.value = 1;
      for (let count = 0; count < 30; count++) {
        const a = sim.random.uint32();
        const b = sim.random.uint32() >>> sim.random.int(0, 31) || 1;
        dut.OpA_DI.value = a;
        dut.OpB_DI.value = (b << Math.clz32(b)) >>> 0;
        dut.OpBShift_DI.value = Math.clz32(b);
        dut.InVld_SI.value = 1;
        await clock.cycles(1);
        dut.InVld_SI.value = 0;
        do await clock.cycles(1);
        while (dut.OutVld_SO.value === 0);
        t.is(dut.Res_DO.value, model(a, b));
      }
    }),
  );
}

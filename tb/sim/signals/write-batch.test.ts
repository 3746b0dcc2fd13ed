import test from 'ava';
import fc from 'fast-check';
import { compile } from '../../compile/index.js';
import { project } from '../../compile/testing/project.js';
import { simulate } from '../index.js';
import { WriteBatch } from './write-batch.js';

// More than the kernel has bits in two words.
const INPUTS = Array.from({ length: 70 }, (_, at) => `in${at}`);
const SOURCE = `module many (
  ${INPUTS.map((name) => `input [31:0] ${name},`).join('\n')}
  input [32:0] wide, input signed [7:0] sign, inout pad, output [31:0] sum
);
  assign sum = ${INPUTS.join(' + ')};
endmodule`;

test('a batch writes its ports and no others, and takes only plain inputs', async (t) => {
  const { path } = project(t, { 'many.sv': SOURCE });
  const Many = await compile({ sources: [path('many.sv')], top: 'many' });
  const word = fc.nat(0xffffffff);
  const writes = fc.uniqueArray(fc.tuple(fc.constantFrom(...INPUTS), word), {
    minLength: 2,
    selector: ([name]) => name,
  });
  const property = fc.asyncProperty(fc.array(fc.tuple(writes, fc.nat(1))), (batches) =>
    simulate(Many, {}, async ({ dut, sim }) => {
      const expected = new Map(INPUTS.map((name) => [name, dut[name].value]));
      for (const [pairs, more] of batches) {
        const ports = pairs.map(([name, value]) => [dut[name], value] as const);
        const variables = ports.splice(0, 1 + more).map(([port]) => port);
        WriteBatch.of(variables, ports).write(pairs[0][1], pairs[1][1]);
        await sim.settled();
        for (const [name, value] of pairs) expected.set(name, value);
        t.deepEqual(new Map(INPUTS.map((name) => [name, dut[name].value])), expected);
        t.is(dut.sum.value, [...expected.values()].reduce((a, b) => a + b) >>> 0);
      }
    }),
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });

  await simulate(Many, {}, async ({ dut }) => {
    for (const port of [dut.wide, dut.sign, dut.pad, dut.sum, { value: 0 }]) {
      t.is(WriteBatch.of([dut.in0], [[port, 0]]), undefined);
    }
  });
});

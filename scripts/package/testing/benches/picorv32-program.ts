// A test as a user of PicoRV32 would write it. outside-designs.long.test.ts copies it into a bench.
import test from 'ava';
import { Clock, covergroup, ns, us } from 'canbench';
import { simulation } from 'canbench/ava';
import { Picorv32 } from './picorv32.js';

type Operation = [funct3: number, funct7: number, model: (a: number, b: number) => number];

const OPERATIONS: Record<string, Operation> = {
  add: [0, 0, (a, b) => a + b],
  sub: [0, 32, (a, b) => a - b],
  sll: [1, 0, (a, b) => a << b],
  slt: [2, 0, (a, b) => Number((a | 0) < (b | 0))],
  sltu: [3, 0, (a, b) => Number(a < b)],
  xor: [4, 0, (a, b) => a ^ b],
  srl: [5, 0, (a, b) => a >>> b],
  sra: [5, 32, (a, b) => a >> b],
  or: [6, 0, (a, b) => a | b],
  and: [7, 0, (a, b) => a & b],
};
const NAMES = Object.keys(OPERATIONS);
const operations = covergroup<string>('alu', (group) => group.point('op', (name) => name, NAMES));

const STORE_X3 = 0x0030_2023;
const EBREAK = 0x0010_0073;

/** lui and addi */
function load(register: number, value: number): number[] {
  const upper = (value + 0x800) & 0xffff_f000;
  return [
    upper | (register << 7) | 0x37,
    (value << 20) | (register << 15) | (register << 7) | 0x13,
  ];
}

test(
  'a random program stores the results of its arithmetic',
  simulation(Picorv32, { timeout: us(100) }, async (t, { dut, sim }) => {
    const steps = Array.from({ length: 20 }, () => ({
      name: sim.random.pick(NAMES),
      a: sim.random.uint32(),
      b: sim.random.uint32(),
    }));
    const program = steps.flatMap(({ name, a, b }) => {
      const [funct3, funct7] = OPERATIONS[name];
      const x3FromX1AndX2 = (funct7 << 25) | (funct3 << 12) | 0x0020_81b3;
      return [...load(1, a), ...load(2, b), x3FromX1AndX2, STORE_X3];
    });
    const covered = sim.cover(operations);
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.resetn, { activeLow: true });

    while (dut.trap.value === 0) {
      await dut.clk.risingEdge();
      const isAnswered = dut.mem_valid.value === 1 && dut.mem_ready.value === 0;
      dut.mem_ready.value = Number(isAnswered);
      if (!isAnswered) continue;
      dut.mem_rdata.value = (program[dut.mem_addr.value / 4] ?? EBREAK) >>> 0;
      const step = dut.mem_wstrb.value === 0 ? undefined : steps.shift();
      if (!step) continue;
      t.is(dut.mem_wdata.value, OPERATIONS[step.name][2](step.a, step.b) >>> 0, step.name);
      covered.sample(step.name);
    }
    t.deepEqual(steps, []);
  }),
);

// Builds five public processors with the commands of the docs, and runs a program on each.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { AxiLiteMemory, Clock, ns, simulate, us, WishboneMemory } from 'canbench';
import { $ } from 'zx';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { blocksOf, readPage, sectionsOf } from '../package/testing/markdown.js';
import { cpuFolder } from './packages.js';
import { DONE, loadProgram, RESULT } from './testing/program.js';

const FOLDER = join(PACKAGE_ROOT, 'build/cpu-modules');
const STALLS = { stall: 0.3 };

async function build(title) {
  const name = title.toLowerCase();
  const [{ text }] = blocksOf(sectionsOf(readPage('bench/real-designs'))[title]);
  const env = { ...process.env, CPU: await cpuFolder(name) };
  env.CANBENCH_CACHE ||= join(PACKAGE_ROOT, 'build/cache');
  mkdirSync(FOLDER, { recursive: true });
  const script = `canbench() { node ../../bin/canbench.js "$@"; }\n${text}`;
  const { ok, stderr } = await $({
    cwd: FOLDER,
    env,
    quiet: true,
    nothrow: true,
  })`bash -euc ${script}`;
  if (!ok) throw new Error(stderr);
  // The module reads CV32E40P's list again, and the shell's variable is gone.
  process.env.DESIGN_RTL_DIR = join(env.CPU, 'rtl');
  return Object.values(await import(join(FOLDER, `${name}.ts`)))[0];
}

/** One port of the bus that Ibex and CV32E40P share. It grants at random, and answers a cycle later. */
function obiMemory(dut, port, clock, random) {
  const words = new Map();
  const memory = {
    read32: (address) => words.get(address) ?? 0,
    write32: (address, word) => words.set(address, word >>> 0),
  };
  const pin = (name) => dut[`${port}_${name}`];
  const answer = clock.onRising(() => {
    const isTaken = pin('req_o').value & pin('gnt_i').value;
    const address = pin('addr_o').value & ~3;
    pin('gnt_i').value = Number(random.chance(0.7));
    pin('rvalid_i').value = isTaken;
    pin('rdata_i').value = memory.read32(address);
    if (!isTaken || port === 'instr' || !pin('we_o').value) return;
    const lanes = [0, 1, 2, 3].filter((lane) => pin('be_o').bit(lane).value);
    const mask = lanes.reduce((bits, lane) => bits | (0xff << (8 * lane)), 0);
    memory.write32(address, (memory.read32(address) & ~mask) | (pin('wdata_o').value & mask));
  });
  answer.enable();
  return memory;
}

const obiMemories = (dut, clock, { random }) =>
  ['instr', 'data'].map((port) => obiMemory(dut, port, clock, random));

/** `connect` gives the memories, with that of the data last. */
const CPUS = {
  PicoRV32: {
    pins: ['clk', 'resetn'],
    connect: (dut, clock) => [new AxiLiteMemory(dut, 'mem_axi', clock, STALLS)],
  },
  SERV: {
    pins: ['clk', 'i_rst'],
    connect: (dut, clock) =>
      ['ibus', 'dbus'].map((bus) => new WishboneMemory(dut, bus, clock, STALLS)),
  },
  VexRiscv: {
    pins: ['clk', 'reset'],
    connect: (dut, clock) =>
      ['iBusWishbone', 'dBusWishbone'].map(
        (bus) => new WishboneMemory(dut, bus, clock, { ...STALLS, addressing: 'word' }),
      ),
  },
  Ibex: {
    pins: ['clk_i', 'rst_ni'],
    connect(dut, clock, sim) {
      // IbexMuBiOn
      dut.fetch_enable_i.value = 0b0101;
      return obiMemories(dut, clock, sim);
    },
    check: (t, dut) => t.is(dut.u_ibex_core.id_stage_i.controller_i.ctrl_fsm_cs.label, 'DECODE'),
  },
  CV32E40P: {
    pins: ['clk_i', 'rst_ni'],
    connect(dut, clock, sim) {
      dut.fetch_enable_i.value = 1;
      return obiMemories(dut, clock, sim);
    },
  },
};

for (const [title, { pins, connect, check }] of Object.entries(CPUS)) {
  test.serial(`${title} runs a program`, async (t) => {
    const design = await build(title);
    for (const seed of [1, 2, 3]) {
      await simulate(design, { seed, timeout: us(500) }, async ({ dut, sim }) => {
        const clock = Clock.start(dut[pins[0]], ns(10));
        const memories = connect(dut, clock, sim);
        const expected = loadProgram(memories, sim.random);
        await clock.reset(dut[pins[1]], { activeLow: pins[1].includes('n') });
        const data = memories.at(-1);
        while (data.read32(DONE) === 0) await clock.cycles(100);
        t.deepEqual([data.read32(RESULT), data.read32(RESULT + 4)], expected);
        check?.(t, dut);
      });
    }
  });
}

import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import * as canbench from '../index.js';
import { secondHand } from './testing/second-hand.js';

const { AxiLiteMaster, AxiLiteMemory, AxiLiteMonitor, AxiMaster, AxiMemory, AxiMonitor } = canbench;
const { AxiStreamMonitor, AxiStreamSink, AxiStreamSource } = canbench;
const { Clock, compile, MHz, ms, ns, simulate, us } = canbench;

const BusGaps = await compile({
  baseDir: import.meta.dirname,
  sources: ['testing/bus_gaps.sv'],
  top: 'bus_gaps',
});

/** The ports of the master's end, `s`, or of the slave's, `m`, without a prefix. */
function endOf(dut, end: string, { isWide, lacks }) {
  const ports = Object.entries(dut).flatMap(([name, port]) => {
    const [, prefix, rest] = /^(?:(s|m|wide)_)?(.*)/.exec(name);
    const isShared = prefix === undefined && !(isWide && `wide_${name}` in dut);
    const isMine = isShared || prefix === end || (prefix === 'wide' && isWide);
    return isMine && rest !== lacks ? [[rest, port]] : [];
  });
  return Object.fromEntries(ports);
}

/** All agents, with a note of each call that they get. */
async function connect({ dut, sim }, plan, wrap) {
  const clock = Clock.start(dut.clk, plan.rate, plan.shape);
  if (plan.hasOtherClock) Clock.start(dut.other_clk, ns(7));
  const [s, m] = ['s', 'm'].map((end) => wrap(endOf(dut, end, plan)));
  const calls: { time: number; agent: number }[] = [];
  const onRising = clock.onRising.bind(clock);
  let agents = 0;
  clock.onRising = (callback) => {
    const agent = agents++;
    return onRising(() => {
      calls.push({ time: sim.now, agent });
      callback();
    });
  };
  const { outstanding, capacity, reorder, stall } = plan;
  const options = { fill: 'random', ...(plan.memory === 'axi' && { outstanding, reorder }) };
  const bench = {
    host: new (plan.master === 'axi' ? AxiMaster : AxiLiteMaster)(s, '', clock, {
      outstanding: plan.ahead,
    }),
    memory: new (plan.memory === 'axi' ? AxiMemory : AxiLiteMemory)(m, '', clock, options),
    source: new AxiStreamSource(s, '', clock, { stall }),
    sink: new AxiStreamSink(m, '', clock, { capacity }),
    reset: () => clock.reset(dut.rst, { activeLow: false, cycles: 2 }),
  };
  dut.gaps.value = plan.gaps;
  dut.fuse.value = plan.fuse ?? 0;
  dut.data_apart.value = plan.dataApart;
  await bench.reset();
  return { ...bench, clock, calls, m };
}

const TRAFFIC = ['read', 'write', 'word', 'send', 'receive', 'timer', 'long timer'] as const;
const ACTIONS = [
  ...[...TRAFFIC, ...TRAFFIC, ...TRAFFIC, 'finish', 'cycles', 'callback', 'callback', 'watch'],
  ...['edge', 'reset', 'gate', 'new rate', 'pause', 'describe', 'by hand', 'peek', 'poke', 'poke'],
  ...['errors', 'odd burst', 'odd frame', 'copy', 'spy', 'cancel', 'hammer', 'hammer', 'meddle'],
] as const;
const WATCHED = ['m_arvalid', 'm_wvalid', 'm_tvalid', 's_rvalid', 's_tready', 'tlast', 'rlast'];
const DRIVEN = ['tlast', 'tid', 'm_tready', 'm_arready', 'm_wready', 's_rready', 'wstrb', 'rresp'];
/** The last has the same line of the page cache as the first. */
const BASES = [0, 0x100, 0xf80, 2 ** 39, 377 * 256];

const rarely = <T>(usual: T, ...others: T[]) => fc.constantFrom(usual, usual, usual, ...others);
const plans = fc.record({
  seed: fc.nat(),
  master: fc.constantFrom('axi', 'lite'),
  isWide: fc.boolean(),
  lacks: rarely('', 'tlast', 'tkeep', 'rid', 'tuser'),
  gaps: fc.nat(3),
  fuse: rarely(0, 0, 0, 90, 300),
  ahead: fc.constantFrom(1, 3),
  dataApart: rarely(0, 1),
  outstanding: rarely(8, 1),
  reorder: rarely(false, true),
  capacity: rarely(Infinity, 1),
  stall: rarely(0, 0, 0.3),
  isMonitored: rarely(false, false, true),
  hasOtherClock: rarely(false, true),
  rate: fc.constantFrom(ns(10), MHz(97)),
  shape: rarely({}, { duty: 0.3 }, { jitter: 900 }),
  steps: fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(9)), {
    minLength: 40,
    maxLength: 80,
  }),
});

/** All that a bench can see, in the order in which it sees it. */
async function history(plan, wrap = (ports) => ports) {
  const seen: unknown[] = [];
  let contents = (): Uint8Array[] => [];
  const options = { seed: plan.seed, timeout: ms(5), logLevel: 'silent' } as const;
  await simulate(BusGaps, options, async ({ dut, sim }) => {
    const { random } = sim;
    const bench = await connect({ dut, sim }, { ...plan, memory: plan.master }, wrap);
    const { host, memory, source, sink, clock, calls, m } = bench;
    const isAxi = plan.master === 'axi';
    const unspiedRead = memory.read.bind(memory);
    contents = () => BASES.map((base) => unspiedRead(base, 800));
    const note = (what) => void seen.push([sim.now, dut.history.value, what?.message ?? what]);
    // Where a test is due at an edge, all agents are called at it, in their order.
    const noteCalls = () => note(calls.slice(-9).filter(({ time }) => time === sim.now));
    const open: Promise<unknown>[] = [];
    const follow = (transfer) => open.push(transfer.then(note, note));
    const callback = clock.onRising(() => {
      noteCalls();
      callback.disable();
    });
    if (plan.isMonitored) {
      new (isAxi ? AxiMonitor : AxiLiteMonitor)(m, '', clock, { onTransfer: note });
      new AxiStreamMonitor(m, '', clock, { onFrame: note });
    }
    const address = () => random.pick(BASES) + random.pick([0, 16, random.int(0, 99)]);
    const length = (n) => (isAxi ? 70 : 7) * n + 1;
    const frame = (n) => random.bytes((plan.isWide ? 40 : 3) * (1 + n * (plan.isWide ? 14 : 3)));
    const id = (n) => (isAxi ? { id: n % 2 } : {});
    const actions = {
      read: (n) => follow(host.read(address(), length(n), id(n))),
      write: (n) => follow(host.write(address(), random.bytes(length(n)), id(n))),
      word: () => follow(host.write32(address(), random.uint32())),
      copy(n) {
        const from = address();
        follow(host.write(from + 64, random.bytes(length(n))));
        follow(host.read(from, length(n)));
      },
      'odd burst'(n) {
        if (!isAxi) return;
        const shape = [{ burst: 'WRAP' }, { burst: 'FIXED' }, { size: 2 }, {}][n % 4];
        const strobes = n > 5 ? Array.from({ length: 64 }, () => random.chance(0.9)) : undefined;
        follow(host.write(0x130, random.bytes(64), { ...shape, strobes }));
        follow(host.read(0x130, 64, shape));
      },
      send: (n) => follow(source.send(frame(n), { id: n % 2 })),
      'odd frame'(n) {
        const bytes = frame(n);
        const beats = bytes.length / (plan.isWide ? 40 : 3);
        const users = Array.from({ length: beats }, (_, beat) => (beat >> 2) * 2 ** 33);
        const keep = Array.from(bytes, () => random.chance(0.99));
        follow(
          source.send(
            bytes.subarray(n === 9 ? 1 : 0),
            [{ user: users }, { keep }, { user: n }][n % 3],
          ),
        );
      },
      async cancel(n) {
        const task = sim.spawn('doomed', async () => {
          await Promise.all([host.write(0x8000, random.bytes(length(n))), source.send(frame(n))]);
        });
        await sim.timer(ns(33 * n));
        task.cancel();
      },
      /** A request at each edge, which no master of ours makes without being called. */
      async hammer(n) {
        if (isAxi || plan.isMonitored) return;
        await actions.finish();
        const pins = n % 2 ? ['s_arvalid', 's_rready'] : ['s_awvalid', 's_wvalid', 's_bready'];
        dut.awaddr.value = dut.araddr.value = BigInt(address());
        for (const pin of pins) dut[pin].value = 1;
        for (const _ of [1, 2]) {
          m.wdata.value = plan.isWide ? BigInt(random.uint32()) << 70n : random.uint32();
          await sim.timer(ns(95));
        }
        for (const pin of pins.slice(0, -1)) dut[pin].value = 0;
        await sim.timer(ns(400));
      },
      receive: () => void sink.receive().then(note),
      pause: (n) => (n < 3 ? sink.pause() : sink.resume()),
      finish: () => sim.withTimeout(Promise.all(open), us(30)).catch(note),
      timer: (n) => sim.timer(ns(15 * n)),
      'long timer': (n) => sim.timer(ns(101 * n)),
      cycles: (n) => clock.cycles(n + 1).then(noteCalls),
      callback: () => callback.enable(),
      watch(n) {
        const subscription = dut[WATCHED[n % 7]].onChange(() => {
          note('change');
          callback.enable();
          subscription.cancel();
        });
      },
      edge: (n) => void dut[WATCHED[n % 7]].fallingEdge().then(() => note('fall')),
      reset: (n) => n < 3 && bench.reset(),
      async gate(n) {
        clock.stop();
        await sim.timer(ns(3 * n));
        clock.restart();
      },
      'new rate': (n) => clock.restart(ns(6 + n)),
      describe: () => note(sim.describeWaits()),
      'by hand'(n) {
        if (!plan.isMonitored) dut[DRIVEN[n % 8]].value ^= 1;
      },
      /** The master ignores RLAST, so only the sender can notice this. */
      async meddle(n) {
        if (!isAxi || plan.isMonitored) return;
        follow(host.read(0, 600));
        await sim.timer(ns(100 + 7 * n));
        dut.rlast.value ^= 1;
      },
      peek: () => note(memory.read(address(), 200)),
      poke: (n) => memory.write(address(), random.bytes(50 * n)),
      errors: (n) => memory.addErrorRegion({ address: address() + n, size: n % 2 ? 4 : 99 }),
      spy(n) {
        if (n > 1) return;
        const method = n === 0 ? 'read' : 'write';
        const original = memory[method].bind(memory);
        memory[method] = (...args) => {
          note(args);
          return original(...args);
        };
      },
    };
    for (const [action, n] of [...plan.steps, ['finish', 0]]) {
      await actions[action](n);
      note(action);
    }
    while (sink.size > 0) note(await sink.receive());
  }).catch((error) => {
    // Any other error would end the plan early on both sides, with little compared.
    if (!error.message.includes('the fuse has blown')) throw error;
    seen.push(error.message);
  });
  return [...seen, ...contents()];
}

test('nobody can tell the beats that the kernel moves from those of the agents', async (t) => {
  for (const plan of fc.sample(plans, { seed: 1, numRuns: 120 })) {
    const [offloaded, called] = [await history(plan), await history(plan, secondHand)];
    const at = called.findIndex((entry, index) => !isDeepStrictEqual(entry, offloaded[index]));
    if (at >= 0) return t.deepEqual(offloaded[at], called[at], JSON.stringify(plan));
    t.is(offloaded.length, called.length);
  }
});

const WORK = {
  'a frame': ['axi', ({ source, sink }) => [source.send(new Uint8Array(3000)), sink.receive()]],
  'a write burst': ['axi', ({ host }) => [host.write(0, new Uint8Array(1024))]],
  'a read burst': ['axi', ({ host }) => [host.read(0, 1024)]],
};

for (const [what, [bus, work]] of Object.entries(WORK)) {
  test(`no agent is called for the beats in the middle of ${what}`, async (t) => {
    const plan = { master: bus, memory: bus, rate: ns(10), gaps: 1, dataApart: 0 };
    const callsWith = (wrap) =>
      simulate(BusGaps, { logLevel: 'silent' }, async (bench) => {
        const agents = await connect(bench, plan, wrap);
        await Promise.all(work(agents));
        return agents.calls.length;
      });
    t.true((await callsWith((ports) => ports)) < 20);
    t.true((await callsWith(secondHand)) > 500);
  });
}

test('an AXI4-Lite memory is not called for a page that it has served before', async (t) => {
  const plan = { master: 'lite', memory: 'lite', rate: ns(10), gaps: 0, dataApart: 0 };
  await simulate(BusGaps, { logLevel: 'silent' }, async ({ dut, sim }) => {
    const { calls, memory } = await connect({ dut, sim }, plan, (ports) => ports);
    memory.write32(0, 0);
    dut.wdata.value = 0x12345678;
    dut.wstrb.value = 0b0110;
    dut.s_awvalid.value = dut.s_wvalid.value = dut.s_bready.value = 1;
    await sim.timer(ns(105));
    dut.wstrb.value = 0b1000;
    calls.length = 0;
    await sim.timer(us(5));
    t.deepEqual([calls, memory.read32(0)], [[], 0x12345600]);
  });
});

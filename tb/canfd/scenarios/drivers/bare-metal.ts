import { hasFifos } from '../../../../model/canfd/parameters.js';
import { REG } from '../../../../model/canfd/registers.js';
import { ms, us } from '../../../sim/index.js';
import { ACCEPT_ALL, flagMask } from '../../driver.js';
import { FIFO_1 } from '../../needs.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { CheckedHost } from '../rig/checked-host.js';
import { Rig, times } from '../rig/rig.js';
import { BareMetalDriver, type Mode } from './bare-metal-driver.js';
import { AT_1M_AND_4M, CLOCKS } from './bit-timings.js';
import { BUS_OFF_FAULT, CLASSIC, FD } from './examples.js';

const { SRR, MSR, SR, IER, ESR, TRR, FSR, WMR, TXE_FSR } = REG;
const countingWords = (count: number): number[] => times(count, (n) => 0x00010203 + n * 0x04040404);
const SELF_TEST_FRAME = [0x80000000, 0x8c000000, ...countingWords(2)];
const EXAMPLE_FRAME = [0x80000000, 0xfc000000, ...countingWords(16)];

interface Board {
  readonly host: CheckedHost;
  readonly can: BareMetalDriver;
}

async function initialise({ createBench, expect }: ScenarioContext): Promise<Board> {
  const host = new CheckedHost(await createBench(CLOCKS), expect);
  const can = new BareMetalDriver(host, expect);
  await can.initialise();
  return { host, can };
}

async function loopBack({ host, can }: Board, frame: number[], pause: number): Promise<void> {
  await can.send(frame);
  await host.poll(TRR, 1, 0, pause);
  if (!hasFifos(host.bench.parameters)) await host.expectFlags(0x00000012);
  await can.receive(frame);
}

async function runSelfTest(board: Board, pause: number): Promise<void> {
  const { host, can } = board;
  await host.write(SRR, 1);
  await host.expect(SR, 1);
  await can.setTiming();
  await can.enterLoopback();
  await can.setUpReception();
  await loopBack(board, SELF_TEST_FRAME, pause);
  await host.write(SRR, 1);
}

/** What the polled and the interrupt example have in common. */
async function startExample(context: ScenarioContext): Promise<Board> {
  const board = await initialise(context);
  const { host, can } = board;
  await runSelfTest(board, us(5));
  await can.enter('Configuration', 'Configuration');
  await can.setTiming();
  await host.expect(MSR, 0);
  await host.write(MSR, 0);
  await can.setUpReception();
  await can.enterLoopback();
  return board;
}

/** Ends with the request of the example's frame. */
async function startInterruptExample(context: ScenarioContext): Promise<Board> {
  const { host, can } = await startExample(context);
  await host.expect(IER, 0);
  await host.write(IER, 0xc003ff7f);
  await can.enter('Loopback', 'Loopback');
  await can.send(EXAMPLE_FRAME);
  return { host, can };
}

/** The core in Normal mode, with a partner. */
async function joinBus(
  context: ScenarioContext,
  prepare?: (board: Board) => Promise<void>,
): Promise<Rig & Board> {
  const board = await initialise(context);
  const { host, can } = board;
  await can.setTiming(AT_1M_AND_4M);
  await prepare?.(board);
  await can.enter('Normal', 'Configuration');
  return Object.assign(await Rig.on(context, host.bench), { can });
}

const selfTest: Scenario = {
  name: 'driver-bare-metal-self-test',
  claim:
    "The bare-metal driver's self-test passes, though it polls without a pause and never retries",
  async run(context) {
    await runSelfTest(await initialise(context), 0);
  },
};

const polledExample: Scenario = {
  name: 'driver-bare-metal-polled',
  claim: "The bare-metal driver's polled example gets its 64-byte frame back",
  async run(context) {
    await loopBack(await startExample(context), EXAMPLE_FRAME, us(5));
  },
};

const interruptExample: Scenario = {
  name: 'driver-bare-metal-interrupt',
  claim: "The bare-metal driver's interrupt example sees RXOK and TXOK, and no error",
  async run(context) {
    const { can } = await startInterruptExample(context);
    const awaited = flagMask('RXOK', 'TXOK');
    let handled = 0;
    while ((handled & awaited) !== awaited) {
      handled |= await can.handleInterrupt(async (flags) => {
        if (flags & flagMask('RXOK')) await can.receive(EXAMPLE_FRAME);
      });
    }
    context.expect('the flags handled', handled, awaited);
  },
};

const edgeTriggered: Scenario = {
  name: 'driver-bare-metal-edge-triggered',
  claim:
    'The interrupt example also ends on an edge-triggered controller, though TXOK sets while ' +
    'its handler is busy with RXOK',
  async run(context) {
    const { sim, expect } = context;
    const { host, can } = await startInterruptExample(context);
    const { bench } = host;
    let edges = 0;
    bench.dut.ip2bus_intrevent.onChange((level) => {
      edges += level;
    });
    const handled: number[] = [];
    while (handled.length < 2) {
      // The controller latches an edge that comes while the handler runs, and ignores the level.
      if (edges === handled.length) {
        await sim.withTimeout(bench.dut.ip2bus_intrevent.risingEdge(), ms(20), 'an interrupt');
      }
      const flags = await can.handleInterrupt(async (flags) => {
        if (flags & flagMask('RXOK')) await can.receive(EXAMPLE_FRAME);
        await bench.bits(3);
      });
      handled.push(flags);
    }
    expect('the flags of each call of the handler', handled, [flagMask('RXOK'), flagMask('TXOK')]);
  },
};

const modes: Scenario = {
  name: 'driver-bare-metal-modes',
  claim: 'The bare-metal driver enters and recognises every mode, and keeps the other bits of MSR',
  async run(context) {
    const { host, can } = await joinBus(context, (board) => board.host.write(MSR, 0xb8));
    const path: Mode[] = [
      'Normal',
      'Sleep',
      'Normal',
      'Snoop',
      'Loopback',
      'Sleep',
      'Configuration',
      'Normal',
    ];
    for (let step = 1; step < path.length; step++) await can.enter(path[step], path[step - 1]);
    await host.expect(MSR, 0xb8);
  },
};

const bothFifos: Scenario = {
  name: 'driver-bare-metal-fifo-1',
  claim: 'The bare-metal driver empties FIFO 1 before FIFO 0, writing back what it read from FSR',
  needs: FIFO_1,
  async run(context) {
    const { host, can, deliver } = await joinBus(context, async ({ host }) => {
      await host.write(WMR, 0x00000f0f);
      await host.bench.driver.setFilters([{ id: CLASSIC.words[0], mask: ~0 }, ACCEPT_ALL]);
    });
    await deliver(CLASSIC.text, FD.text);
    await host.expect(FSR, 0x01000100);
    await host.expectElement(0x4100, [0xc6dde220, 0x9c010000, ...FD.words.slice(2)]);
    await host.expect(FSR, 0x01000100);
    await host.write(FSR, 0x01800100);
    await host.expect(FSR, 0x00010100);
    await host.expectElement(0x2100, CLASSIC.words);
    await host.write(FSR, 0x00010180);
    await host.expect(FSR, 0x00010001);
    context.expect('the mode', await can.mode(), 'Normal');
  },
};

const queue: Scenario = {
  name: 'driver-bare-metal-queue',
  claim:
    'The bare-metal driver queues frames, cancels a waiting and a running one, and reads a TX event',
  async run(context) {
    const { bench, host, can, check } = await joinBus(context);
    await can.fill(0, [0xc6dde220, 0x9da50000, ...FD.words.slice(2)]);
    await can.fill(1, [0x80000000, 0x00000000]);
    await can.fill(2, CLASSIC.words);
    await host.write(TRR, 0b111);
    await bench.bits(10);
    await can.cancel(1);
    await can.cancel(2);
    for (const bit of [1, 2, 4]) await host.poll(TRR, bit, 0);
    await check('the frames on the bus', { heard: [CLASSIC.text, FD.text] });

    await host.expect(TXE_FSR, 0x00000100);
    await host.expectElement(0x2000, [0xc6dde220, 0x9fa50000]);
    await host.expect(TXE_FSR, 0x00000100);
    await host.write(TXE_FSR, 0x00000180);
    await host.expect(TXE_FSR, 0x00000001);
  },
};

const busOff: Scenario = {
  name: 'driver-bare-metal-bus-off',
  claim:
    "The bare-metal driver's handler cancels and requeues at bus-off, and the frames go out after recovery",
  async run(context) {
    const { bench, host, can, check, expect } = await joinBus(context);
    const BSOFF = flagMask('BSOFF');
    await host.write(IER, flagMask('ERROR', 'BSOFF'));
    bench.injector().arm(BUS_OFF_FAULT);
    await bench.bits(12);
    await can.fill(0, CLASSIC.words);
    await can.fill(1, FD.words);
    await host.write(TRR, 0b11);
    for (let attempt = 1; attempt <= 32; attempt++) {
      const handled = await can.handleInterrupt(async (flags) => {
        if (flags & BSOFF) await can.requeue(0b11);
      });
      expect(`the flags of attempt ${attempt}`, handled, attempt < 32 ? 0x100 : 0x300);
      await host.expect(ESR, 0);
    }
    expect('the mode in bus-off', await can.mode(), 'Normal');
    await host.write(MSR, 0x40);
    await host.poll(TRR, 0b11, 0, us(20));
    await check('the frames on the bus', { heard: [CLASSIC.text, FD.text] });
  },
};

const exception: Scenario = {
  name: 'driver-bare-metal-exception',
  claim:
    "The bare-metal driver's handler cancels and requeues at a protocol exception, and the frame goes out",
  async run(context) {
    const { bench, host, can, partner, check, expect } = await joinBus(context);
    await host.write(IER, flagMask('PEE'));
    await can.fill(0, CLASSIC.words);
    bench.injector().arm({ at: { field: 'res' }, force: 1 });
    await bench.bits(12);
    const sent = partner.send(FD.text);
    await bench.bits(5);
    await host.write(TRR, 1);
    await can.handleInterrupt(async () => {
      expect('the mode', await can.mode(), 'Normal with PEE');
      await can.requeue(1);
    });
    await host.poll(TRR, 1, 0);
    await sent;
    await check('the frames that the partner got', { heard: [CLASSIC.text] });
  },
};

export const BARE_METAL_SCENARIOS = [
  selfTest,
  polledExample,
  interruptExample,
  edgeTriggered,
  modes,
  bothFifos,
  queue,
  busOff,
  exception,
];

// The example design of PG223: two cores on one bus, each of which sends two frames to the other.
import { type BitTiming, formatFrame, parseFrame } from '../../model/can/index.js';
import { type CoreParameters, DEFAULT_PARAMETERS, hasFifos } from '../../model/canfd/parameters.js';
import { REG } from '../../model/canfd/registers.js';
import { idWord } from '../../model/canfd/words.js';
import { ApbMaster } from '../agents/apb/index.js';
import { AxiLiteMaster } from '../agents/axi-lite/index.js';
import { CanBus } from '../agents/can/index.js';
import {
  Clock,
  type Design,
  ms,
  type Simulation,
  SimulationTimeout,
  simulate,
  us,
} from '../sim/index.js';
import { portsOfCore } from './cluster.js';
import { CanFdDriver } from './driver.js';
import type { CorePorts } from './ports.js';
import { expectation, type Scenario } from './scenario.js';

const CORES = 2;
const TIME_LIMIT = ms(5);
const CLOCKS = { canClockHz: 40e6, hostClockHz: 100e6 };
/** 1 Mbit/s and 4 Mbit/s. */
const TIMING: BitTiming = {
  nominal: { prescaler: 1, tseg1: 31, tseg2: 8, sjw: 8 },
  data: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
  tdcOffset: 8,
};

const counting = (length: number): string =>
  Buffer.from(Array.from({ length }, (_, byte) => byte)).toString('hex');

const A = parseFrame('123#1122334455');
const B = parseFrame(`18DAF110##1${counting(12)}`);
const C = parseFrame(`200##1${counting(64)}`);
const D = parseFrame('400#CAFE');
const MARKER_OF_B = 0xa5;

async function prepare(node: CanFdDriver): Promise<void> {
  await node.softReset();
  await node.configure(TIMING);
  await node.enableInterrupts('RXOK', 'TXOK');
  if (hasFifos(node.parameters)) await node.acceptAll();
  else await node.setFilters([D, B].map((frame) => ({ id: idWord(frame), mask: ~0 })));
  await node.write(REG.SRR, { CEN: 1 });
}

/** Waits until the node holds two frames, and reads them by FIFO slot or by mailbox. */
async function twoFrames(node: CanFdDriver): Promise<string[]> {
  if (hasFifos(node.parameters)) await node.poll(REG.FSR, ({ FL }) => FL >= 2);
  else await node.poll(REG.RCS0, ({ CSB }) => CSB === 0b11);
  return (await node.receiveAll()).map(({ frame }) => formatFrame(frame));
}

async function exchange(sim: Simulation, dut: CanFdDriver, partner: CanFdDriver): Promise<void> {
  const expect = expectation(sim);
  for (const node of [dut, partner]) await prepare(node);
  for (const node of [dut, partner]) await node.poll(REG.SR, ({ NORMAL }) => NORMAL === 1);

  await dut.load(0, C);
  await dut.load(1, A);
  await partner.load(0, B, { marker: MARKER_OF_B });
  await partner.load(1, D);
  await dut.request(0, 1);
  await partner.request(0, 1);

  expect("the partner's frames", await twoFrames(partner), [A, C].map(formatFrame));
  expect("the DUT's frames", await twoFrames(dut), [D, B].map(formatFrame));
  expect("the partner's ISR.ARBLST", (await partner.read(REG.ISR)).ARBLST, 1);

  // A frame is valid for its receiver before its sender has the buffer back.
  await sim.timer(us(10));
  for (const [name, node] of Object.entries({ DUT: dut, partner })) {
    for (const register of [REG.ECR, REG.ESR, REG.TRR]) {
      expect(`the ${name}'s ${register.name}`, await node.readWord(register), 0);
    }
  }
}

export const exampleScenario: Scenario = {
  name: 'example',
  claim:
    "The guide's example design: two cores exchange classic and FD frames in order of priority",
  cores: CORES,
  timeout: TIME_LIMIT,
  async run({ createBench, sim, expect }) {
    const dut = await createBench(CLOCKS);
    const partner = await createBench(CLOCKS);
    dut.timing = partner.timing = TIMING;
    const carried: string[] = [];
    dut.monitor().onFrame(({ frame }) => carried.push(formatFrame(frame)));
    await exchange(sim, dut.driver, partner.driver);
    expect('the frames on the bus', carried, [A, C, D, B].map(formatFrame));
    const lines = [dut, partner].map((core) => core.dut.ip2bus_intrevent.value);
    expect('the interrupt lines', lines, [1, 1]);
  },
};

async function uncheckedCore(
  pins: CorePorts,
  bus: CanBus,
  parameters: CoreParameters,
): Promise<CanFdDriver> {
  const [Master, prefix, clockPin, resetPin] = parameters.C_EN_APB
    ? ([ApbMaster, 'apb', pins.apb_clk, pins.apb_resetn] as const)
    : ([AxiLiteMaster, 's_axi', pins.s_axi_aclk, pins.s_axi_aresetn] as const);
  Clock.start(pins.can_clk, { hertz: CLOCKS.canClockHz });
  Clock.start(pins.can_clk_x2, { hertz: 2 * CLOCKS.canClockHz });
  const clock = Clock.start(clockPin, { hertz: CLOCKS.hostClockHz });
  const host = new Master(pins, prefix, clock);
  await clock.reset(resetPin, { activeLow: true, cycles: 16 });
  bus.connectPins({ tx: pins.can_phy_tx, rx: pins.can_phy_rx });
  return new CanFdDriver(host, parameters, bus.sim);
}

/**
 * Whether the example, left to itself, reaches no result in time. The scoreboard stops a run at the
 * first omission, long before the limit, so only a run without it tells a hang from a wrong result.
 */
export async function exampleHangs(
  design: Design<object>,
  parameters: CoreParameters,
): Promise<boolean> {
  try {
    await simulate(design, { timeout: TIME_LIMIT }, async ({ dut, sim }) => {
      const bus = new CanBus(sim);
      const [first, second] = await Promise.all(
        [parameters, DEFAULT_PARAMETERS].map((own, core) =>
          uncheckedCore(portsOfCore(dut, core, CORES), bus, own),
        ),
      );
      await exchange(sim, first, second);
    });
    return false;
  } catch (error) {
    return error instanceof SimulationTimeout;
  }
}

// The scoreboard refuses a host clock below the limits, so this drives the core without it.
import test from 'ava';
import { formatFrame, solveBitTiming } from '../../model/can/index.js';
import { DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { AxiLiteMaster } from '../agents/axi-lite/index.js';
import { CanBus, PartnerNode } from '../agents/can/index.js';
import { simulation } from '../ava.js';
import { Clock, MHz, us } from '../sim/index.js';
import { compileCore } from './core-build.js';
import { ACCEPT_ALL, CanFdDriver, TIMING_LIMITS } from './driver.js';

const clockHz = 10e6;
const timing = solveBitTiming({ clockHz, bitrate: 1e6, samplePoint: 0.8 }, TIMING_LIMITS);

test(
  'a host clock too slow to finish matching sets RXMNF and drops only that frame',
  simulation(await compileCore({ parameters: {} }), {}, async (t, { dut, sim }) => {
    Clock.start(dut.can_clk, MHz(10), { phase: 1 });
    Clock.start(dut.can_clk_x2, MHz(20), { phase: 1 });
    const clock = Clock.start(dut.s_axi_aclk, MHz(1));
    const driver = new CanFdDriver(new AxiLiteMaster(dut, 's_axi', clock), DEFAULT_PARAMETERS, sim);
    const bus = new CanBus(sim);
    await clock.reset(dut.s_axi_aresetn, { activeLow: true });
    bus.connectPins({ tx: dut.can_phy_tx, rx: dut.can_phy_rx });
    await driver.configure(timing);
    await driver.setFilters([...Array(31), ACCEPT_ALL]);
    await driver.start();
    const partner = new PartnerNode(bus, { clockHz, timing });

    await partner.send('555#');
    await sim.timer(us(200));
    t.like(await driver.takeInterrupts(), { RXMNF: 1, RXOK: 0 });
    t.deepEqual(await driver.receiveAll(), []);

    await partner.send('555#5555555555555555');
    await sim.timer(us(200));
    t.like(await driver.takeInterrupts(), { RXMNF: 0, RXOK: 1 });
    const stored = await driver.receiveAll();
    t.deepEqual(
      stored.map(({ frame }) => formatFrame(frame)),
      ['555#5555555555555555'],
    );
  }),
);

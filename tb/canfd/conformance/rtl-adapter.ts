import type { Frame } from '../../../model/can/index.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { ESTAT, REG } from '../../../model/canfd/registers.js';
import type { Adapter, Controller, ControllerStatus, Settings } from '../../conformance/public.js';
import type { Bench, InputSignal, OutputSignal } from '../../sim/index.js';
import { CoreBench } from '../bench.js';
import { type BuildOptions, type CoreChoice, compileCore, parametersOf } from '../core-build.js';
import type { CorePorts } from '../ports.js';
import { SLOWEST_CLOCK_HZ } from '../random/clocks.js';
import { CORE_TRAITS } from './core-traits.js';

/** The core, through its driver and under its scoreboard. */
class RtlController implements Controller {
  readonly tx: OutputSignal;
  readonly rx: InputSignal;
  private readonly bench: CoreBench;

  constructor({ dut, sim }: Bench<CorePorts>, parameters: CoreParameters, canClockHz: number) {
    // The slowest host clock costs the least to simulate, and leaves the core the least time.
    const clocks = { canClockHz, hostClockHz: SLOWEST_CLOCK_HZ };
    this.bench = new CoreBench(dut, sim, parameters, { ...clocks, stall: 0 });
    // The tester takes the place of the bus.
    this.bench.tap.detach();
    this.tx = dut.can_phy_tx;
    this.rx = dut.can_phy_rx;
  }

  async configure(timing: Settings): Promise<void> {
    await this.bench.hardReset();
    await this.bench.configure({ timing });
    await this.bench.driver.write(REG.SRR, { CEN: 1 });
  }

  async send(frame: Frame): Promise<void> {
    await this.bench.driver.queue(frame);
  }

  async receive(): Promise<Frame[]> {
    await this.bench.sim.timer(this.bench.scoreboard.windows.frame);
    return (await this.bench.driver.receiveAll()).map(({ frame }) => frame);
  }

  async status(): Promise<ControllerStatus> {
    const { driver, scoreboard, sim } = this.bench;
    await sim.timer(scoreboard.windows.status);
    const { TEC, REC } = await driver.read(REG.ECR);
    const state = (await driver.read(REG.SR)).ESTAT;
    if (state === ESTAT.config) throw new Error('The core is in Configuration mode');
    const errorState = (['active', 'passive', 'bus-off'] as const).find(
      (name) => ESTAT[name] === state,
    );
    return { tec: TEC, rec: REC, errorState: errorState as ControllerStatus['errorState'] };
  }

  async recover(): Promise<void> {
    const { driver } = this.bench;
    await driver.writeWord(REG.TCR, await driver.readWord(REG.TRR));
    await driver.served();
    await driver.poll(REG.SR, (status) => status.ESTAT === ESTAT['bus-off']);
    await driver.write(REG.MSR, { SBR: 1 });
    await driver.poll(REG.SR, ({ BSFR_CONFIG }) => BSFR_CONFIG === 1);
  }

  /** The bus has been idle since the last `receive`, so all that the scoreboard awaits is due. */
  async finish(): Promise<void> {
    const { driver, scoreboard, sim } = this.bench;
    for (const register of [REG.ECR, REG.ESR, REG.SR, REG.ISR, REG.TRR]) {
      await driver.readWord(register);
    }
    scoreboard.finish(sim.now);
  }
}

export async function rtlAdapter(
  core: CoreChoice,
  options?: BuildOptions,
): Promise<Adapter<object>> {
  const parameters = parametersOf(core);
  return {
    ...CORE_TRAITS,
    design: await compileCore(core, options),
    connect: (bench, clockHz) => new RtlController(bench as Bench<CorePorts>, parameters, clockHz),
  };
}

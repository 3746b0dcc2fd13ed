// Tries on the design what the first test will do, to learn what that test can assert.
import { ApbMaster } from '../agents/apb/index.js';
import { AxiLiteMaster } from '../agents/axi-lite/index.js';
import { BusError } from '../agents/bus-errors.js';
import type { HostPort } from '../agents/host-port.js';
import {
  type Bench,
  Clock,
  type Design,
  deriveSeed,
  ns,
  simulate,
  type UntypedPorts,
  us,
} from '../sim/index.js';
import type { PortRoles, SlavePort } from './port-roles.js';

export type InitialState = 'random' | 'zero';
export type OutputValue = readonly [name: string, value: number | bigint];

export type BusBehaviour =
  | { readonly kind: 'stores'; readonly word: number }
  | { readonly kind: 'constant'; readonly word: number }
  | { readonly kind: 'answers' | 'refuses' }
  | { readonly kind: 'fails'; readonly reason: string };

export interface Observations {
  readonly initialState: InitialState;
  /** The outputs that are the same after the start-up for every seed. */
  readonly outputs: readonly OutputValue[];
  /** One for each slave port. */
  readonly buses: readonly BusBehaviour[];
  /** Why the design did not get through the start-up. */
  readonly failure?: string;
}

export const PERIOD_NS = 10;
export const TIMEOUT_US = 100;
/** Without a reset, this many cycles flush a pipeline. */
export const IDLE_CYCLES = 16;
const SEEDS = 32;
/** The widest that reads back is taken. */
const TEST_WORDS = [0xcafe, 0xa5, 1];

export function startUpTitle({ resets }: PortRoles): string {
  return resets.length > 0
    ? 'reset gives the outputs their known values'
    : 'the outputs have their known values while the inputs are 0';
}

type StartUp = (bench: Bench<UntypedPorts>, roles: PortRoles) => Promise<Clock>;

const startClocks = (dut: UntypedPorts, { clocks }: PortRoles) =>
  clocks.map((name) => Clock.start(dut[name], ns(PERIOD_NS)));

/** The same steps as `startUpText` writes. */
async function startUp({ dut, sim }: Bench<UntypedPorts>, roles: PortRoles) {
  const { resets } = roles;
  const [clock] = startClocks(dut, roles);
  if (clock) {
    await Promise.all(resets.map(({ name, activeLow }) => clock.reset(dut[name], { activeLow })));
    if (resets.length === 0) await clock.cycles(IDLE_CYCLES);
    return clock;
  }
  for (const isActive of resets.length > 0 ? [false, true, false] : [false]) {
    for (const { name, activeLow } of resets) dut[name].value = Number(isActive !== activeLow);
    await sim.timer(ns(PERIOD_NS));
  }
  return clock;
}

const firstLine = (error: unknown): string => (error as Error).message.split('\n')[0];
const isConstant = (values: readonly unknown[]) => new Set(values).size === 1;

class Observer {
  constructor(
    private readonly design: Design,
    private readonly roles: PortRoles,
    private readonly initialState: InitialState,
    private readonly start: StartUp = startUp,
  ) {}

  async outputs(): Promise<OutputValue[]> {
    const names = this.design.ports
      .filter(
        (port) => port.direction === 'output' && !(port.dimensions || port.real || port.internal),
      )
      .map(({ name }) => name);
    const runs = await this.forEachSeed(async ({ dut, sim }) => {
      await sim.settled();
      return names.map((name) => dut[name].value);
    });
    // A run that `$finish` has ended has no values.
    return names
      .map((name, index) => ({ name, values: runs.map((values) => values?.[index]) }))
      .filter(({ values }) => isConstant(values) && values[0] !== undefined)
      .map(({ name, values }) => [name, values[0]]);
  }

  async bus({ protocol, prefix }: SlavePort): Promise<BusBehaviour> {
    const Master = protocol === 'APB' ? ApbMaster : AxiLiteMaster;
    const words = (access: (host: HostPort) => Promise<number>) =>
      this.forEachSeed(({ dut }, clock) => access(new Master(dut, prefix, clock)));
    let reads: (number | undefined)[];
    try {
      reads = await words((host) => host.read32(0));
    } catch (error) {
      if (error instanceof BusError) return { kind: 'refuses' };
      return { kind: 'fails', reason: firstLine(error) };
    }
    if (reads.includes(undefined)) return { kind: 'fails', reason: 'the RTL called $finish' };
    for (const word of TEST_WORDS.filter((word) => reads.some((read) => read !== word))) {
      const echoes = await words(async (host) => {
        await host.write32(0, word);
        return host.read32(0);
      }).catch(() => [undefined]);
      if (echoes.every((echo) => echo === word)) return { kind: 'stores', word };
    }
    return isConstant(reads) ? { kind: 'constant', word: reads[0] as number } : { kind: 'answers' };
  }

  /** Uses the seeds that the first test gets from `SEED=1` onwards. */
  private async forEachSeed<T>(body: (bench: Bench<UntypedPorts>, clock: Clock) => Promise<T>) {
    const { design, roles, initialState } = this;
    const results: (T | undefined)[] = [];
    for (let run = 1; run <= SEEDS; run++) {
      const seed = deriveSeed(run, startUpTitle(roles));
      const options = { seed, initialState, timeout: us(TIMEOUT_US) };
      results.push(
        await simulate(design, options, async (bench) =>
          body(bench, await this.start(bench, roles)),
        ),
      );
    }
    return results;
  }
}

/** How many outputs do not depend on the random start, while the resets are held active. */
async function knownInReset(design: Design, roles: PortRoles): Promise<number> {
  const hold: StartUp = async ({ dut }) => {
    const [clock] = startClocks(dut, roles);
    for (const { name, activeLow } of roles.resets) dut[name].value = Number(!activeLow);
    await clock.cycles(IDLE_CYCLES);
    return clock;
  };
  return new Observer(design, roles, 'random', hold).outputs().then(
    (outputs) => outputs.length,
    () => -1,
  );
}

/** A reset may be active low without saying so in its name. Then its low level clears more. */
export async function checkPolarities(design: Design, guess: PortRoles): Promise<PortRoles> {
  let roles = guess;
  for (const [index, { name, activeLow }] of guess.resets.entries()) {
    if (activeLow || guess.clocks.length === 0) continue;
    const flipped = { ...roles, resets: roles.resets.with(index, { name, activeLow: true }) };
    const known = await knownInReset(design, flipped);
    if (known > Math.max(0, await knownInReset(design, roles))) roles = flipped;
  }
  return roles;
}

/** Falls back on state that starts at 0 where random state leaves nothing to assert. */
export async function observe(design: Design, roles: PortRoles): Promise<Observations> {
  const tries: Observations[] = [];
  for (const initialState of ['random', 'zero'] as const) {
    const observer = new Observer(design, roles, initialState);
    try {
      const outputs = await observer.outputs();
      const buses: BusBehaviour[] = [];
      for (const slave of roles.slaves) buses.push(await observer.bus(slave));
      if (outputs.length > 0) return { initialState, outputs, buses };
      tries.push({ initialState, outputs, buses });
    } catch (error) {
      tries.push({ initialState, outputs: [], buses: [], failure: firstLine(error) });
    }
  }
  return tries.find(({ failure }) => failure === undefined) ?? tries[0];
}

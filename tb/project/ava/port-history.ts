// Records the ports of a design over the last cycles of a simulation.
import type { PortHistory } from '../../results/failure.js';
import { type Bench, type OutputSignal, type Port, us } from '../../sim/index.js';

/** The times at which any port changed. A clock makes two in each cycle. */
const INSTANTS = 48;
const MAX_SIGNALS = 200;
const MAX_WIDTH = 1024;

type Signal = OutputSignal<number | bigint>;
type Change = [time: number, value: number | bigint];

export function plainSignals(dut: unknown, ports: readonly Port[]): Signal[] {
  return ports
    .filter(({ dimensions, real, internal }) => !(dimensions || real || internal))
    .map(({ name }) => (dut as Record<string, Signal>)[name]);
}

/** Those from `start` on, with the value at `start` first. */
function changesFrom(start: number, changes: readonly Change[]): Change[] {
  const first = changes.findLastIndex(([time]) => time <= start);
  return [[start, changes[first][1]], ...changes.slice(first + 1)];
}

/** Gives a function that gives the history. `end` is the time at which the run is known to end. */
export function recordPorts(
  { dut, sim }: Bench<unknown>,
  ports: readonly Port[],
  end: number,
): () => PortHistory | undefined {
  const signals = plainSignals(dut, ports)
    .filter(({ width }) => width <= MAX_WIDTH)
    .slice(0, MAX_SIGNALS);
  let tracks: Change[][] = [];
  let instants: number[] = [];

  const trim = (): void => {
    instants = instants.slice(-INSTANTS);
    tracks = tracks.map((changes) => changesFrom(instants[0], changes));
  };
  const note = (index: number, value: number | bigint): void => {
    if (instants.at(-1) !== sim.now && instants.push(sim.now) > 4 * INSTANTS) trim();
    const changes = tracks[index];
    if (changes.at(-1)?.[0] === sim.now) changes.pop();
    if (changes.at(-1)?.[1] !== value) changes.push([sim.now, value]);
  };
  const begin = (): void => {
    instants = [sim.now];
    tracks = signals.map(({ value }) => [[sim.now, value]]);
    for (const [index, signal] of signals.entries()) signal.onChange((value) => note(index, value));
  };
  // To hear of every change slows a simulation down many times, so a long one is joined late.
  const from = end - Math.max(Math.floor(end / 10), us(1000));
  if (from > 0) sim.alarm(begin).set(from);
  else begin();

  return () => {
    if (tracks.length === 0) return undefined;
    trim();
    return {
      start: instants[0],
      end: sim.now,
      signals: signals.map(({ name, width }, index) => ({
        name,
        width,
        changes: tracks[index].map(([time, value]) => [
          time,
          BigInt.asUintN(width, BigInt(value)).toString(16),
        ]),
      })),
    };
  };
}

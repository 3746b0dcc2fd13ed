// Random bit timings, and the delays and clock errors with which a bus still works at them.
import {
  type BitTiming,
  cyclesPerBit,
  oscillatorTolerance,
  type PhaseLimits,
  type PhaseTiming,
} from '../../../model/can/index.js';
import type { Random } from '../../sim/index.js';
import { TIMING_LIMITS } from '../driver.js';

export interface Network {
  readonly timing: BitTiming;
  /** The largest relative error that a partner's clock may have. */
  readonly clockTolerance: number;
}

const FASTEST_NOMINAL_RATE = 1e6;
const FASTEST_DATA_RATE = 8e6;
/** A node's input and output stages, and a cycle for clocks out of phase. */
const NODE_DELAY_CYCLES = 3;
const LARGEST_TDC_OFFSET = 63;
const LARGEST_SSP = 127;

function randomPhase(random: Random, cycles: number, limits: PhaseLimits): PhaseTiming {
  const mostQuanta = 1 + limits.tseg1 + limits.tseg2;
  const smallest = Math.ceil(cycles / mostQuanta);
  const largest = Math.max(smallest, Math.floor(cycles / limits.minCycles));
  const prescaler = random.chance(0.5) ? smallest : random.int(smallest, largest);
  const segments = Math.ceil(cycles / prescaler) - 1;
  const shortest = Math.max(1, segments - limits.tseg1);
  const longest = Math.max(shortest, Math.min(limits.tseg2, Math.floor(segments / 2)));
  const tseg2 = random.int(shortest, longest);
  const sjw = random.chance(0.5) ? tseg2 : random.int(1, tseg2);
  return { prescaler, tseg1: segments - tseg2, tseg2, sjw };
}

/** The cycle of a bit in which it is sampled, from 0. */
function sampleCycle({ prescaler, tseg1 }: PhaseTiming): number {
  return (1 + tseg1) * prescaler - 1;
}

/** `transceiverCycles` is the longest delay from one node's output to any node's input. */
export function randomNetwork(random: Random, clockHz: number, transceiverCycles: number): Network {
  const loop = NODE_DELAY_CYCLES + Math.ceil(transceiverCycles);
  const fewestNominal = Math.max(8, Math.ceil(clockHz / FASTEST_NOMINAL_RATE));
  const fewestData = Math.max(5, Math.ceil(clockHz / FASTEST_DATA_RATE));
  for (;;) {
    const spread = random.weighted([
      [12, 1.5],
      [4, 3],
      [1, 8],
    ]);
    const nominalCycles = random.int(fewestNominal, Math.ceil(fewestNominal * spread));
    const nominal = randomPhase(random, nominalCycles, TIMING_LIMITS.nominal);
    const slowestData = Math.min(nominalCycles, random.chance(0.7) ? 2 * fewestData : Infinity);
    const data = randomPhase(random, random.int(fewestData, slowestData), TIMING_LIMITS.data);

    const tdcOffset = random.int(Math.floor(cyclesPerBit(data) / 2), sampleCycle(data));
    const needsTdc = loop > sampleCycle(data);
    const allowsTdc =
      data.prescaler <= 2 &&
      tdcOffset <= LARGEST_TDC_OFFSET &&
      loop + tdcOffset <= Math.min(LARGEST_SSP, 3 * cyclesPerBit(data));
    if (needsTdc && !allowsTdc) continue;
    const usesTdc = needsTdc || (allowsTdc && random.chance(0.5));
    const timing = usesTdc ? { nominal, data, tdcOffset } : { nominal, data };
    const clockTolerance = oscillatorTolerance(timing, 2 * loop - 2);
    if (clockTolerance > 0) return { timing, clockTolerance };
  }
}

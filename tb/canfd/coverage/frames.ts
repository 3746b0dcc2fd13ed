// Valid frames: their formats, their stuffing, and the clocks and timing that they passed with.
import {
  type BitTiming,
  cyclesPerBit,
  type Frame,
  type NodeConfig,
  type WireBit,
} from '../../../model/can/index.js';
import { covergroup, range } from '../../coverage/covergroup/index.js';
import { TIMING_LIMITS } from '../driver.js';
import { BEFORE_CRC_DELIMITER, DIRECTIONS, type Direction, indices, RATES } from './names.js';

export interface ValidFrame {
  /** As on the wire. */
  readonly frame: Frame;
  readonly bits: readonly WireBit[];
  readonly direction: Direction;
  readonly config: NodeConfig;
  readonly tdcv: number;
  readonly hostClockMHz: number;
  readonly canClockMHz: number;
}

const FORMATS = ['classic', 'remote', 'FD', 'FD with BRS'] as const;
const LEVELS = { dominant: 0, recessive: 1 } as const;
const RUN_BITS = 5;
const LONGEST_CRC17_DATA = 16;

function formatOf({ format, remote, brs }: Frame): (typeof FORMATS)[number] {
  if (format === 'classic') return remote ? 'remote' : 'classic';
  return brs ? 'FD with BRS' : 'FD';
}

function unusualBit({ srr, rrs, r0 }: Frame) {
  if (srr === 0) return 'dominant SRR';
  if (rrs === 1) return 'recessive RRS';
  return r0 === 1 ? 'recessive r0' : undefined;
}

export const frameGroup = covergroup<ValidFrame>('frame', (group) => {
  const direction = group.point('direction', (valid) => valid.direction, DIRECTIONS);
  const format = group.point('format', ({ frame }) => formatOf(frame), FORMATS);
  const dlc = group.point('DLC', ({ frame }) => frame.dlc, indices(16));
  const id = group.point('identifier', ({ frame }) => frame.extended, {
    base: false,
    extended: true,
  });
  const esi = group.point('ESI', ({ frame }) => (frame.format === 'fd' ? frame.esi : undefined), {
    'error active': false,
    'error passive': true,
  });
  const unusual = group.point('unusual bit', ({ frame }) => unusualBit(frame), [
    'dominant SRR',
    'recessive RRS',
    'recessive r0',
  ]);
  const mode = group.point('mode', ({ config }) => config.mode ?? 'normal', {
    Normal: 'normal',
    Loopback: 'loopback',
    Snoop: 'monitor',
  });

  group.cross('format by length by direction', { direction, format, dlc });
  group.cross('format by identifier by direction', { direction, id, format });
  group.cross('ESI by direction', { direction, esi });
  group
    .cross('unusual bit by direction', { direction, unusual })
    .illegal({ direction: 'sent', unusual: 'recessive r0' }, 'a TX buffer has no bit for r0');
  group
    .cross('mode by direction', { direction, mode })
    .illegal({ direction: 'sent', mode: 'Snoop' }, 'Snoop mode sends nothing');
});

function isStuffed(bit: WireBit | undefined): boolean {
  return bit?.stuff === 'dynamic';
}

function stuffCount({ frame, bits }: ValidFrame): number | undefined {
  return frame.format === 'fd' ? bits.filter(isStuffed).length % 8 : undefined;
}

/** The level of the five equal bits that end the dynamically stuffed part of an FD frame. */
function runBeforeStuffCount({ bits }: ValidFrame): number | undefined {
  const end = bits.findIndex(({ stuff }) => stuff === 'fixed');
  if (end < 0) return undefined;
  const run = bits.slice(end - RUN_BITS, end);
  return run.every(({ level }) => level === run[0].level) ? run[0].level : undefined;
}

function stuffAfterCrc({ bits }: ValidFrame): number | undefined {
  const last = bits[bits.findIndex(({ field }) => field === 'crc-delimiter') - 1];
  return isStuffed(last) ? last.level : undefined;
}

/** The most stuff bits in a row of which each starts the run of the next. */
function longestChain({ bits }: ValidFrame): number {
  const chains: number[] = [];
  for (const [at, bit] of bits.entries()) {
    chains.push(isStuffed(bit) ? 1 + chains[at - RUN_BITS] : 0);
  }
  return Math.max(...chains);
}

export const stuffingGroup = covergroup<ValidFrame>('stuffing', (group) => {
  const direction = group.point('direction', (valid) => valid.direction, DIRECTIONS);
  const count = group.point('stuff count', stuffCount, indices(8));
  const crc = group.point(
    'FD CRC',
    ({ frame }) => (frame.format === 'fd' ? frame.data.length : undefined),
    { 'CRC-17': range(0, LONGEST_CRC17_DATA), 'CRC-21': range(LONGEST_CRC17_DATA + 1, 64) },
  );
  const run = group.point('run of five before the stuff count', runBeforeStuffCount, LEVELS);
  const last = group.point('stuff bit after the CRC', stuffAfterCrc, LEVELS);
  const chain = group.point('stuff bits five apart', longestChain, {
    'no stuff bit': 0,
    single: 1,
    '2 to 15': range(2, 15),
    '16 or more': range(16, Infinity),
  });

  group.cross('stuff count by CRC by direction', { direction, crc, count });
  group.cross('run of five by direction', { direction, run });
  group.cross('stuff bit after the CRC by direction', { direction, last });
  group.cross('stuff bits five apart by direction', { direction, chain });
});

export interface StuffBit {
  readonly bit: WireBit;
  readonly direction: Direction;
}

/** SOF is too short for a run of five, and the stuff count has only fixed stuff bits. */
export const STUFFED_FIELDS = BEFORE_CRC_DELIMITER.filter(
  (field) => field !== 'sof' && field !== 'stuff-count',
);

export const stuffBitGroup = covergroup<StuffBit>('stuff bit', (group) => {
  const direction = group.point('direction', (stuff) => stuff.direction, DIRECTIONS);
  const level = group.point('level', ({ bit }) => bit.level, LEVELS);
  const field = group
    .point('after field', ({ bit }) => bit.field, STUFFED_FIELDS)
    .illegal(['res', 'brs', 'esi'], 'FDF and res differ, so no run of five ends here');
  group
    .cross('field by level by direction', { direction, level, field })
    .illegal({ field: 'r0', level: 'dominant' }, 'r0 follows a dominant FDF');
});

const SETTINGS = ['prescaler', 'tseg1', 'tseg2', 'sjw'] as const;

/** The data rate's settings count only for a frame that uses them. */
function phaseOf({ frame, config }: ValidFrame, rate: 'nominal' | 'data') {
  return rate === 'nominal' || frame.brs ? config.timing[rate] : undefined;
}

function secondarySamplePoint({ frame, direction, config, tdcv }: ValidFrame) {
  const { data, tdcOffset }: BitTiming = config.timing;
  if (direction !== 'sent' || !frame.brs) return undefined;
  return tdcOffset === undefined ? 'off' : Math.floor(tdcv / cyclesPerBit(data));
}

export const bitTimingGroup = covergroup<ValidFrame>('bit timing', (group) => {
  for (const rate of RATES) {
    const limits = TIMING_LIMITS[rate];
    for (const setting of SETTINGS) {
      const largest = limits[setting];
      const bins = { smallest: 1, between: range(2, largest - 1), largest };
      group.point(`${rate} ${setting}`, (valid) => phaseOf(valid, rate)?.[setting], bins);
    }
    const cycles = (valid: ValidFrame) => {
      const phase = phaseOf(valid, rate);
      return phase && cyclesPerBit(phase);
    };
    group.point(`${rate} bit`, cycles, {
      shortest: limits.minCycles,
      longer: range(limits.minCycles + 1, Infinity),
    });
  }
  group.point('secondary sample point', secondarySamplePoint, {
    'TDC off': 'off',
    'in its own bit': 0,
    'one bit later': 1,
    'two bits later': 2,
  });
});

function clockRatio({ hostClockMHz, canClockMHz }: ValidFrame) {
  if (hostClockMHz === 8 && canClockMHz === 80) return '8 to 80 MHz';
  if (hostClockMHz === 200 && canClockMHz === 8) return '200 to 8 MHz';
  const ratio = hostClockMHz / canClockMHz;
  if (ratio <= 1) return ratio < 1 ? 'below 1' : '1';
  return ratio < 2 ? 'below 2' : '2 or more';
}

export const clockGroup = covergroup<ValidFrame>('clocks', (group) => {
  const direction = group.point('direction', (valid) => valid.direction, DIRECTIONS);
  const ratio = group.point('host clock to can_clk', clockRatio, [
    '8 to 80 MHz',
    'below 1',
    '1',
    'below 2',
    '2 or more',
    '200 to 8 MHz',
  ]);
  group.cross('ratio by direction', { direction, ratio });
});

// Reads nextpnr's JSON report, which holds the figures after routing.
import { UsageError } from '../../tb/base/usage-error.js';

export const CLOCKS = ['host', 'can_clk', 'can_clk_x2'] as const;
export type ClockName = (typeof CLOCKS)[number];

export interface Crossing {
  readonly from: ClockName;
  readonly to: ClockName;
  readonly delayNs: number;
}

export interface RoutedDesign {
  readonly luts: number;
  readonly flipFlops: number;
  readonly blockRams: number;
  /** Over the paths that start and end on that clock. */
  readonly maxMHz: Readonly<Record<ClockName, number>>;
  /** The longest path from each clock to each other. */
  readonly crossings: readonly Crossing[];
}

interface Report {
  readonly utilization?: Record<string, { used: number }>;
  readonly fmax?: Record<string, { achieved: number }>;
  readonly critical_paths?: { from: string; to: string; path: { delay: number }[] }[];
}

const REQUIRED_CROSSINGS = [
  ['host', 'can_clk'],
  ['can_clk', 'host'],
  ['can_clk', 'can_clk_x2'],
  ['can_clk_x2', 'can_clk'],
] as const;

/** nextpnr decorates a port's name, as in `posedge $glbnet$can_clk$TRELLIS_IO_IN`. */
function clockOf(net: string): ClockName | undefined {
  const words = net.split(/[ $]/);
  if (words.includes('s_axi_aclk') || words.includes('apb_clk')) return 'host';
  return CLOCKS.find((clock) => words.includes(clock));
}

function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new UsageError(`nextpnr's report lacks ${what}.`);
  return value;
}

export function parseReport(text: string): RoutedDesign {
  const { utilization = {}, fmax = {}, critical_paths = [] }: Report = JSON.parse(text);
  const used = (type: string) => required(utilization[type], `the use of ${type}`).used;
  const speed = (clock: ClockName) => {
    const entry = Object.entries(fmax).find(([net]) => clockOf(net) === clock);
    return required(entry, `the frequency of ${clock}`)[1].achieved;
  };
  const crossings = critical_paths.flatMap((entry) => {
    const [from, to] = [clockOf(entry.from), clockOf(entry.to)];
    const delayNs = entry.path.reduce((sum, step) => sum + step.delay, 0);
    return from && to && from !== to ? [{ from, to, delayNs }] : [];
  });
  for (const [from, to] of REQUIRED_CROSSINGS) {
    const found = crossings.find((crossing) => crossing.from === from && crossing.to === to);
    required(found, `the paths from ${from} to ${to}`);
  }
  return {
    luts: used('TRELLIS_COMB'),
    flipFlops: used('TRELLIS_FF'),
    blockRams: used('DP16KD'),
    maxMHz: { host: speed('host'), can_clk: speed('can_clk'), can_clk_x2: speed('can_clk_x2') },
    crossings,
  };
}

// The seeded choice of faults.
import { UsageError } from '../base/usage-error.js';
import { Random } from '../sim/index.js';
import type { Bit, Fault, Netlist } from './netlist.js';
import { findSites, type Site } from './sites.js';

export interface Mutant extends Fault {
  readonly id: number;
  /** The index of the netlist that holds it. */
  readonly design: number;
  readonly site: Site;
}

/** An operator, branch or clocked block of the source, with the cells of all its instances. */
export interface Construct {
  readonly design: number;
  readonly file: string;
  readonly sites: Site[];
}

/** Each belongs to the first design that has it. */
export function findConstructs(netlists: readonly Netlist[]): Construct[] {
  const constructs = new Map<string, Construct>();
  for (const [design, netlist] of netlists.entries()) {
    for (const site of findSites(netlist)) {
      const key = `${site.file}:${site.range}`;
      const construct = constructs.get(key) ?? { design, file: site.file, sites: [] };
      constructs.set(key, construct);
      if (construct.design === design) construct.sites.push(site);
    }
  }
  return [...constructs].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, construct]) => construct);
}

/** A constant can only flip. */
function modesFor(bit: Bit): Fault['mode'][] {
  if (bit === '0') return ['const1'];
  if (bit === '1') return ['const0'];
  return ['inv', 'const0', 'const1'];
}

/**
 * The first mutants go one to each file, and the rest to any construct with equal chance. No
 * construct is taken twice, and a larger count only adds mutants at the end.
 */
export function drawMutants(
  netlists: readonly Netlist[],
  available: readonly Construct[],
  seed: number,
  count: number,
): Mutant[] {
  const random = new Random(seed).fork('mutants');
  const constructs = random.shuffle([...available]);
  if (count > constructs.length) {
    throw new UsageError(`The RTL has room for ${constructs.length} mutants, not for ${count}`);
  }
  const onePerFile = new Map(constructs.map((construct) => [construct.file, construct]));
  const chosen = [...new Set([...onePerFile.values(), ...constructs])].slice(0, count);
  return chosen.map(({ design, sites }, index) => {
    const site = random.pick(sites);
    const [port, bits] = random.pick([...site.ports]);
    const bit = random.pick(bits);
    const mode = random.pick(modesFor(netlists[design].cells[site.cell].connections[port][bit]));
    return { id: index + 1, design, site, cell: site.cell, port, bit, mode };
  });
}

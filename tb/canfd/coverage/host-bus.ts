import { AREA } from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { covergroup, range, transition } from '../../coverage/covergroup/index.js';

type Kind = 'read' | 'write';

const KINDS = ['read', 'write'] as const;
const CYCLES = { none: 0, one: 1, more: range(2, Infinity) };

export interface Access {
  readonly kind: Kind;
  /** `register`, `reserved`, or the title of an area. */
  readonly target: string;
  readonly enabled: boolean;
}

export function accessGroup(parameters: CoreParameters) {
  return covergroup<Access>('host access', (group) => {
    const areas = Object.values(AREA).filter(({ count }) => count(parameters) > 0);
    const targets = ['register', ...areas.map(({ title }) => title), 'reserved'];
    const kind = group.point('kind', (access) => access.kind, KINDS);
    const target = group.point('target', (access) => access.target, targets);
    const cen = group.point('CEN', ({ enabled }) => enabled, { off: false, on: true });
    group.cross('kind by target', { kind, target });
    group.cross('kind by CEN', { kind, cen });
  });
}

/** One transfer, from its first VALID to the handshake of its answer. */
export interface AxiHandshake {
  readonly kind: Kind;
  /** For a write, the cycles from AWVALID to WVALID. */
  readonly dataLag: number | undefined;
  /** Cycles for which the answer waited for READY. */
  readonly stall: number;
  /** Those of them in which the next transfer of its kind was on offer. */
  readonly queued: number;
  /** Cycles from the first VALID of the other kind's transfer, if one was under way, to its own. */
  readonly overlap: number | undefined;
  /** Idle cycles since the answer to the last transfer of its kind. */
  readonly gap: number;
}

export const axiGroup = covergroup<AxiHandshake>('AXI4-Lite', (group) => {
  const kind = group.point('kind', (handshake) => handshake.kind, KINDS);
  const order = group.point('write order', ({ dataLag }) => dataLag, {
    'data well before': range(-Infinity, -2),
    'data just before': -1,
    together: 0,
    'address just before': 1,
    'address well before': range(2, Infinity),
  });
  const stall = group.point('answer stalled', (handshake) => handshake.stall, CYCLES);
  const gap = group.point('idle cycles before', (handshake) => handshake.gap, CYCLES);
  const other = group.point('other kind', ({ overlap }) => overlap ?? 'idle', {
    idle: 'idle',
    'starts together': 0,
    'under way': range(1, Infinity),
  });
  const queued = group.point('next one queued', (handshake) => handshake.queued, {
    no: 0,
    briefly: range(1, 3),
    'longer than an access takes': range(4, Infinity),
  });
  group.cross('kind by next one queued', { kind, queued });
  group.cross('write order by stall', { order, stall });
  group.cross('kind by stall', { kind, stall });
  group.cross('kind by gap', { kind, gap });
  group.cross('kind by other kind', { kind, other });
});

export interface ApbHandshake {
  readonly kind: Kind;
  /** Idle cycles before its setup phase. */
  readonly gap: number;
}

export const apbGroup = covergroup<ApbHandshake>('APB', (group) => {
  const pairs = KINDS.flatMap((first) =>
    KINDS.map((second) => [`${first}, ${second}`, transition(first, second)] as const),
  );
  const pair = group.point('in a row', ({ kind }) => kind, Object.fromEntries(pairs));
  const gap = group.point('idle cycles between', (handshake) => handshake.gap, CYCLES);
  group.cross('pair by gap', { pair, gap });
});

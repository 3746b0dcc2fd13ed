// How the core gets onto the bus and keeps in step with it.
import type { BitPosition, Frame, Synchronisation } from '../../../model/can/index.js';
import { covergroup, range } from '../../coverage/covergroup/index.js';
import { indices, RATES, ROLES } from './names.js';

export interface LostArbitration {
  readonly frame: Frame;
  readonly position: BitPosition;
}

const BASE_BITS = indices(11).map((index) => `id ${index}`);
const EXTENSION_BITS = indices(18).map((index) => `id-extension ${index}`);

function bitName({ position: { field, index } }: LostArbitration): string {
  return field === 'id' || field === 'id-extension' ? `${field} ${index}` : field;
}

export const arbitrationGroup = covergroup<LostArbitration>('arbitration', (group) => {
  const extendedOnly = ['srr', 'ide', ...EXTENSION_BITS];
  const bit = group.point('lost at', bitName, [...BASE_BITS, ...extendedOnly, 'rtr', 'rrs']);
  const id = group.point('identifier', ({ frame }) => frame.extended, {
    base: false,
    extended: true,
  });
  group
    .cross('bit by identifier', { id, bit })
    .illegal({ id: 'base', bit: extendedOnly }, "a base frame's arbitration ends before IDE");
});

export interface Edge extends Synchronisation {
  /** At the rate in force. */
  readonly sjw: number;
}

const AGAINST_SJW = [
  'early, above SJW',
  'early by SJW',
  'early, below SJW',
  'none',
  'late, below SJW',
  'late by SJW',
  'late, above SJW',
] as const;

function againstSjw({ hard, phaseError, sjw }: Edge) {
  const size = 2 + Math.sign(Math.abs(phaseError) - sjw);
  return hard ? undefined : AGAINST_SJW[3 + Math.sign(phaseError) * size];
}

/** An edge may make the core start its own SOF, and a stuff bit may lie between FDF and res. */
function hardPlace({ hard, position: { field } }: Edge) {
  if (!hard) return undefined;
  return field === 'sof' ? 'idle' : field === 'fdf' ? 'res' : field;
}

export const synchronisationGroup = covergroup<Edge>('synchronisation', (group) => {
  const role = group.point('role', ({ position }) => position.role, ROLES);
  const rate = group.point('rate', (edge) => edge.rate, RATES);
  const error = group.point('phase error against SJW', againstSjw, AGAINST_SJW);
  const quanta = group.point('phase error', (edge) => (edge.hard ? undefined : edge.phaseError), {
    '-5 or less': range(-Infinity, -5),
    ...Object.fromEntries([-4, -3, -2, -1].map((value) => [value, value])),
    none: 0,
    ...Object.fromEntries([1, 2, 3, 4].map((value) => [`+${value}`, value])),
    '+5 or more': range(5, Infinity),
  });
  const place = group.point('hard synchronisation in', hardPlace, [
    'idle',
    'suspend',
    'intermission',
    'res',
    'integration',
    'bus-off',
  ]);
  const side = group.point('edge', ({ phaseError }) => Math.sign(phaseError), {
    early: -1,
    'on time': 0,
    late: 1,
  });

  group
    .cross('phase error by rate by role', { role, rate, error })
    .illegal(
      { role: 'transmitter', rate: 'data' },
      'a transmitter ignores edges in the data phase',
    );
  group.cross('quanta by rate', { rate, quanta });
  group.cross('hard synchronisation by edge', { side, place });
});

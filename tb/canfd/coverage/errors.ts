// Errors, overload frames and fault confinement.
import type {
  BitPosition,
  ErrorKind,
  ErrorState,
  Field,
  NodeStatus,
  Role,
} from '../../../model/can/index.js';
import { covergroup, range, transition } from '../../coverage/covergroup/index.js';
import { BEFORE_CRC_DELIMITER, RATES, ROLES } from './names.js';

export interface DetectedError {
  readonly error: ErrorKind;
  readonly fast: boolean;
  readonly position: BitPosition;
  /** Before this error is counted. */
  readonly state: ErrorState;
}

const FLAGS = ['active-flag', 'overload-flag'] as const;
const FIXED_FORM = [
  'stuff-count',
  'crc',
  'crc-delimiter',
  'ack-delimiter',
  'eof',
  'error-delimiter',
  'overload-delimiter',
] as const;
const FIELDS = [
  ...new Set([...BEFORE_CRC_DELIMITER, 'crc-delimiter', 'ack', ...FIXED_FORM, ...FLAGS] as const),
];

/** Where each error can be detected, and why nowhere else. */
export const ERROR_PLACES: Record<Role, Record<ErrorKind, readonly [readonly Field[], string]>> = {
  transmitter: {
    bit: [
      [...BEFORE_CRC_DELIMITER, 'crc-delimiter', ...FLAGS],
      'from the ACK slot on, a wrong recessive bit is an ACK or a form error',
    ],
    stuff: [
      ['id', 'srr', 'id-extension'],
      "a transmitter's wrong stuff bit is a bit error, unless it is recessive and inside arbitration",
    ],
    crc: [[], 'a transmitter finds a wrong CRC bit as a bit error'],
    form: [FIXED_FORM, 'only delimiters, EOF and fixed stuff bits have a fixed form'],
    ack: [['ack'], 'an ACK error lies in the ACK slot'],
  },
  receiver: {
    bit: [['ack', ...FLAGS], 'a receiver drives only its ACK and its dominant flags'],
    stuff: [
      ['id', 'rtr', 'ide', 'id-extension', 'fdf', 'r0', 'dlc', 'data', 'crc'],
      'no run of five is stuffed elsewhere, and a receiver takes SRR and RRS for RTR',
    ],
    crc: [['ack-delimiter'], 'a CRC error is reported at the last bit before its flag'],
    form: [
      [...FIXED_FORM, 'res'],
      'only delimiters, EOF, fixed stuff bits and res have a fixed form',
    ],
    ack: [[], 'only a transmitter waits for an ACK'],
  },
};

const KINDS = ['bit', 'stuff', 'crc', 'form', 'ack'] as const;

export const errorGroup = covergroup<DetectedError>('error', (group) => {
  const error = group.point('error', (detected) => detected.error, KINDS);
  const field = group.point('field', ({ position }) => position.field, FIELDS);
  const role = group.point('role', ({ position }) => position.role, ROLES);
  const state = group.point('error state', (detected) => detected.state, ['active', 'passive']);
  const rate = group.point('rate', ({ fast }) => (fast ? 'data' : 'nominal'), RATES);

  const places = group.cross('error by field by role by state', { role, state, error, field });
  for (const who of ROLES) {
    for (const kind of KINDS) {
      const [possible, reason] = ERROR_PLACES[who][kind];
      const others = FIELDS.filter((name) => !possible.includes(name));
      places.illegal({ role: who, error: kind, field: others }, reason);
    }
  }
  const { transmitter, receiver } = ERROR_PLACES;
  group
    .cross('error by rate by role', { role, rate, error })
    .illegal({ role: 'transmitter', error: 'crc' }, transmitter.crc[1])
    .illegal({ role: 'receiver', error: 'ack' }, receiver.ack[1])
    .illegal({ role: 'receiver', error: 'bit', rate: 'data' }, receiver.bit[1])
    .illegal(
      { role: 'transmitter', error: ['stuff', 'ack'], rate: 'data' },
      'arbitration and the ACK slot have the nominal rate',
    );
});

export interface Overload {
  readonly position: BitPosition;
  readonly state: ErrorState;
}

function overloadCause({ position: { field, index } }: Overload): string {
  return field === 'intermission' ? `intermission bit ${index + 1}` : field;
}

export const overloadGroup = covergroup<Overload>('overload', (group) => {
  const role = group.point('role', ({ position }) => position.role, ROLES);
  const state = group.point('error state', (overload) => overload.state, ['active', 'passive']);
  const cause = group.point('dominant bit in', overloadCause, [
    'eof',
    'intermission bit 1',
    'intermission bit 2',
    'error-delimiter',
    'overload-delimiter',
  ]);
  group
    .cross('cause by role by state', { role, state, cause })
    .illegal({ role: 'transmitter', cause: 'eof' }, 'for a transmitter it is a form error');
});

export interface CounterChange {
  readonly before: NodeStatus;
  readonly after: NodeStatus;
}

const WARNING_LEVEL = 96;

function severity({ errorState, tec, rec }: NodeStatus) {
  return errorState === 'active' && Math.max(tec, rec) >= WARNING_LEVEL ? 'warning' : errorState;
}

/** In bus-off the counters are cleared, and REC counts something else. */
function onBus<Value>(pick: (change: CounterChange) => Value) {
  return (change: CounterChange): Value | undefined =>
    [change.before, change.after].some(({ errorState }) => errorState === 'bus-off')
      ? undefined
      : pick(change);
}

export const confinementGroup = covergroup<CounterChange>('fault confinement', (group) => {
  group
    .point('error state', ({ after }) => severity(after), {
      'active to warning': transition('active', 'warning'),
      'warning to active': transition('warning', 'active'),
      'warning to passive': transition('warning', 'passive'),
      'passive to warning': transition('passive', 'warning'),
      'passive to bus-off': transition('passive', 'bus-off'),
      'bus-off to active': transition('bus-off', 'active'),
      'a state is skipped': transition(['active', 'warning'], 'bus-off'),
    })
    .illegal('a state is skipped', 'TEC rises by at most 8');
  group.point(
    'TEC step',
    onBus(({ before, after }) => after.tec - before.tec),
    { 'plus 8': 8, 'minus 1': -1 },
  );
  group.point(
    'REC step',
    onBus(({ before, after }) => after.rec - before.rec),
    { 'plus 1': 1, 'plus 8': 8, 'minus 1': -1, 'down to 127': range(-128, -2) },
  );
  for (const counter of ['tec', 'rec'] as const) {
    const value = onBus(({ after }) => after[counter]);
    group.point(counter.toUpperCase(), value, [0, 95, 96, 127, 128, 255]);
  }
});

import { getField } from '../../../model/canfd/register-access.js';
import { ESTAT, REG } from '../../../model/canfd/registers.js';
import { covergroup, transition } from '../../coverage/covergroup/index.js';

const SR = REG.SR.fields;

export function modeOf(sr: number) {
  if (sr & SR.CONFIG.mask) return 'Configuration';
  if (sr & SR.PEE_CONFIG.mask) return 'exception';
  if (sr & SR.BSFR_CONFIG.mask) return 'recovery';
  if (getField(SR.ESTAT, sr) === ESTAT['bus-off']) return 'bus-off';
  if (sr & SR.SLEEP.mask) return 'Sleep';
  if (sr & SR.LBACK.mask) return 'Loopback';
  return sr & SR.SNOOP.mask ? 'Snoop' : 'Normal';
}

export type Mode = ReturnType<typeof modeOf>;

const ARCS: Record<Mode, readonly Mode[]> = {
  Configuration: ['Normal', 'Sleep', 'Loopback', 'Snoop'],
  Normal: ['Configuration', 'Sleep', 'exception', 'bus-off', 'recovery'],
  Sleep: ['Configuration', 'Normal', 'Snoop'],
  Loopback: ['Configuration'],
  Snoop: ['Configuration', 'exception'],
  exception: ['Configuration', 'Normal', 'Snoop'],
  'bus-off': ['Configuration', 'recovery'],
  recovery: ['Configuration', 'Normal'],
};

/** Sampled at each read of SR. Reads may miss a state, so no other pair is illegal. */
export const modeGroup = covergroup<Mode>('mode', (group) => {
  const modes = Object.keys(ARCS) as Mode[];
  const arcs = modes.flatMap((from) =>
    ARCS[from].map((to) => [`${from} to ${to}`, transition(from, to)] as const),
  );
  group.point('mode', (mode) => mode, modes);
  group.point('transition', (mode) => mode, Object.fromEntries(arcs));
});

const STOP_CAUSES = ['CEN = 0', 'soft reset', 'hard reset'] as const;
export const OCCUPATIONS = [
  'integrating',
  'idle',
  'sending',
  'receiving',
  'signalling',
  'exception',
  'bus-off',
  'recovering',
] as const;

/** `signalling` is an error or overload frame. */
export type Occupation = (typeof OCCUPATIONS)[number];

export interface Stop {
  readonly cause: (typeof STOP_CAUSES)[number];
  readonly occupation: Occupation;
}

export const stopGroup = covergroup<Stop>('stop', (group) => {
  const cause = group.point('cause', (stop) => stop.cause, STOP_CAUSES);
  const state = group.point('while', (stop) => stop.occupation, OCCUPATIONS);
  group.cross('cause by state', { cause, state });
});

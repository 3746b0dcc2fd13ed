// How the registers set up the protocol engine, and how its reports show in them.
import type { ErrorKind, NodeConfig, NodeEvent, NodeStatus } from '../can/index.js';
import { type Field, type Register, unpack } from './register-access.js';
import { ESTAT, REG } from './registers.js';

/** What one step of the engine changes in SR, ECR, ESR and ISR. */
export interface StatusChange {
  readonly status: NodeStatus;
  /** Bits to set in ISR and in ESR. */
  readonly flags: number;
  readonly errors: number;
  readonly idleEdge: boolean;
}

const WARNING_LEVEL = 96;
const SR = REG.SR.fields;
const ESR = REG.ESR.fields;
const ISR = REG.ISR.fields;

const ERROR_BITS: Record<ErrorKind, readonly [nominal: Field, fast: Field]> = {
  bit: [ESR.BERR, ESR.F_BERR],
  stuff: [ESR.STER, ESR.F_STER],
  form: [ESR.FMER, ESR.F_FMER],
  crc: [ESR.CRCER, ESR.F_CRCER],
  ack: [ESR.ACKER, ESR.ACKER],
};

const EVENT_FLAGS: Partial<Record<NodeEvent['kind'], Field>> = {
  'arbitration-lost': ISR.ARBLST,
  error: ISR.ERROR,
  exception: ISR.PEE,
  'bus-off': ISR.BSOFF,
  recovered: ISR.BSFRD,
};

const ACTIVITY_BITS: Record<NodeStatus['activity'], number> = {
  integrating: 0,
  idle: SR.BIDLE.mask,
  busy: SR.BBSY.mask,
  exception: SR.PEE_CONFIG.mask,
  'bus-off': 0,
  recovering: SR.BSFR_CONFIG.mask,
};

export function engineConfig(read: (offset: number) => number): NodeConfig {
  const fields = <Name extends string>(register: Register<Name>): Record<Name, number> =>
    unpack(register, read(register.offset));
  const { LBACK, SNOOP, DPEE, ABR } = fields(REG.MSR);
  const { BRP } = fields(REG.BRPR);
  const { TS1, TS2, SJW } = fields(REG.BTR);
  const { DP_BRP, TDC, TDCOFF } = fields(REG.DP_BRPR);
  const { DP_TS1, DP_TS2, DP_SJW } = fields(REG.DP_BTR);
  const listening = SNOOP ? 'monitor' : 'normal';
  return {
    timing: {
      nominal: { prescaler: BRP + 1, tseg1: TS1 + 1, tseg2: TS2 + 1, sjw: SJW + 1 },
      data: { prescaler: DP_BRP + 1, tseg1: DP_TS1 + 1, tseg2: DP_TS2 + 1, sjw: DP_SJW + 1 },
      tdcOffset: TDC ? TDCOFF : undefined,
    },
    mode: LBACK ? 'loopback' : listening,
    protocolException: !DPEE,
    autoRecovery: ABR === 1,
  };
}

/** What the events of one step amount to, if anything. `status` is the engine's after the step. */
export function statusChangeOf(
  events: readonly NodeEvent[],
  status: NodeStatus,
): StatusChange | undefined {
  let [flags, errors, idleEdge, changed] = [0, 0, false, false];
  for (const event of events) {
    flags |= EVENT_FLAGS[event.kind]?.mask ?? 0;
    if (event.kind === 'error') errors |= ERROR_BITS[event.error][Number(event.fast)].mask;
    idleEdge ||= event.kind === 'idle-edge';
    changed ||= event.kind === 'status';
  }
  return changed || idleEdge || flags !== 0 ? { status, flags, errors, idleEdge } : undefined;
}

/** SR without the bits that name the mode. */
export function statusBits({ tec, rec, errorState, activity, tdcv }: NodeStatus): number {
  const warns = errorState !== 'bus-off' && Math.max(tec, rec) >= WARNING_LEVEL;
  const state = (tdcv << SR.TDCV.lsb) | (ESTAT[errorState] << SR.ESTAT.lsb);
  return state | ACTIVITY_BITS[activity] | (warns ? SR.ERRWRN.mask : 0);
}

export function counterBits({ tec, rec }: NodeStatus): number {
  return (rec << REG.ECR.fields.REC.lsb) | (tec << REG.ECR.fields.TEC.lsb);
}

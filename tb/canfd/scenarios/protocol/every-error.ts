// Each error and overload condition in each place, role and error state.
import {
  type ErrorKind,
  type Field,
  type Frame,
  INITIAL_STATUS,
  type NodeEvent,
  type Role,
  type WireBit,
} from '../../../../model/can/index.js';
import { ERROR_PLACES } from '../../coverage/errors.js';
import type { Scenario, ScenarioContext } from '../../scenario.js';
import { raiseRec, raiseTec } from '../rig/provoke.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import type { Stretch } from '../rig/wire.js';
import { findFrame } from './find-frame.js';

const STATES = ['active', 'passive'] as const;
type State = (typeof STATES)[number];
type Fits = (bit: WireBit, frame: Frame) => boolean;

const ARBITRATION: readonly Field[] = ['id', 'srr', 'ide', 'id-extension', 'rtr', 'rrs'];
const FLAG = '111111';
const OVERLOAD = `${FLAG} 11111111 0`;
/** No case adds more to a counter, but for the one that runs into error passive. */
const MOST_PER_CASE = 24;

/** What follows a first error, to give a second one in these fields. */
const AFTER_AN_ERROR: Partial<Record<Field, string>> = {
  'active-flag': 'R',
  'error-delimiter': `${FLAG} 110`,
  'overload-flag': `${OVERLOAD} 11R`,
  'overload-delimiter': `${OVERLOAD} ${FLAG} 110`,
};

/** The core alone on the bus, in one role, with a script that makes one bit of a frame wrong. */
class Provoker {
  private status = INITIAL_STATUS;
  private readonly incidents: string[] = [];
  rig!: Rig;

  private constructor(private readonly role: Role) {}

  static async start(context: ScenarioContext, role: Role): Promise<Provoker> {
    const provoker = new Provoker(role);
    provoker.rig = await Rig.start(context, {
      // The secondary sample point lies just after the sample point.
      timing: { ...SHORT_BITS, tdcOffset: 2 },
      mode: { DAR: 1, DPEE: 1 },
      onEvent: (event) => provoker.hear(event),
    });
    provoker.rig.partner.stop();
    return provoker;
  }

  async startOver(): Promise<void> {
    await this.rig.restart();
    this.status = INITIAL_STATUS;
    this.rig.partner.stop();
  }

  /** The other role's counter makes the core passive, since a good ACK would lower its own. */
  async reach(state: State): Promise<void> {
    const { rig, status } = this;
    const limit = state === 'active' ? 128 : 256;
    const own = this.role === 'transmitter' ? status.tec : status.rec;
    if (status.errorState === state && own + MOST_PER_CASE < limit) return;
    await this.startOver();
    if (state === 'active') return;
    await (this.role === 'transmitter' ? raiseRec(rig, 129) : raiseTec(rig, 128));
    await rig.quiet();
  }

  /** Gives the errors and overload frames that follow from the wrong bit and the `rest`. */
  async spoil(fits: Fits, rest = '', brs = false): Promise<string[]> {
    const { rig, role } = this;
    const passive = this.status.errorState === 'passive';
    const { frame, at } = findFrame(rig, { role, passive, brs, fits });
    const bits = rig.wire(frame);
    // As on a sound bus, with the ACK slot dominant.
    const sound = bits.map((bit): Stretch => (bit.field === 'ack' ? { ...bit, level: 0 } : bit));
    const head = sound.slice(0, at).map((bit, index): Stretch => {
      const isOwn = (role === 'transmitter') !== (bits[index].field === 'ack');
      return isOwn ? { ...bit, level: 1 } : bit;
    });
    const { level, cycles } = sound[at];
    this.incidents.length = 0;
    if (role === 'transmitter') await rig.begin(frame);
    await rig.play(head, [{ level: level ? 0 : 1, cycles, forced: level === 0 }], rest);
    await rig.quiet();
    await rig.observe('errors');
    await rig.check('the counters', { TEC: this.status.tec, REC: this.status.rec });
    return this.incidents;
  }

  private hear(event: NodeEvent): void {
    const state = this.status.errorState;
    if (event.kind === 'status') this.status = event.status;
    else if (event.kind === 'overload') this.incidents.push(`${state} overload`);
    else if (event.kind === 'error') {
      this.incidents.push(
        `${state} ${event.position.role}: ${event.error} ${event.position.field}`,
      );
    }
  }
}

const isCrcDelimiter: Fits = (bit) => bit.field === 'crc-delimiter';
/** Nothing is stuffed after it, so a change leaves the rest of the frame alone. */
const isLastFdCrcBit: Fits = (bit) => bit.field === 'crc' && bit.index === 16 && !bit.stuff;

function wrongBit(role: Role, error: ErrorKind, field: Field): Fits {
  if (error === 'crc') return isLastFdCrcBit;
  const isFixed = error === 'form' && (field === 'stuff-count' || field === 'crc');
  const stuff = error === 'stuff' ? 'dynamic' : isFixed ? 'fixed' : undefined;
  // In arbitration a wrong recessive bit is a loss, and a wrong dominant stuff bit a bit error.
  const competes = role === 'transmitter' && ARBITRATION.includes(field);
  return (bit, { format }) =>
    bit.field === field &&
    bit.stuff === stuff &&
    (!competes || bit.level === (stuff ? 1 : 0)) &&
    (field !== 'ack-delimiter' || error !== 'form' || format === 'classic');
}

async function provoke(
  provoker: Provoker,
  role: Role,
  state: State,
  error: ErrorKind,
  field: Field,
): Promise<string[]> {
  // Only the error that makes the core passive leaves it with an active flag.
  if (field === 'active-flag' && state === 'passive') {
    await provoker.startOver();
    const incidents = [...(await provoker.spoil(isCrcDelimiter, 'R'.repeat(17)))];
    await provoker.startOver();
    return incidents;
  }
  await provoker.reach(state);
  if (AFTER_AN_ERROR[field]) return provoker.spoil(isCrcDelimiter, AFTER_AN_ERROR[field]);
  if (error === 'bit' && field === 'crc-delimiter') return provoker.spoil(isLastFdCrcBit, '', true);
  return provoker.spoil(wrongBit(role, error, field));
}

const everyField = (role: Role): Scenario => ({
  name: `error-every-field-${role}`,
  claim: `A ${role}, error active or passive, detects each error in each field that can have it`,
  async run(context) {
    const provoker = await Provoker.start(context, role);
    for (const state of STATES) {
      for (const [error, [fields]] of Object.entries(ERROR_PLACES[role])) {
        for (const field of fields) {
          const incidents = await provoke(provoker, role, state, error as ErrorKind, field);
          context.expect('the last error', incidents.at(-1), `${state} ${role}: ${error} ${field}`);
        }
      }
    }
  },
});

/** What follows an error, and the overload frames that it gives. */
const OVERLOADS = [
  [`${FLAG} 11111110`, 1],
  [OVERLOAD, 1],
  [`${FLAG} 11111111 10`, 1],
  [`${OVERLOAD} ${FLAG} 11111110`, 2],
] as const;

const everyOverload = (role: Role): Scenario => ({
  name: `error-every-overload-${role}`,
  claim: `A ${role}, error active or passive, sends a dominant overload flag for each condition`,
  async run(context) {
    const provoker = await Provoker.start(context, role);
    for (const state of STATES) {
      const overload = `${state} overload`;
      await provoker.reach(state);
      for (const [bits, count] of OVERLOADS) {
        const incidents = await provoker.spoil(isCrcDelimiter, bits);
        context.expect(
          `after an error and ${bits}`,
          incidents.slice(1),
          Array(count).fill(overload),
        );
        context.expect('its flag', (await provoker.rig.observe('pulses')).at(-1), FLAG.length);
      }
      if (role === 'transmitter') continue;
      const incidents = await provoker.spoil(({ field, index }) => field === 'eof' && index === 6);
      context.expect('after a dominant EOF bit 7', incidents, [overload]);
    }
  },
});

export const EVERY_ERROR_SCENARIOS = (['transmitter', 'receiver'] as const).flatMap((role) => [
  everyField(role),
  everyOverload(role),
]);

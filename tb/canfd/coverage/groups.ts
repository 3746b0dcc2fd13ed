import { AREA } from '../../../model/canfd/memory-map.js';
import { type CoreParameters, hasFifo1, hasFifos } from '../../../model/canfd/parameters.js';
import { memoisedBy } from '../../base/memoised.js';
import type { Collector, Covergroup } from '../../coverage/covergroup/index.js';
import { arbitrationGroup, synchronisationGroup } from './bus-access.js';
import { confinementGroup, errorGroup, overloadGroup } from './errors.js';
import { bitTimingGroup, clockGroup, frameGroup, stuffBitGroup, stuffingGroup } from './frames.js';
import { accessGroup, apbGroup, axiGroup } from './host-bus.js';
import { interruptGroup, lineGroup } from './interrupts.js';
import { modeGroup, stopGroup } from './modes.js';
import { filterGroup, mailboxGroup, ringGroup } from './storage.js';
import { attemptGroup, cancelGroup } from './transmit.js';

/** A core has bins only for what its parameters give it. */
function defineGroups(parameters: CoreParameters) {
  const fifos = hasFifos(parameters);
  const apb = parameters.C_EN_APB === 1;
  return {
    frame: frameGroup,
    stuffing: stuffingGroup,
    stuffBit: stuffBitGroup,
    bitTiming: bitTimingGroup,
    clocks: clockGroup,
    synchronisation: synchronisationGroup,
    arbitration: arbitrationGroup,
    error: errorGroup,
    overload: overloadGroup,
    confinement: confinementGroup,
    mode: modeGroup,
    stop: stopGroup,
    attempt: attemptGroup(parameters),
    cancel: cancelGroup(parameters),
    events: ringGroup('TX event FIFO', AREA.TX_EVENT.count(parameters)),
    fifo0: fifos ? ringGroup('RX FIFO 0', parameters.C_RX_FIFO_0_DEPTH) : undefined,
    fifo1: hasFifo1(parameters) ? ringGroup('RX FIFO 1', parameters.C_RX_FIFO_1_DEPTH) : undefined,
    filter: fifos ? filterGroup(parameters) : undefined,
    mailbox: fifos ? undefined : mailboxGroup(parameters),
    interrupt: interruptGroup(parameters),
    line: lineGroup,
    access: accessGroup(parameters),
    axi: apb ? undefined : axiGroup,
    apb: apb ? apbGroup : undefined,
  };
}

type Groups = ReturnType<typeof defineGroups>;
type CollectorOf<Group> = Group extends Covergroup<infer Sample> ? Collector<Sample> : undefined;
export type Collectors = { readonly [Key in keyof Groups]: CollectorOf<Groups[Key]> };

const groupsOf = memoisedBy(defineGroups);

export function coreCovergroups(parameters: CoreParameters): NonNullable<Groups[keyof Groups]>[] {
  return Object.values(groupsOf(parameters)).filter((group) => group !== undefined);
}

export function collectorsFor(parameters: CoreParameters): Collectors {
  const groups = Object.entries(groupsOf(parameters));
  return Object.fromEntries(groups.map(([key, group]) => [key, group?.collector()])) as Collectors;
}

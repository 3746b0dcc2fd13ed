// Sentences about what the model holds, for the notes of a mismatch.
import { describePosition, formatFrame } from '../../../model/can/index.js';
import type { Delivery } from '../../../model/canfd/controller.js';
import { frameOfBuffer } from '../../../model/canfd/elements.js';
import { AREA } from '../../../model/canfd/memory-map.js';
import { hasFifos, mailboxCount } from '../../../model/canfd/parameters.js';
import { hex } from '../../../model/canfd/register-access.js';
import { idWord } from '../../../model/canfd/words.js';
import { plural } from '../../base/text.js';
import { formatTime } from '../../sim/time.js';
import type { Branch } from './branch.js';
import type { Change } from './effects.js';
import { bitsIn } from './host-writes.js';
import { describeFrame } from './names.js';
import type { View } from './view.js';

const MAX_LISTED = 8;

export function listed(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? `, and ${items.length - MAX_LISTED} more` : '';
  return items.slice(0, MAX_LISTED).join(', ') + more;
}

export function describeBuffer({ setting }: View, buffer: number): string {
  const frame = frameOfBuffer(setting.hostMemory.txBuffer(buffer), false);
  return `TX buffer ${buffer} (${formatFrame(frame)})`;
}

function describeEntry(view: View, entry: number): string {
  const { ids, masks } = view.entry(entry);
  const title = hasFifos(view.controller.parameters) ? 'filter' : 'mailbox';
  return `${title} ${entry} (ID ${hex(ids[0])}, mask ${hex(masks[0])})`;
}

function describeDelivery(view: View, delivery: Delivery): string {
  if (delivery.kind !== 'refused') {
    const taken = `taken by ${describeEntry(view, delivery.entry)}`;
    if (delivery.kind === 'lost') return `${taken} and lost for lack of room`;
    return delivery.area === AREA.MAILBOX
      ? taken
      : `${taken} into ${delivery.area.title} ${delivery.slot}`;
  }
  const entries = mailboxCount(view.controller.parameters) || AREA.FILTER.most;
  const enabled = Array.from({ length: entries }, (_, entry) => entry)
    .filter((entry) => view.controller.entryState(entry) !== 'inactive')
    .map((entry) => describeEntry(view, entry));
  return enabled.length > 0 ? `refused by ${listed(enabled)}` : 'refused, as nothing is enabled';
}

export function lastDeliveryNotes(view: View): string[] {
  if (view.lastDelivery === undefined) return [];
  const { source, delivery } = view.lastDelivery;
  const frame = `${describeFrame(source)}, ID word ${hex(idWord(source.frame))}`;
  return [`The last frame received is ${frame}: ${describeDelivery(view, delivery)}.`];
}

export function lastIncidentNotes({ lastIncident }: Branch): string[] {
  if (lastIncident === undefined) return [];
  const { event, time } = lastIncident;
  let what = event.kind === 'overload' ? 'an overload' : 'a protocol exception';
  if (event.kind === 'arbitration-lost') {
    what = `lost arbitration in ${describePosition(event.position)}`;
  } else if (event.kind === 'error') {
    const place = `${describePosition(event.position)}, as ${event.position.role}`;
    what = `a${event.error === 'ack' ? 'n' : ''} ${event.error} error in ${place}`;
  }
  return [`The model's last incident, at ${formatTime(time)}, is ${what}.`];
}

function describeChange(what: Change): string {
  switch (what.kind) {
    case 'status':
      return 'a status change';
    case 'wrap':
      return 'a timestamp wrap';
    case 'received':
    case 'delivery':
      return `the reception of ${describeFrame(what.source)}`;
    case 'sent':
    case 'success':
      return `the success of TX buffer ${what.buffer}`;
    case 'failure':
      return `a failed attempt of TX buffer ${what.buffer}`;
    case 'cancel': {
      const buffers = bitsIn(what.buffers);
      return `the cancel of ${plural(buffers.length, 'TX buffer')} (${buffers.join(', ')})`;
    }
  }
}

export function crossingNotes({ pending }: View): string[] {
  const changes = pending.map(
    ({ what, deadline }) => `${describeChange(what)} by ${formatTime(deadline)}`,
  );
  return changes.length > 0 ? [`Still crossing: ${listed(changes)}.`] : [];
}

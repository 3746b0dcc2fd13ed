import type { Delivery } from '../../../model/canfd/controller.js';
import type { StatusChange } from '../../../model/canfd/engine-link.js';
import type { Area } from '../../../model/canfd/memory-map.js';
import { maskOf } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import { memoised } from '../../base/memoised.js';
import { flagMask } from '../driver.js';
import { historyKey, type MatchHistory } from './match-history.js';
import { type BusFrame, type Word, wordKey } from './stored-memory.js';
import type { Wrap } from './timestamps.js';

/** Each stream keeps its own order; two streams keep none between them. */
export const STREAM = { status: 1, timestamp: 2, frames: 4, attempts: 8, cancels: 16 } as const;

/** The words that the core is writing to a slot that does not show them yet. */
export interface SlotWrite {
  readonly area: Area;
  readonly slot: number;
  readonly words: readonly Word[];
}

/**
 * A frame takes two steps, because the host can act between them: `received` and `sent` decide
 * what to write where, and turn into `delivery` and `success`, which show it.
 */
export type Change =
  | { readonly kind: 'status'; readonly change: StatusChange }
  | { readonly kind: 'wrap'; readonly wrap: Wrap }
  | { readonly kind: 'received'; readonly source: BusFrame; readonly history: MatchHistory }
  | {
      readonly kind: 'delivery';
      readonly source: BusFrame;
      readonly delivery: Delivery;
      readonly write: SlotWrite | undefined;
    }
  | { readonly kind: 'sent'; readonly source: BusFrame; readonly buffer: number }
  | {
      readonly kind: 'success';
      readonly source: BusFrame;
      readonly buffer: number;
      readonly event: 'none' | 'stored' | 'lost';
      readonly write: SlotWrite | undefined;
    }
  | { readonly kind: 'failure'; readonly buffer: number }
  | { readonly kind: 'cancel'; readonly buffers: number };

/** A change on its way to the host, which sees it from some moment of its window on. */
export interface Effect {
  readonly what: Change;
  readonly stream: number;
  readonly earliest: number;
  readonly deadline: number;
  /** The ISR flags and the `PART`s that it may change. */
  readonly touches: number;
}

export const ALL_FLAGS = maskOf(REG.IER) | 0;

// These share a word with the flags, in the bits that ISR uses for its index fields.
const FREE_BIT = REG.ISR.fields.RXLRM_BI.lsb;
export const PART = {
  status: 1 << FREE_BIT,
  errors: 2 << FREE_BIT,
  rx: 4 << FREE_BIT,
  tx: 8 << FREE_BIT,
} as const;
export const EVERYTHING = ~0;

const SERVING = PART.tx | flagMask('TXRRS', 'TXCRS');
const SENDING = SERVING | flagMask('TXOK', 'TXEOFLW', 'TXEWMFLL');
const RECEIVING =
  PART.rx | flagMask('RXOK', 'RXFOFLW', 'RXFOFLW_1', 'RXFWMFLL', 'RXFWMFLL_1', 'RXBFL', 'RXBOFLW');

function routeOf(what: Change): [stream: number, touches: number] {
  switch (what.kind) {
    case 'status':
      return [STREAM.status, PART.status | what.change.flags | (what.change.errors && PART.errors)];
    case 'wrap':
      return [STREAM.timestamp, flagMask('TSCNT_OFLW')];
    case 'received':
    case 'delivery':
      return [STREAM.frames, RECEIVING];
    case 'sent':
    case 'success':
      return [STREAM.frames, SENDING];
    case 'failure':
      return [STREAM.attempts, SERVING];
    case 'cancel':
      return [STREAM.cancels, SERVING];
  }
}

export function effectOf(what: Change, earliest: number, deadline: number): Effect {
  const [stream, touches] = routeOf(what);
  return { what, stream, earliest, deadline, touches };
}

export function slotWriteOf({ what }: Effect): SlotWrite | undefined {
  return what.kind === 'delivery' || what.kind === 'success' ? what.write : undefined;
}

let nextSerial = 0;

/** Stands for an object that all views of a branch share. */
const serialOf = memoised(() => nextSerial++);

function detailOf(what: Change): unknown[] {
  switch (what.kind) {
    case 'status':
      return [serialOf(what.change)];
    case 'wrap':
      return [];
    case 'received':
      return [serialOf(what.source), historyKey(what.history)];
    case 'delivery':
      return [
        serialOf(what.source),
        what.delivery.kind,
        'entry' in what.delivery && what.delivery.entry,
      ];
    case 'sent':
    case 'success':
      return [serialOf(what.source), what.buffer];
    case 'failure':
      return [what.buffer];
    case 'cancel':
      return [what.buffers];
  }
}

export const effectKey = memoised((effect: Effect): string => {
  const write = slotWriteOf(effect);
  const written = write && `${write.slot}=${write.words.map(wordKey)}`;
  return `${effect.what.kind},${effect.stream},${effect.deadline},${detailOf(effect.what)},${written}`;
});

// What a worker and its parent say to each other.
import type { Handover } from '../compile/cache/handover.js';
import type { PackedResult } from './sample-transport.js';

export interface Request {
  /** The module of the job's kind. */
  readonly module: string;
  readonly action: 'run' | 'build';
  readonly job: unknown;
  /** Only sent when they are new to the worker. */
  readonly builds?: Handover;
  /** The workers leave no core idle. */
  readonly isCrowded?: boolean;
}

export interface Replies {
  readonly run: PackedResult;
  readonly build: { readonly sourceHash: string; readonly builds: Handover };
}

export type ToWorker = Request | 'stop';

/** An error loses its class on the way between processes, so it travels as data. */
export type FromWorker =
  | { readonly type: 'alive' | 'stopping' }
  | { readonly type: 'step' | 'refusal' | 'crash'; readonly message: string }
  | { readonly type: 'reply'; readonly reply: Replies[keyof Replies] };

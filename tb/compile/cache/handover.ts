// Lets one process look up or make the builds, and others use them without any toolchain.
import { hashOf } from './cache.js';

/** Plain data, so that it can go to a worker or to another machine that shares the cache. */
export type Handover = Readonly<Record<string, unknown>>;

let outcomes: Map<string, unknown> | undefined;
let hasTakenOver = false;

/** From here on, this process repeats no step that is in `handover` or that it has taken itself. */
export function takeOver(handover: Handover): void {
  outcomes ??= new Map();
  for (const [key, outcome] of Object.entries(handover)) {
    hasTakenOver ||= !outcomes.has(key);
    outcomes.set(key, outcome);
  }
}

export function handOver(): Handover {
  return Object.fromEntries(outcomes ?? []);
}

/** True if another process chose the back end, and has told the user about it. */
export function isTakenOver(): boolean {
  return hasTakenOver;
}

/** `name` must not depend on the toolchain, and the outcome must survive JSON. */
export async function unlessHandedOver<T>(name: unknown, step: () => Promise<T>): Promise<T> {
  if (!outcomes) return step();
  const key = hashOf(name);
  if (!outcomes.has(key)) outcomes.set(key, await step());
  return outcomes.get(key) as T;
}

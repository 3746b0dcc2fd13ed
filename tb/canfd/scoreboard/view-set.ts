// Searches over the views of one branch. Only `expire` changes the views that it is given.
import { REG } from '../../../model/canfd/registers.js';
import { type Effect, EVERYTHING } from './effects.js';
import { TooManyStates } from './errors.js';
import type { View } from './view.js';

/** The most states that the scoreboard follows at once, and the most that one search visits. */
export const MAX_STATES = 4096;
const MAX_VISITS = 16 * MAX_STATES;

/** Views that differ only in the frames that they hold are told apart up to this number. */
const MAX_MEMORIES = 64;

/** The first effect of each stream that can, by `time`, change something in `touches`. */
function nextEffects(view: View, time: number, touches: number): Effect[] {
  const wanted = view.orderMatters ? EVERYTHING : touches;
  let streams = 0;
  for (const effect of view.pending) {
    if (effect.earliest <= time && effect.touches & wanted) streams |= effect.stream;
  }
  return view.pending.filter(({ stream }) => {
    const first = (streams & stream) !== 0;
    streams &= ~stream;
    return first;
  });
}

function successors(view: View, time: number, touches: number): View[] {
  const next = view.controller.unsettled ? [view.clone().settle(time)] : [];
  for (const effect of nextEffects(view, time, touches)) {
    next.push(...view.clone().apply(effect, time));
  }
  return next;
}

/** Views by key. */
class ViewIndex {
  private readonly groups = new Map<string, View[]>();

  constructor(private readonly time: number) {}

  covers(view: View): boolean {
    return this.groupOf(view).some(({ memory }) => memory.covers(view.memory));
  }

  /** Adds the view unless one here covers it, and says whether it did. */
  add(view: View): boolean {
    const group = this.groupOf(view);
    if (group.some(({ memory }) => memory.covers(view.memory))) return false;
    group.push(view);
    if (this.groups.size > MAX_VISITS) throw new TooManyStates(this.time, MAX_VISITS);
    return true;
  }

  groupOf(view: View): View[] {
    const key = view.key(this.time);
    const group = this.groups.get(key) ?? [];
    this.groups.set(key, group);
    return group;
  }

  values(): View[][] {
    return [...this.groups.values()];
  }
}

/** Visits these views, and goes on to the successors of each for which `visit` returns true. */
function walk(
  views: readonly View[],
  time: number,
  touches: number,
  visit: (view: View) => boolean,
) {
  // A single line of descent cannot meet itself, so keys are needed only once it has forked.
  let seen: ViewIndex | undefined;
  for (let level = views; level.length > 0; ) {
    const next: View[] = [];
    for (const view of level) if (visit(view)) next.push(...successors(view, time, touches));
    if (next.length > 1) seen ??= new ViewIndex(time);
    level = next.filter((view) => seen?.add(view) ?? true);
  }
}

/** These views, and every state that effects on `touches` can take them to by `time`. */
export function reachable(views: readonly View[], time: number, touches: number): View[] {
  const found: View[] = [];
  walk(views, time, touches, (view) => found.push(view) > 0);
  return found;
}

/** The least advanced of the reachable states that `accept` agrees with, settled. */
export function search(
  views: readonly View[],
  time: number,
  touches: number,
  accept: (view: View) => boolean,
): View[] {
  const found: View[] = [];
  let advanced = false;
  walk(views, time, touches, (view) => {
    if (!accept(view)) return true;
    advanced ||= !views.includes(view);
    const { unsettled } = view.controller;
    found.push(unsettled ? view.clone().settle(time) : view);
    // Another effect may come in the same clock, and then the state settles differently.
    return unsettled && view.orderMatters;
  });
  return advanced ? reduce(found, time) : found;
}

/** Joins views that differ only in memory, but keeps apart a few that hold different frames. */
function join(group: readonly View[]): View[] {
  const kept: View[] = [];
  const absorb = (twin: View, view: View): View => {
    if (twin.memory === view.memory) return twin;
    const joined = twin.clone();
    joined.memory = twin.memory.union(view.memory);
    return joined;
  };
  for (const view of group) {
    const inUse = view.controller.holds.bind(view.controller);
    const index = kept.findIndex(({ memory }) => memory.holdsSameFrames(view.memory, inUse));
    if (index < 0) kept.push(view);
    else kept[index] = absorb(kept[index], view);
  }
  return kept.length > MAX_MEMORIES ? [kept.reduce(absorb)] : kept;
}

export function merge(views: View[], time: number): View[] {
  if (views.length < 2) return views;
  const index = new ViewIndex(time);
  for (const view of views) index.groupOf(view).push(view);
  return index.values().flatMap(join);
}

/** Merges equal views, and drops those that another one can still turn into. */
export function reduce(views: View[], time: number): View[] {
  const distinct = merge(views, time);
  if (distinct.length < 2) return distinct;
  const later = new ViewIndex(time);
  for (let level = distinct; level.length > 0; ) {
    const next = level.flatMap((view) => successors(view, time, EVERYTHING));
    level = next.filter((view) => later.add(view));
  }
  return distinct.filter((view) => !later.covers(view));
}

/** The effects that can raise the interrupt line. */
export function enabledFlags(view: View): number {
  return view.controller.read(REG.IER.offset) | 0;
}

function meetEffectDeadline(view: View): View[] {
  const time = view.effectsDue;
  if (view.orderMatters) return search([view], time, EVERYTHING, (next) => next.effectsDue > time);
  const { stream } = view.pending.find(({ deadline }) => deadline === time) as Effect;
  const first = view.pending.find((effect) => effect.stream === stream) as Effect;
  return view.apply(first, time).map((next) => next.settle(time));
}

/** The line has not made an edge in time. That is right only for a rise that a reset has undone. */
function meetLineDeadline(view: View): View[] {
  const [missed, next] = view.line;
  if (missed.cause !== 'flag' || next?.cause !== 'reset') return [];
  view.line = view.line.slice(2);
  return [view];
}

/**
 * Lets all happen that is due before `until`, given that the interrupt line stays as it is. Views
 * that need it to change go to `stranded`.
 */
export function expire(views: readonly View[], until: number, stranded: View[]): View[] {
  const done: View[] = [];
  for (let waiting = views; waiting.length > 0; ) {
    const next: View[] = [];
    for (const view of waiting) {
      if (view.due >= until) {
        done.push(view);
        continue;
      }
      const met = view.due === view.effectsDue ? meetEffectDeadline(view) : meetLineDeadline(view);
      if (met.length === 0) stranded.push(view);
      next.push(...met);
    }
    if (next.length > MAX_VISITS) throw new TooManyStates(until, MAX_VISITS);
    waiting = next.length > waiting.length ? merge(next, until) : next;
  }
  return reduce(done, until);
}

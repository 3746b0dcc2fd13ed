import type { Level } from '../../../model/can/index.js';
import { groupBy } from '../../base/group-by.js';
import { Branch } from './branch.js';
import type { StepListener } from './engine-step.js';
import { TooManyStates } from './errors.js';
import type { Run } from './run.js';
import type { Wrap } from './timestamps.js';
import type { View } from './view.js';
import { MAX_STATES, merge } from './view-set.js';

/** Steps are held back while branches disagree, but no more than this many. */
const MAX_UNHEARD = 1024;

/** All that the observations still allow. It is never empty: a step that would empty it fails. */
export class BranchSet {
  all: Branch[];
  run: Run | undefined = undefined;
  /** The branch that was last dropped because its edge did not come. */
  missed: Branch | undefined = undefined;
  private readonly forks: Branch[] = [];

  constructor(
    view: View,
    private readonly listener: StepListener | undefined,
  ) {
    this.all = [new Branch([view])];
    if (listener) this.all[0].log = [];
  }

  /** For what all views agree on, such as the registers that only the host writes. */
  get anyView(): View {
    return this.all[0].views[0];
  }

  /** The view, if there is just one. */
  get soleView(): View | undefined {
    return this.all.length === 1 && this.all[0].views.length === 1 ? this.anyView : undefined;
  }

  get size(): number {
    return this.all.reduce((count, { views }) => count + views.length, 0);
  }

  views(): View[] {
    return this.all.flatMap(({ views }) => views);
  }

  start(run: Run, time: number, rx: Level): void {
    this.run = run;
    for (const branch of this.all) branch.start(run, time, rx);
  }

  stop(time: number, pin: Level): void {
    this.run = undefined;
    this.missed = undefined;
    for (const branch of this.all) branch.stop(time, pin);
    this.tidy(time);
  }

  /** Runs the engines through `time` with the pin at `pin`. False if all need an earlier edge. */
  runThrough(time: number, pin: Level): boolean {
    const { run, forks } = this;
    if (run !== undefined) {
      const cycle = run.cycleAt(time);
      for (const branch of this.all) {
        branch.runThrough(cycle, pin, forks);
        if (forks.length > 0) this.adoptForks(time);
      }
      for (let wrap = run.timestamps.takeWrap(cycle); wrap; wrap = run.timestamps.takeWrap(cycle)) {
        this.expectWrap(run, wrap);
      }
    }
    if (this.all.length > 1 || this.all[0].edgeTime < time) {
      if (!this.dropMissed(time)) return false;
    }
    this.tidy(time);
    return true;
  }

  /** The pin has changed at `time`. False if no branch has an edge there. */
  passEdge(time: number): boolean {
    if (this.all.length > 1 || this.all[0].edgeTime !== time) {
      const agreeing = this.all.filter(({ edgeTime }) => edgeTime === time);
      if (agreeing.length === 0) return false;
      this.all = agreeing;
    }
    for (const branch of this.all) branch.edgeTime = Infinity;
    this.missed = undefined;
    return true;
  }

  expectWrap(run: Run, wrap: Wrap): void {
    const deadline = run.startOf(wrap.last) + run.windows.status;
    for (const branch of this.all) {
      branch.expect({ kind: 'wrap', wrap }, run.startOf(wrap.first), deadline);
    }
  }

  /** Replaces the views of each branch. False, with no view replaced, if none would be left. */
  update(time: number, next: (branch: Branch) => View[]): boolean {
    const results = this.all.map(next);
    if (results.every((views) => views.length === 0)) return false;
    for (const [index, views] of results.entries()) this.all[index].views = views;
    if (results.length > 1) this.all = this.all.filter(({ views }) => views.length > 0);
    if (this.size > MAX_STATES) throw new TooManyStates(time, MAX_STATES);
    return true;
  }

  /** Tells the listener the steps of the first branch, and forgets those of the others. */
  flushEvents(): void {
    const steps = this.all[0].log;
    if (!steps?.length) return;
    for (const branch of this.all) branch.log = [];
    for (const step of steps) this.listener?.(step);
  }

  private adoptForks(time: number): void {
    this.all.push(...this.forks.splice(0));
    // A fork whose edge has not come is as good as gone, and is dropped right after this.
    if (this.all.length > 2 * MAX_STATES) throw new TooManyStates(time, MAX_STATES);
  }

  private dropMissed(time: number): boolean {
    for (const branch of this.all) {
      const latest = this.missed?.edgeTime ?? -Infinity;
      if (branch.edgeTime < time && branch.edgeTime >= latest) this.missed = branch;
    }
    const alive = this.all.filter(({ edgeTime }) => edgeTime >= time);
    if (alive.length > 0) this.all = alive;
    return alive.length > 0;
  }

  private tidy(time: number): void {
    if (this.all.length > 1 && this.all.some(({ stirred }) => stirred)) this.mergeEqual(time);
    const unheard = this.all[0].log?.length ?? 0;
    if (unheard > (this.all.length === 1 ? 0 : MAX_UNHEARD)) this.flushEvents();
  }

  private mergeEqual(time: number): void {
    for (const branch of this.all) branch.stirred = false;
    const groups = groupBy(this.all, (branch) => branch.key());
    this.all = [...groups.values()].map((group) => {
      const [first] = group;
      if (group.length === 1) return first;
      first.views = merge(
        group.flatMap(({ views }) => views),
        time,
      );
      first.offerAfter(time);
      return first;
    });
    if (this.size > MAX_STATES) throw new TooManyStates(time, MAX_STATES);
  }
}

import type { Level } from '../../../model/can/index.js';
import type { Branch } from './branch.js';
import type { BranchSet } from './branch-set.js';
import type { Finding } from './errors.js';
import { explainLineEdge, explainStuckLine } from './explain-host.js';
import { mayComeAt, type View } from './view.js';
import { enabledFlags, expire, search } from './view-set.js';

/**
 * Moves the host's side through time, and checks the interrupt line on the way. It stays behind the
 * engine, because a read that has not been answered yet may still return an earlier state.
 */
export class LineChecker {
  /** All before this time is done with. */
  reached = -Infinity;
  edgesChecked = 0;
  private readonly edges: { readonly time: number; readonly level: Level }[] = [];

  constructor(private readonly set: BranchSet) {}

  observe(time: number, level: Level): void {
    this.edges.push({ time, level });
  }

  forget(): void {
    this.edges.length = 0;
  }

  /** Handles the edges and the deadlines before `time`. */
  catchUp(time: number): Finding | undefined {
    if (time > this.reached) this.reached = time;
    return this.checkEdgesBefore(time) ?? this.expire(time);
  }

  /** Handles all edges, and the deadlines before `time`. */
  finish(time: number): Finding | undefined {
    return this.checkEdgesBefore(Infinity) ?? this.expire(time);
  }

  private checkEdgesBefore(time: number): Finding | undefined {
    while (this.edges.length > 0 && this.edges[0].time < time) {
      const [edge] = this.edges.splice(0, 1);
      const finding = this.expire(edge.time) ?? this.checkEdge(edge.time, edge.level);
      if (finding) return finding;
    }
    return undefined;
  }

  private checkEdge(time: number, level: Level): Finding | undefined {
    const { set } = this;
    const touches = enabledFlags(set.anyView);
    const explained = set.update(time, ({ views }) => {
      const changing = search(views, time, touches, ({ line }) => line.length > 0);
      const found = changing.filter(({ line }) => mayComeAt(line[0], time));
      for (const view of found) view.line = view.line.slice(1);
      return found;
    });
    this.edgesChecked++;
    return explained ? undefined : explainLineEdge(set.all[0], time, level);
  }

  private anythingDue(until: number): boolean {
    for (const { views } of this.set.all)
      for (const view of views) if (view.due < until) return true;
    return false;
  }

  private expire(until: number): Finding | undefined {
    return this.anythingDue(until) ? this.meetDeadlines(until) : undefined;
  }

  private meetDeadlines(until: number): Finding | undefined {
    let last: [Branch, View] | undefined;
    const survives = this.set.update(until, (branch) => {
      if (branch.views.every(({ due }) => due >= until)) return branch.views;
      const stranded: View[] = [];
      const views = expire(branch.views, until, stranded);
      for (const view of stranded) if (!last || view.due > last[1].due) last = [branch, view];
      return views;
    });
    return survives || last === undefined ? undefined : explainStuckLine(...last);
  }
}

// Random programs of tasks and races, with at most one throw.
import fc from 'fast-check';
import {
  type Awaitable,
  type Clock,
  combine,
  Event,
  first,
  ns,
  type Simulation,
  SimulationTimeout,
  type Task,
} from '../index.js';

const LEAVES = ['cycles', 'timer', 'settled', 'value', 'thenable'] as const;
const FORMS = ['function', 'helper', 'task', 'join'] as const;
const KINDS = [
  ...[
    'sequence',
    'float',
    'catch',
    'catch',
    'catch',
    'spawn',
    'join',
    'cancel',
    'cancelJoiner',
    'cancelSelf',
  ],
  ...['first', 'signalRival', 'combine', 'withTimeout', 'race', 'raceThenAwait', 'all', 'any'],
] as const;

export interface Tree {
  readonly kind: (typeof LEAVES)[number] | (typeof KINDS)[number];
  /** A duration in cycles. */
  readonly count: number;
  /** How a race is handed this node. */
  readonly form: (typeof FORMS)[number];
  readonly children: readonly Tree[];
}

export function trees(depth: number): fc.Arbitrary<Tree> {
  const shared = { count: fc.nat(3), form: fc.constantFrom(...FORMS) };
  const leaf = fc.record({
    ...shared,
    kind: fc.constantFrom(...LEAVES),
    children: fc.constant([]),
  });
  if (depth === 0) return leaf;
  const children = fc.array(trees(depth - 1), { minLength: 2, maxLength: 3 });
  const node = fc.record({ ...shared, kind: fc.constantFrom(...KINDS), children });
  return fc.oneof({ arbitrary: leaf, weight: 1 }, { arbitrary: node, weight: 4 });
}

export function nodesOf(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(nodesOf)];
}

export class Planted extends Error {}

export function isPlanted(error: unknown): boolean {
  return error instanceof AggregateError ? error.errors.some(isPlanted) : error instanceof Planted;
}

/** Runs a tree, in which `thrower` throws when it has done its work. */
export class TreeRun {
  hasThrown = false;
  hasCaught = false;

  constructor(
    private readonly sim: Simulation,
    private readonly clock: Clock,
    private readonly thrower: Tree | undefined,
  ) {}

  async run(tree: Tree, atEnd?: () => void): Promise<void> {
    if (tree.kind === 'value') await 1;
    // biome-ignore lint/suspicious/noThenProperty: V8 awaits a thenable in a way of its own
    else if (tree.kind === 'thenable') await { then: (resolve: () => void) => resolve() };
    else await this.start(tree);
    atEnd?.();
    if (tree !== this.thrower) return;
    this.hasThrown = true;
    throw new Planted('planted');
  }

  private spawn(tree: Tree): Task {
    return this.sim.spawn(tree.kind, () => this.run(tree));
  }

  private promise(tree: Tree): Promise<void> {
    return tree.form === 'task' || tree.form === 'join' ? this.spawn(tree).join() : this.run(tree);
  }

  private entrant(tree: Tree): Awaitable {
    if (tree.form === 'function') return () => this.run(tree);
    return tree.form === 'task' ? this.spawn(tree) : this.promise(tree);
  }

  private async start({ kind, count, children }: Tree): Promise<unknown> {
    const { sim, clock } = this;
    const [one, other] = children;
    const promises = () => children.map((child) => this.promise(child));
    const entrants = () => children.map((child) => this.entrant(child));
    const cancelLater = (task: Task) => clock.cycles(count).then(() => task.cancel());
    switch (kind) {
      case 'cycles':
        return clock.cycles(count);
      case 'timer':
        return sim.timer(ns(5 * count));
      case 'sequence':
        await this.run(one);
        return this.run(other);
      case 'float':
        void this.promise(one);
        return this.run(other);
      case 'catch':
        return this.promise(one).catch((error) => {
          this.hasCaught ||= isPlanted(error);
        });
      case 'spawn':
        this.spawn(one);
        return this.run(other);
      case 'join':
        return this.spawn(one).join();
      case 'cancel':
        return cancelLater(this.spawn(one));
      case 'cancelJoiner': {
        const task = this.spawn(one);
        return cancelLater(sim.spawn('joiner', () => task.join()));
      }
      case 'cancelSelf': {
        const task: Task = sim.spawn('self', () => this.run(one, () => task.cancel()));
        return this.run(other);
      }
      case 'first':
        return first(...entrants());
      case 'signalRival': {
        const done = new Event();
        return first(done.wait(), () => this.run(one, () => done.set()));
      }
      case 'combine':
        return combine(...entrants());
      case 'withTimeout':
        return sim.withTimeout(this.entrant(one), ns(10 * count)).catch((error) => {
          if (!(error instanceof SimulationTimeout)) throw error;
        });
      case 'race':
        return Promise.race(promises());
      case 'raceThenAwait': {
        const kept = this.promise(one);
        await Promise.race([kept, this.run(other)]);
        return kept;
      }
      case 'all':
        return Promise.all(promises());
      case 'any':
        return Promise.any(promises());
      default:
        return sim.settled();
    }
  }
}

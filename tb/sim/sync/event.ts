import { currentTask } from '../scheduler/task.js';
import { Wait } from '../scheduler/wait.js';

/** A flag that tasks can wait for. It stays set until it is cleared. */
export class Event<T = void> {
  private readonly description: string;
  private state: { readonly value: T } | undefined;
  private readonly waits = new Set<Wait<T>>();

  /** The name is for the list of waits in a timeout. */
  constructor(name?: string) {
    this.description = `${name === undefined ? 'an event' : `event "${name}"`} to be set`;
  }

  get isSet(): boolean {
    return this.state !== undefined;
  }

  /** Wakes all who wait, in the order in which they began to. */
  set(value: T): void {
    this.state = { value };
    for (const wait of this.waits) wait.resolve(value);
    this.waits.clear();
  }

  clear(): void {
    this.state = undefined;
  }

  /** Resolves with the value given to `set`; at once if the event is set already. */
  wait(): Promise<T> {
    const wait = new Wait<T>(currentTask('Event.wait'), this.description);
    if (this.state) wait.resolve(this.state.value);
    else if (wait.isPending) this.waits.add(wait);
    wait.onDrop = () => this.waits.delete(wait);
    return wait.promise;
  }
}

// The timers, files, sockets and child processes that a simulation's tasks have started.

/** Real time for which a task may hold up its simulation without `sim.pause`. */
export const IO_PATIENCE_MS = 10_000;
/** A handle that closes makes no callback, so a hold looks again this often. */
const POLL_MS = 20;
const CALLS_BACK_ONCE = /REQ|QUERY|(WRITE|CONNECT|SHUTDOWN|SEND)WRAP|TickObject/;
const TYPE = Symbol('type');

/** What Node's resources show of their state. */
interface Resource {
  [TYPE]?: string;
  hasRef?(): boolean | undefined;
  _destroyed?: boolean;
  _idleTimeout?: number;
  _onTimeout?: () => void;
  buffer?: unknown;
  ondone?: unknown;
}

function isBusy(resource: Resource): boolean {
  const type = resource[TYPE] ?? '';
  if (resource._destroyed || (resource._idleTimeout ?? 0) > IO_PATIENCE_MS) return false;
  if (typeof resource.hasRef === 'function') return resource.hasRef() === true;
  if (type === 'ZLIB') return Boolean(resource.buffer);
  // The synchronous functions of node:crypto make requests too.
  if (type.endsWith('REQUEST')) return resource.ondone !== undefined;
  return CALLS_BACK_ONCE.test(type);
}

/** Tells a sleep from a watchdog, such as `t.timeout`, while the timer is being made. */
function settlesPromise(timer: Resource): boolean {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 16;
  const { stack = '' } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  const isResolver =
    timer._onTimeout?.name === '' && String(timer._onTimeout).includes('[native code]');
  return /at new Promise |node:timers\/promises/.test(stack) || isResolver;
}

export class RealIo {
  /** False while there is certainly nothing under way. */
  isUsed = false;
  private readonly resources = new Set<Resource>();
  /** Those that outlasted the patience, such as a server or an interval. */
  private readonly ignored = new WeakSet<Resource>();
  private onCallback: (() => void) | undefined;

  started(resource: Resource, type: string): void {
    if (type === 'Timeout' && !settlesPromise(resource)) return;
    resource[TYPE] = type;
    this.add(resource);
  }

  calledBack(resource: Resource): void {
    const type = resource[TYPE];
    if (type === undefined) return;
    if (CALLS_BACK_ONCE.test(type)) this.resources.delete(resource);
    else if (!this.ignored.has(resource)) this.add(resource);
    this.onCallback?.();
  }

  /** Something will call back. */
  isUnderWay(): boolean {
    for (const resource of this.resources) {
      if (isBusy(resource)) return true;
      this.resources.delete(resource);
    }
    this.isUsed = false;
    return false;
  }

  get hasFilePromise(): boolean {
    return this.has(/^(FSREQPROMISE|FILEHANDLECLOSEREQ)$/);
  }

  get hasTimer(): boolean {
    return this.has(/^Timeout$/);
  }

  /** Resolves when `isUnderWay` is worth asking again. */
  progress(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_MS);
      this.onCallback = () => {
        this.onCallback = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }

  ignoreAll(): void {
    for (const resource of this.resources) this.ignored.add(resource);
    this.resources.clear();
  }

  private has(type: RegExp): boolean {
    return [...this.resources].some(
      (resource) => type.test(resource[TYPE] ?? '') && isBusy(resource),
    );
  }

  private add(resource: Resource): void {
    this.resources.add(resource);
    this.isUsed = true;
  }
}

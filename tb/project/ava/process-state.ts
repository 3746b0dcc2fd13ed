// Tells whether a run has left anything behind in its process that a later run could see.
import { readdirSync } from 'node:fs';

type Named = Readonly<Record<string, object>>;
type Contents = readonly unknown[];

/** The modules of Node whose functions tests are apt to replace. */
const BUILTINS = [
  ...['assert', 'child_process', 'crypto', 'dgram', 'events', 'fs', 'fs/promises', 'net', 'os'],
  ...['path', 'readline', 'stream', 'timers', 'timers/promises', 'url', 'util', 'zlib'],
];

const isObject = (value: unknown): value is object => Object(value) === value;

/** Each run has its own. */
const SUPERVISOR = Symbol.for('canbench.supervisor');
/** To read these warns, or loads an HTTP client. */
const UNREAD = /Storage$|^(FormData|Headers|Request|Response|WebSocket|EventSource|\w+Event)$/;

/** A function with nothing but its name and length. These are most of all objects. */
function isMethod(value: object): boolean {
  return typeof value === 'function' && Reflect.ownKeys(value).length <= 2;
}

function slotOf(object: object, key: PropertyKey): unknown {
  const { value, get } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
  return get ?? value;
}

/** Gives what reads its keys and values in turn. */
function readerOf(object: object): () => Contents {
  const isGetter = (key: PropertyKey) => Object.getOwnPropertyDescriptor(object, key)?.get;
  const read = Reflect.ownKeys(object).some(isGetter) ? slotOf : Reflect.get;
  return () => {
    const contents: unknown[] = ['__proto__', Object.getPrototypeOf(object)];
    for (const key of Reflect.ownKeys(object)) contents.push(key, read(object, key));
    if (object instanceof Map || object instanceof Set) {
      for (const entry of object.entries()) contents.push(...entry);
    }
    return contents;
  };
}

/** Node loads some globals when they are first read, and keeps others behind a setter. */
function globals(): Contents {
  const read = (key: string | symbol): unknown =>
    UNREAD.test(String(key)) ? slotOf(globalThis, key) : Reflect.get(globalThis, key);
  return Reflect.ownKeys(globalThis).flatMap((key) => (key === SUPERVISOR ? [] : [key, read(key)]));
}

function environment(): Contents {
  return Object.entries(process.env).flatMap((entry) => (entry[0] === 'SEED' ? [] : entry));
}

/** Simulations take listeners off and put them back, which changes the order of the events. */
function listeners(): Contents {
  const emitter: NodeJS.EventEmitter = process;
  const events = emitter.eventNames().sort((a, b) => (String(a) < String(b) ? -1 : 1));
  return events.flatMap((event) => emitter.listeners(event).flatMap((call) => [event, call]));
}

/** The insides of these change by themselves, so only what a test would set is watched. */
function settings(): Contents {
  const { argv, exitCode, stdout, stderr } = process;
  return [
    ...['cwd()', process.cwd(), 'argv', argv.join('\0'), 'exitCode', exitCode],
    ...['stdout.write', stdout.write, 'stderr.write', stderr.write, 'emit', process.emit],
    ...Object.keys(process).flatMap((key) =>
      key === 'emit' || key === '_eventsCount' ? [] : [key, slotOf(process, key)],
    ),
  ];
}

/** Servers, sockets, threads and the pipes of child processes count too. */
const openFiles = (): number => readdirSync('/dev/fd').length;

/**
 * A timer with `unref` would end with its process, but here it would fire in a later run. Node lists
 * no such timers, so this notes them. Gives what tells whether one of them is still set.
 */
function watchTimers(): () => boolean {
  const sample = setTimeout(() => {});
  clearTimeout(sample);
  const prototype: NodeJS.Timeout = Object.getPrototypeOf(sample);
  const { unref } = prototype;
  const timers = new Set<NodeJS.Timeout>();
  prototype.unref = function (this: NodeJS.Timeout) {
    timers.add(this);
    return unref.call(this);
  };
  return () => {
    for (const timer of timers) if (Reflect.get(timer, '_destroyed')) timers.delete(timer);
    return timers.size > 0;
  };
}

/** The key at which the two first differ. */
function difference(before: Contents, now: Contents): string | undefined {
  const longer = now.length < before.length ? before : now;
  for (let at = 0; at < longer.length; at++) {
    if (!Object.is(before[at], now[at]) || at === before.length) return nameOf(longer[at & ~1]);
  }
  return undefined;
}

const nameOf = (key: unknown): string => (isObject(key) ? 'an entry' : String(key));

/** The globals, the settings of the process, and all that can be reached from them and `roots`. */
export class ProcessState {
  private readonly parts: { name: string; read(): Contents; before: Contents }[] = [];
  private readonly hasTimer = watchTimers();
  private readonly files = openFiles();

  static async take(roots: Named): Promise<ProcessState> {
    // An import makes Node fill in what it would load on first use.
    const load = async (name: string) => [name, (await import(`node:${name}`)).default];
    return new ProcessState(roots, Object.fromEntries(await Promise.all(BUILTINS.map(load))));
  }

  private constructor(roots: Named, builtins: Named) {
    globals();
    this.watch('process.env', environment);
    this.watch('process', settings);
    this.watch('the listeners of process', listeners);
    for (const [name, module] of Object.entries(builtins)) {
      this.watch(`node:${name}`, readerOf(module));
    }
    const found = new Map<object, string>(Object.entries(roots).map(([name, it]) => [it, name]));
    const follow = (name: string, contents: Contents): void => {
      for (const [at, value] of contents.entries()) {
        if (!isObject(value) || value === globalThis || value === process || isMethod(value))
          continue;
        if (!found.has(value)) found.set(value, `${name}.${nameOf(contents[at & ~1])}`);
      }
    };
    follow('globalThis', this.watch('globalThis', globals));
    for (const [object, name] of found) follow(name, this.watch(name, readerOf(object)));
  }

  /** Names the first thing that is no longer as it was. */
  change(): string | undefined {
    for (const { name, read, before } of this.parts) {
      const key = difference(before, read());
      if (key !== undefined) return `it changes ${key} in ${name}`;
    }
    if (this.hasTimer()) return 'it leaves a timer set';
    return openFiles() > this.files ? 'it leaves a file, a socket or a process open' : undefined;
  }

  private watch(name: string, read: () => Contents): Contents {
    const before = read();
    this.parts.push({ name, read, before });
    return before;
  }
}

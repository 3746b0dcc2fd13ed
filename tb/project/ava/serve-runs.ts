// In AVA's worker, in place of one test file: makes one run after another, each from a clean state.
// Each has a new AVA runner and new instances of the user's modules. Only canbench, AVA and Node
// stay loaded, and a run that changes one of them is the last.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { connect } from 'node:net';
import { join, relative, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  type AvaEvent,
  append,
  END_OF_OUTPUT,
  EVENTS_FILE,
  patternOf,
  REQUEST_FILE,
  type RunRequest,
  type SharedReply,
  SOCKET_FILE,
  storable,
} from './messages.js';
import { supervise } from './observe-tests.js';
import { ProcessState } from './process-state.js';
import * as hooks from './reload-hook.js';

/** The parts of AVA's private modules that are used here, which versions 6 to 8 have alike. */
interface Ava {
  readonly Runner: new (options: object) => Runner;
  readonly options: WorkerOptions;
  readonly state: { refs: { runnerChain: unknown } } & Record<string, object>;
  readonly channel: { unref(): void };
}

interface Runner {
  readonly chain: () => void;
  on(
    event: 'stateChange',
    listener: (event: AvaEvent & { readonly data?: AvaEvent }) => void,
  ): void;
  once(event: 'finish'): Promise<void>;
}

interface WorkerOptions {
  readonly projectDir: string;
  readonly match: readonly string[];
  readonly require: readonly (readonly [string])[];
  readonly providerStates?: readonly unknown[];
}

const LIBRARY = new URL('../../../', import.meta.url).href;
/** They keep designs and measurements between tests. */
const RELOADED_PARTS = ['tb/canfd/', 'tb/conformance/'];
const WATCHED = {
  canbench: `${LIBRARY}tb/index.js`,
  'canbench/ava': `${LIBRARY}tb/ava.js`,
  'canbench/model': `${LIBRARY}model/index.js`,
};
const PRELOAD = /(?:^| )(?:-r|--require|--import|--(?:experimental-)?loader)[= ]"?([^ "]+)/g;
/** Node never frees a module. */
const MAX_GROWTH_IN_BYTES = 150e6;

const { cache } = createRequire(import.meta.url);
const isOurs = (path: string): boolean => path.startsWith(fileURLToPath(LIBRARY));

async function openAva(installation: string): Promise<Ava> {
  const load = async (name: string) => {
    const path = join(installation, 'lib', name);
    if (existsSync(`${path}.js`)) return import(pathToFileURL(`${path}.js`).href);
    return (await import(pathToFileURL(`${path}.cjs`).href)).default;
  };
  return {
    Runner: (await load('runner')).default,
    options: (await load('worker/options')).get(),
    state: await load('worker/state'),
    channel: await load('worker/channel'),
  };
}

/** What is loaded before the test file would be loaded only once, with the first seed. */
function preloadOf({ require, providerStates = [] }: WorkerOptions): string | undefined {
  if (providerStates.length > 0) return '@ava/typescript';
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  const names = [
    ...require.map(([name]) => name),
    ...[...flags.matchAll(PRELOAD)].map((m) => m[1]),
  ];
  return names.find(
    (name) => !/(^|\/node_modules\/)(canbench|tsx)(\/|$)/.test(name) && !isOurs(name),
  );
}

/** Node keeps these by their paths, some of them in places that cannot be emptied. */
function requiredModule(ava: string): string | undefined {
  const isShared = (path: string, module?: NodeJS.Module | null): boolean =>
    path.startsWith(ava) ||
    isOurs(path) ||
    (!!module?.parent && isShared(module.parent.filename ?? '', module.parent));
  return Object.keys(cache).find((path) => !isShared(path, cache[path]));
}

function addHooks(data: hooks.HookData): void {
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  // Ours must come before tsx's, and so be of the same kind.
  if (registerHooks) {
    hooks.initialize(data);
    registerHooks({ resolve: hooks.resolve, load: hooks.load });
  } else Module.register('./reload-hook.js', import.meta.url, { data });
}

/** Makes one run after another, each with its own runner. */
class Server {
  private chain: Runner['chain'] = () => {};
  private runs = 0;
  private readonly unhandled = new Set<Promise<unknown>>();

  constructor(
    private readonly ava: Ava,
    private readonly folder: string,
  ) {
    // The `test` that the package exports is loaded once, so it forwards to the current runner.
    ava.state.refs.runnerChain = new Proxy(this.chain, {
      apply: (_, self, parameters) => Reflect.apply(this.chain, self, parameters),
      get: (_, key) => Reflect.get(this.chain, key),
      set: (_, key, value) => Reflect.set(this.chain, key, value),
    });
    process.on('unhandledRejection', (_, promise) => this.unhandled.add(promise));
    process.on('rejectionHandled', (promise) => this.unhandled.delete(promise));
  }

  /** Resolves when AVA's own worker would exit, with what stands in the way of another run. */
  async run(request: RunRequest, change: () => string | undefined): Promise<string | undefined> {
    const { Runner, options } = this.ava;
    const file = resolve(options.projectDir, request.files[0]);
    const supervisor = supervise(request, this.folder);
    process.env.SEED = `${request.seed}`;
    const match = request.titles?.map(patternOf) ?? options.match;
    const runner = new Runner({ ...options, file, match, checkSelectedByLineNumbers: () => true });
    this.chain = runner.chain;
    // AVA 8 wraps its events.
    runner.on('stateChange', (event) => this.report(event.data ?? event));
    const url = hooks.urlInRun(pathToFileURL(file).href, ++this.runs);
    await Promise.all([runner.once('finish'), import(url)]);
    // A timer may yet throw. This listener is first, so that it sees the test's own.
    const obstacle = await new Promise<string | undefined>((resolve) => {
      process.prependOnceListener('beforeExit', () => resolve(supervisor.remains() ?? change()));
    });
    if (this.unhandled.size > 0) this.report({ type: 'unhandled-rejection' });
    this.report({ type: 'end' });
    return obstacle;
  }

  private report(event: AvaEvent): void {
    append(this.folder, EVENTS_FILE, storable(event));
  }
}

/** From here on, each run loads the user's modules anew. Gives what names a change that outlasts a run. */
async function separateRuns(ava: Ava, installation: string): Promise<() => string | undefined> {
  const { flags, refs, ...registered } = ava.state;
  const roots: Record<string, object> = { AVA: registered };
  for (const [name, url] of Object.entries(WATCHED)) roots[name] = await import(url);
  addHooks({
    shared: [LIBRARY, pathToFileURL(installation).href],
    except: RELOADED_PARTS.map((part) => LIBRARY + part),
  });
  const state = await ProcessState.take(roots);
  // A package that AVA or tsx has loaded shows again if a test uses it.
  for (const path of Object.keys(cache)) {
    if (!path.startsWith(installation) && !isOurs(path)) delete cache[path];
  }
  return () => {
    const required = requiredModule(installation);
    return required ? `it loads ${relative('', required)} as CommonJS` : state.change();
  };
}

/** It never resolves. Whatever goes wrong ends the process, and the run is then made alone. */
export async function serveRuns(folder: string): Promise<void> {
  const first: RunRequest = JSON.parse(readFileSync(join(folder, REQUEST_FILE), 'utf8'));
  const installation = join(realpathSync(first.ava.installation), '/');
  const ava = await openAva(installation);
  const socket = connect(join(folder, SOCKET_FILE));
  const reply = (message: SharedReply) => socket.write(`${JSON.stringify(message)}\n`);
  const preload = preloadOf(ava.options);
  if (preload) {
    reply({ obstacle: `AVA loads ${preload} before it` });
    await new Promise(() => {});
  }

  // In a worker thread this unrefs a timer, which must not be taken for a test's.
  ava.channel.unref();
  const server = new Server(ava, folder);
  const change = await separateRuns(ava, installation);
  const limit = process.memoryUsage.rss() + MAX_GROWTH_IN_BYTES;
  for await (const line of createInterface({ input: socket })) {
    socket.unref();
    const obstacle = await server.run(JSON.parse(line), change);
    socket.ref();
    for (const stream of [process.stdout, process.stderr]) stream.write(`${END_OF_OUTPUT}\n`);
    reply({ obstacle, isLast: process.memoryUsage.rss() > limit });
  }
  process.exit(1);
}

// Module hooks that give each run its own instance of the user's modules and packages.
// Node keeps one instance for each URL, so the run's number goes into the URL.
import { readFileSync } from 'node:fs';
import type { LoadFnOutput, LoadHook, ResolveFnOutput, ResolveHook } from 'node:module';

export interface HookData {
  /** The URLs of folders whose modules all runs share, and of folders in those that they do not. */
  readonly shared: readonly string[];
  readonly except: readonly string[];
}

const TAG = /[?&]canbench-run=(\d+)/;
const PACKAGE_NAME = /^[\w@][^:]*$/;

let folders: HookData;
let run = '';
// The hooks after these, such as tsx's, take longer than a short test.
const resolved = new Map<string, ResolveFnOutput>();
const loaded = new Map<string, { readonly text: string; readonly output: LoadFnOutput }>();

export function initialize(data: HookData): void {
  folders = data;
}

/** To import such a URL begins that run. */
export function urlInRun(url: string, number: number | string): string {
  return url.replace(/#|$/, `${/^[^#]*\?/.test(url) ? '&' : '?'}canbench-run=${number}$&`);
}

function isShared(url: string): boolean {
  const holds = (folder: string): boolean => url.startsWith(folder);
  return folders.shared.some(holds) && !folders.except.some(holds);
}

/** Synchronous if the next hook is, as `module.registerHooks` needs it. */
function after<Output extends object>(
  result: Output | Promise<Output>,
  use: (it: Output) => Output,
) {
  return 'then' in result ? result.then(use) : use(result);
}

export const resolve: ResolveHook = (given, context, next) => {
  run = TAG.exec(given)?.[1] ?? run;
  const specifier = given.replace(TAG, '');
  const parentURL = context.parentURL?.replace(TAG, '');
  if (context.conditions.includes('require')) return next(specifier, { ...context, parentURL });
  const isDependency = isShared(parentURL ?? '') && PACKAGE_NAME.test(specifier);
  const key = JSON.stringify([specifier, parentURL, context.importAttributes]);
  return after(resolved.get(key) ?? next(specifier, { ...context, parentURL }), (output) => {
    resolved.set(key, output);
    const isOwn = output.url.startsWith('file:') && !isDependency && !isShared(output.url);
    return { ...output, url: isOwn ? urlInRun(output.url, run) : output.url, shortCircuit: true };
  });
};

/** A module that reads its own URL finds no number in it. */
function withUrl(url: string, output: LoadFnOutput): LoadFnOutput {
  const { format, source } = output;
  if (!source) return output;
  // A buffer could be sent from the hooks' thread only once.
  const text = typeof source === 'string' ? source : Buffer.from(source as Uint8Array).toString();
  if (!format?.startsWith('module') || !text.includes('import.meta')) {
    return { ...output, source: text };
  }
  const assignment = `import.meta.url = ${JSON.stringify(url)};`;
  return { ...output, source: text.replace(/^(#!.*\n)?/, (first) => first + assignment) };
}

export const load: LoadHook = (given, context, next) => {
  const url = given.replace(TAG, '');
  if (url === given) return next(url, context);
  // A test may write a module and import it.
  const text = readFileSync(new URL(url), 'latin1');
  const known = loaded.get(url);
  if (known?.text === text) return known.output;
  return after(next(url, context), (first) => {
    const output = { ...withUrl(url, first), responseURL: undefined, shortCircuit: true };
    loaded.set(url, { text, output });
    return output;
  });
};

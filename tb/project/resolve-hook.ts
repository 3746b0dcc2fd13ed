// A module hook that lets a user's file import canbench from a folder with no packages of its own.
import type { InitializeHook, ResolveHook } from 'node:module';

export interface HookData {
  readonly url: string;
  /** The URL of each entry point of the canbench that is running. */
  readonly entries: Readonly<Record<string, string>>;
}

let entries: HookData['entries'];
/** That file, and the files that it imports by their paths. */
const own = new Set<string>();

export const initialize: InitializeHook<HookData> = (data) => {
  entries = data.entries;
  own.add(data.url);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  // A second copy of canbench would not know this one's signals.
  if (Object.hasOwn(entries, specifier)) return next(entries[specifier], context);
  const resolved = await next(specifier, context);
  if (specifier.startsWith('.') && own.has(context.parentURL ?? '')) own.add(resolved.url);
  // Without a package.json that says otherwise, these files would be taken for CommonJS.
  const isModule = own.has(resolved.url) && /\.[jt]s$/.test(resolved.url);
  return isModule ? { ...resolved, format: 'module' } : resolved;
};

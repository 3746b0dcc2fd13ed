// Finds, loads and checks canbench.config.ts.
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as v from 'valibot';
import { withParents } from '../../base/folder-above.js';
import { schemaProblem } from '../../base/json.js';
import { nearestName } from '../../base/options.js';
import { UsageError } from '../../base/usage-error.js';
import { checkExists } from '../../compile/file-list.js';
import { readWaivers, type Waiver } from '../../coverage/index.js';
import { checkWaiver } from '../../coverage/waiver-file.js';
import { goalsSchema } from '../goals.js';
import type { ProjectConfig } from '../project-config.js';
import { testplanSchema } from '../testplan/index.js';
import { CONFIG_NAMES } from './source-files.js';

const USUAL_WAIVER_FILE = 'coverage-waivers.json';

const identifier = v.pipe(v.string(), v.regex(/^[A-Za-z_][\w$]*$/, 'is not a name in Verilog'));
const parameterValue = v.union(
  [v.pipe(v.number(), v.finite('should be a finite number')), v.string()],
  `should be a number, or text such as "8'hff"`,
);
const sameSet = (set: object): string => JSON.stringify(Object.entries(set).sort());

const schema = v.strictObject({
  name: v.optional(v.pipe(v.string(), v.nonEmpty('is empty'))),
  parameterSets: v.optional(
    v.pipe(
      v.array(v.record(identifier, parameterValue)),
      v.nonEmpty('is empty; [{}] is the defaults alone'),
      v.check((sets) => new Set(sets.map(sameSet)).size === sets.length, 'has a set twice'),
    ),
  ),
  stateMachines: v.optional(
    v.array(
      v.strictObject({
        module: identifier,
        register: v.string(),
        reset: v.strictObject({ signal: v.string(), activeLow: v.boolean(), state: v.string() }),
        arcs: v.record(v.string(), v.array(v.string())),
        values: v.optional(v.record(v.string(), v.number())),
      }),
    ),
  ),
  waivers: v.optional(v.union([v.string(), v.array(v.unknown())], 'should be a list or a path')),
  testplan: v.optional(testplanSchema),
  goals: v.optional(goalsSchema),
});

interface SchemaNode {
  readonly wrapped?: SchemaNode;
  readonly item?: SchemaNode;
  readonly entries?: Readonly<Record<string, SchemaNode>>;
}

/** The first unknown key, ahead of all else: a misspelt key also makes the right one missing. */
function unknownKey(node: SchemaNode, data: unknown, path: string): string | undefined {
  if (typeof data !== 'object' || data === null) return undefined;
  const { item, entries } = node.wrapped ?? node;
  for (const [key, value] of Object.entries(data)) {
    const isList = Array.isArray(data);
    const place = isList ? `${path}[${key}]` : path ? `${path}.${key}` : key;
    if (!isList && entries && !Object.hasOwn(entries, key)) {
      const nearest = nearestName(key, Object.keys(entries));
      const known = `the fields are ${Object.keys(entries).join(', ')}`;
      return `${place} is not a known field; ${nearest ? `did you mean "${nearest}"?` : known}`;
    }
    const inner = isList ? item : entries?.[key];
    const problem = inner && unknownKey(inner, value, place);
    if (problem) return problem;
  }
  return undefined;
}

const configIn = (folder: string): string | undefined =>
  CONFIG_NAMES.map((name) => join(folder, name)).find(existsSync);

/** The nearest folder, from `start` upwards, with a canbench.config.ts or a package.json. */
export function projectFolder(start: string): string {
  const isProject = (folder: string) =>
    configIn(folder) || existsSync(join(folder, 'package.json'));
  return withParents(start).find(isProject) ?? start;
}

async function load(path: string): Promise<unknown> {
  const { tsImport } = await import('tsx/esm/api');
  const options = { parentURL: import.meta.url, tsconfig: false as const };
  const exported = (await tsImport(pathToFileURL(path).href, options)).default;
  // In a CommonJS project, the default export of TypeScript comes wrapped once more.
  return exported?.__esModule ? exported.default : exported;
}

export async function readConfig(folder: string): Promise<ProjectConfig> {
  const path = configIn(folder);
  if (!path) return {};
  checkExists(path, 'file');
  const shown = relative('', path);
  const config = await load(path).catch((error: unknown) => {
    throw new UsageError(`Cannot load ${shown}: ${error instanceof Error ? error.message : error}`);
  });
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new UsageError(`${shown} must have \`export default defineProject({ ... })\``);
  }
  const problem = unknownKey(schema as SchemaNode, config, '') ?? schemaProblem(schema, config);
  if (problem) throw new UsageError(`${shown}: ${problem}`);
  waiversOf(folder, config);
  return config;
}

export function waiversOf(folder: string, { waivers }: ProjectConfig): Waiver[] {
  if (typeof waivers === 'object') {
    const name = relative(folder, configIn(folder) ?? folder);
    return waivers.map((entry, index) => checkWaiver(entry, `${name}, waiver ${index + 1}`));
  }
  const path = resolve(folder, waivers ?? USUAL_WAIVER_FILE);
  return waivers !== undefined || existsSync(path) ? readWaivers(path) : [];
}

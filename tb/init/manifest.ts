import { chmodSync, existsSync, realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { accessing } from '../base/file-error.js';
import { readText } from '../base/json.js';
import { UsageError } from '../base/usage-error.js';

type Table = Record<string, string>;

interface Fields {
  name?: string;
  private?: boolean;
  type?: string;
  ava?: unknown;
  packageManager?: string;
  scripts?: Table;
  dependencies?: Table;
  devDependencies?: Table;
  optionalDependencies?: Table;
}

const DEPENDENCY_TABLES = ['dependencies', 'devDependencies', 'optionalDependencies'] as const;
const MAX_MEGABYTES = 10;
const BUILD_SCRIPT = 'build:rtl';
const TEST_SCRIPT = 'test:rtl';
/** What `npm init` writes. */
const NO_TEST = /^echo "Error: no test specified" && exit 1$/;

const isTable = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parse(path: string, text: string): Fields {
  let fields: Fields;
  try {
    fields = JSON.parse(text.trim() || '{}');
  } catch (error) {
    throw new UsageError(`${path} is not valid JSON: ${(error as Error).message}`);
  }
  if (!isTable(fields)) throw new UsageError(`${path} must hold an object`);
  for (const name of ['scripts', ...DEPENDENCY_TABLES] as const) {
    if (!isTable(fields[name] ?? {})) throw new UsageError(`${path}: "${name}" must be an object`);
  }
  return fields;
}

function newFields(project: string): Fields {
  const words = basename(project).normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  const name = words.match(/[a-z\d]+/g)?.join('-') ?? 'rtl';
  return { name: `${name}-tests`, private: true, type: 'module' };
}

/** A project's package.json. It only ever gains entries. */
export class Manifest {
  readonly fields: Fields;
  readonly exists: boolean;
  private readonly path: string;
  private readonly text: string = '';

  constructor(project: string) {
    this.path = join(project, 'package.json');
    this.exists = existsSync(this.path);
    if (this.exists) this.text = readText(this.path, MAX_MEGABYTES);
    this.fields = this.exists ? parse(this.path, this.text) : newFields(project);
  }

  /** The commands that write the typed modules; empty before the first `canbench init`. */
  get builds(): string {
    const script = this.fields.scripts?.[BUILD_SCRIPT] ?? '';
    return script.includes('canbench build') ? script : '';
  }

  /** What the user runs to test the RTL. */
  get testCommand(): string {
    const { test, posttest } = this.fields.scripts ?? {};
    return /:rtl\b/.test(`${test} ${posttest}`) ? 'npm test' : `npm run ${TEST_SCRIPT}`;
  }

  dependsOn(name: string): boolean {
    return DEPENDENCY_TABLES.some((table) => this.fields[table]?.[name] !== undefined);
  }

  addDependency(name: string, spec: string): void {
    if (this.dependsOn(name)) return;
    this.fields.devDependencies = { ...this.fields.devDependencies, [name]: spec };
  }

  addBuild(command: string): void {
    const builds = [this.fields.scripts?.[BUILD_SCRIPT], command].filter(Boolean).join(' && ');
    this.fields.scripts = { ...this.fields.scripts, [BUILD_SCRIPT]: builds };
  }

  /** A project that has a test script keeps it, and runs these steps after it. */
  addTest(steps: readonly string[]): void {
    const command = [`npm run --silent ${BUILD_SCRIPT}`, ...steps].join(' && ');
    const scripts = { ...this.fields.scripts };
    if (!scripts.test || NO_TEST.test(scripts.test)) {
      scripts.test = command;
    } else {
      scripts[TEST_SCRIPT] = [scripts[TEST_SCRIPT], command].filter(Boolean).join(' && ');
      scripts.posttest ??= `npm run ${TEST_SCRIPT}`;
    }
    this.fields.scripts = scripts;
  }

  /** Keeps the file's indentation, line ends and mode. False if there was nothing to add. */
  save(): boolean {
    const { text, fields } = this;
    if (this.exists && JSON.stringify(parse(this.path, text)) === JSON.stringify(fields))
      return false;
    const json = `${JSON.stringify(fields, null, /^[ \t]+/m.exec(text)?.[0] ?? 2)}\n`;
    const path = this.exists ? realpathSync(this.path) : this.path;
    const draft = `${path}.${process.pid}`;
    accessing('write', path, () => {
      writeFileSync(draft, text.includes('\r\n') ? json.replaceAll('\n', '\r\n') : json);
      if (this.exists) chmodSync(draft, statSync(path).mode);
      renameSync(draft, path);
    });
    return true;
  }
}

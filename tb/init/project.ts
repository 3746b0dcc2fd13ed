import { lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { accessing } from '../base/file-error.js';
import { folderAbove } from '../base/folder-above.js';
import { readText } from '../base/json.js';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { AVA_CONFIGS, RTL_AVA_CONFIG } from '../project/ava/ava-command.js';
import { Manifest } from './manifest.js';
import { originSpec, vendor } from './origin.js';
import { avaConfig, GITIGNORE, IGNORED, MODULE_MARKER, tsconfig } from './templates.js';

const TOOLS = ['@types/node', 'ava', 'tsx', 'typescript'];
const OTHER_LOCKS = { 'yarn.lock': 'yarn', 'pnpm-lock.yaml': 'pnpm', 'bun.lock': 'bun' };

/** The folder of a bench. Nothing that it already holds is overwritten. */
export class Project {
  readonly manifest: Manifest;
  /** Where the tests and the typed modules go. */
  readonly testFolder: string;
  /** What was done, for the user. */
  readonly log: string[] = [];
  /** What the user must not miss. They are printed last. */
  readonly warnings: string[] = [];
  private readonly isSetUp: boolean;

  constructor(readonly root: string) {
    this.manifest = new Manifest(root);
    const earlier = /--out (test[\w-]*)\//.exec(this.manifest.builds)?.[1];
    this.isSetUp = earlier !== undefined;
    this.testFolder = earlier ?? this.freeFolder();
  }

  has(path: string): boolean {
    return lstatSync(join(this.root, path), { throwIfNoEntry: false }) !== undefined;
  }

  add(path: string, text: string): void {
    if (this.has(path)) {
      this.log.push(`kept      ${path}`);
      return;
    }
    const file = join(this.root, path);
    accessing('write', file, () => {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: 'wx' });
    });
    this.log.push(`wrote     ${path}`);
  }

  /** Adds the configuration and the dependencies, and saves package.json. */
  async configure(): Promise<void> {
    const { manifest, root } = this;
    if (!this.isSetUp) {
      this.addGitignore();
      if (manifest.fields.type !== 'module')
        this.add(`${this.testFolder}/package.json`, MODULE_MARKER);
      manifest.addTest([this.addTsconfig(), this.addAvaConfig()]);
    }
    const own = new Manifest(PACKAGE_ROOT).fields;
    const versions = { ...own.dependencies, ...own.devDependencies };
    for (const name of TOOLS) manifest.addDependency(name, versions[name]);
    if (!manifest.dependsOn('canbench')) {
      manifest.addDependency('canbench', originSpec(PACKAGE_ROOT, root) ?? (await this.addCopy()));
    }
    if (manifest.save())
      this.log.push(`${manifest.exists ? 'extended' : 'wrote   '}  package.json`);
  }

  /** False if the project, or one around it, already has all that the tests need. */
  get needsInstall(): boolean {
    return ![...TOOLS, 'canbench'].every((name) =>
      folderAbove(this.root, `node_modules/${name}/package.json`),
    );
  }

  get packageManager(): string {
    const locked = Object.entries(OTHER_LOCKS).find(([lock]) => this.has(lock))?.[1];
    return locked ?? /^\w+/.exec(this.manifest.fields.packageManager ?? '')?.[0] ?? 'npm';
  }

  /** A folder that holds scripts may have another test runner's, which ours would disturb. */
  private freeFolder(): string {
    for (let number = 0; ; number++) {
      const name = ['test', 'test-rtl'][number] ?? `test-rtl-${number}`;
      if (!this.has(name)) return name;
      const path = join(this.root, name);
      if (!lstatSync(path).isDirectory()) continue;
      const files = readdirSync(path, { recursive: true, encoding: 'utf8' });
      if (!files.some((file) => /\.[cm]?[jt]sx?$|(package|tsconfig)\.json$/.test(file)))
        return name;
    }
  }

  /** Gives the name under which to depend on it. */
  private async addCopy(): Promise<string> {
    const path = await vendor(PACKAGE_ROOT, this.root);
    this.log.push(`wrote     ${path}, a copy of this canbench`);
    return `file:${path}`;
  }

  private addGitignore(): void {
    this.add('.gitignore', GITIGNORE);
    const text = readText(join(this.root, '.gitignore'), 10);
    const missing = IGNORED.filter((name) => !new RegExp(`^\\W*${name}\\W*$`, 'm').test(text));
    if (missing.length > 0) this.log.push(`          add to it: ${missing.join('/ ')}/`);
  }

  /** Gives the command that uses it. */
  private addTsconfig(): string {
    const isTaken = this.has('tsconfig.json');
    if (isTaken) this.add(`${this.testFolder}/tsconfig.json`, tsconfig('.'));
    else this.add('tsconfig.json', tsconfig(this.testFolder));
    return isTaken ? `tsc -p ${this.testFolder}` : 'tsc';
  }

  /** Gives the command that uses it. */
  private addAvaConfig(): string {
    const { manifest, testFolder } = this;
    const usesAva =
      manifest.dependsOn('ava') && /\bava\b/.test(manifest.fields.scripts?.test ?? '');
    const isTaken = usesAva || manifest.fields.ava || AVA_CONFIGS.some((name) => this.has(name));
    const ownName = manifest.fields.type === 'module' ? 'ava.config.js' : 'ava.config.mjs';
    const path = isTaken ? RTL_AVA_CONFIG : ownName;
    this.add(path, avaConfig(testFolder));
    return isTaken ? `ava --config ${path}` : 'ava';
  }
}

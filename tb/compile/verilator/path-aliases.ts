import { symlinkSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';

/** Verilator cuts a path at a space, expands `$NAME` in it, and garbles letters beyond ASCII. */
const isPlain = (path: string) => /^[\w./+@=,~-]+$/.test(path);

/** Gives Verilator plain names for awkward paths, as links in the folder where it runs. */
export class PathAliases {
  private readonly aliases = new Map<string, string>();

  constructor(private readonly workDir: string) {}

  folder(path: string): string {
    return isPlain(path) ? path : this.link(path, '');
  }

  file(path: string): string {
    if (!this.leavesFolder(path)) return join(this.folder(dirname(path)), basename(path));
    return this.link(path, isPlain(extname(path)) ? extname(path) : '');
  }

  /** True if the file's alias has lost the files next to it. */
  leavesFolder(path: string): boolean {
    return !isPlain(basename(path));
  }

  /** Puts the real paths back into Verilator's output. */
  restore(text: string, quote = (path: string) => path): string {
    let restored = text;
    for (const [path, alias] of this.aliases) {
      restored = restored.replaceAll(`./${alias}`, alias).replaceAll(alias, () => quote(path));
    }
    return restored;
  }

  private link(path: string, extension: string): string {
    let alias = this.aliases.get(path);
    if (!alias) {
      alias = `canbench_path_${this.aliases.size}_${extension}`;
      symlinkSync(path, join(this.workDir, alias));
      this.aliases.set(path, alias);
    }
    return alias;
  }
}

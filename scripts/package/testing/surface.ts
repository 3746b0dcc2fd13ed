// What a package's entry points export, as the TypeScript compiler sees them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  API,
  type Checker,
  ModuleKind,
  ScriptTarget,
  SymbolFlags,
  type Symbol as TypeScriptSymbol,
} from 'typescript/sync';

/**
 * By entry point, a line for each export: `value ns`, `type Task: cancel done join name`. Members
 * are those of a class, an interface or an object type.
 */
export type Surface = Record<string, string[]>;

export interface Export {
  readonly kind: string;
  readonly name: string;
  readonly members: readonly string[];
}

export function parseExport(line: string): Export {
  const [kind, name, ...members] = line.split(/:? /);
  return { kind, name, members };
}

function isOwnAndPublic({ declarations, name }: TypeScriptSymbol, root: string): boolean {
  if (name.startsWith('__@')) return false;
  return declarations.some((handle) => {
    if (!handle.path.startsWith(join(root, 'dist'))) return false;
    return !/^(private|protected) /.test(handle.resolve()?.getText() ?? '');
  });
}

function describe(checker: Checker, exported: TypeScriptSymbol, root: string): string {
  const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const members = [
    symbol.flags & SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : undefined,
    symbol.flags & SymbolFlags.Class ? checker.getTypeOfSymbol(symbol) : undefined,
  ].flatMap((type) => (type ? checker.getPropertiesOfType(type) : []));
  const names = members.filter((member) => isOwnAndPublic(member, root)).map(({ name }) => name);
  const kind = symbol.flags & SymbolFlags.Value ? 'value' : 'type';
  return `${kind} ${exported.name}${names.length > 0 ? `: ${names.sort().join(' ')}` : ''}`;
}

/** The package must be built. */
export function surfaceOf(root: string): Surface {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.entries<{ types: string }>(exports).map(([path, { types }]) => ({
    entry: name + path.slice(1),
    file: join(root, types),
  }));
  const api = new API({ cwd: root });
  try {
    const program = api.createProgram(
      entries.map(({ file }) => file),
      { module: ModuleKind.NodeNext, target: ScriptTarget.ES2023, strict: true },
    );
    const { checker } = program.getProject();
    const surface: Surface = {};
    for (const { entry, file } of entries) {
      const source = program.getSourceFile(file);
      const module = source && checker.getSymbolAtLocation(source);
      if (!module) throw new Error(`${entry} has no types at ${file}`);
      surface[entry] = checker
        .getExportsOfModule(module)
        .map((symbol) => describe(checker, symbol, root))
        .sort();
    }
    return surface;
  } finally {
    api.close();
  }
}

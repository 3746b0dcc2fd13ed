// A module names the RTL's files by number, so that it can run on another machine.
import { readFileSync, writeFileSync } from 'node:fs';

function decodeLiteral(literal: string): string {
  const bytes = literal.replace(/\\([0-7]{3}|.)/g, (_, code) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
  );
  return Buffer.from(bytes, 'latin1').toString();
}

/** Rewrites Verilator's C++, and gives the paths that it has taken out. */
export function hidePaths(files: readonly string[]): string[] {
  const paths: string[] = [];
  const hide = (match: string, call: string, literal: string): string => {
    const path = decodeLiteral(literal);
    if (!path.startsWith('/')) return match;
    if (!paths.includes(path)) paths.push(path);
    return `${call}"<source ${paths.indexOf(path)}>"`;
  };
  for (const file of files) {
    const source = readFileSync(file, 'latin1');
    writeFileSync(
      file,
      source.replace(/(VL_(?:STOP|FINISH|FATAL)_MT\()"([^"]*)"/g, hide),
      'latin1',
    );
  }
  return paths;
}

export function restorePaths(message: string, paths: readonly string[]): string {
  return message.replace(/<source (\d+)>/g, (mark, index) => paths[index] ?? mark);
}

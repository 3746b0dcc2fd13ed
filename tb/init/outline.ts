// Reads just enough of a Verilog file to tell what it declares and uses. Verilator judges the rest.
import { readFileSync, statSync } from 'node:fs';
import { accessing } from '../base/file-error.js';
import { UsageError } from '../base/usage-error.js';

export interface Unit {
  readonly kind: 'module' | 'package' | 'interface' | 'primitive';
  readonly name: string;
  /** From its name to its end, without comments and strings. */
  readonly body: string;
}

export interface Outline {
  readonly path: string;
  readonly units: readonly Unit[];
  /** Every identifier. */
  readonly words: ReadonlySet<string>;
  /** The identifiers that stand where a module's name would in an instance. */
  readonly instances: ReadonlySet<string>;
  readonly includes: readonly string[];
  readonly definedMacros: ReadonlySet<string>;
  readonly usedMacros: ReadonlySet<string>;
}

const MAX_FILE_BYTES = 64 << 20;
const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(`include\s*)?"((?:\\.|[^"\\\n])*)"?/g;
const UNIT_BOUNDARY =
  /\b(?:macro)?(module|package|interface|primitive)\s+(?:(?:static|automatic)\s+)?(?!class\b)([A-Za-z_][\w$]*)|\bend(?:module|package|interface|primitive)\b/g;
const INSTANCE = /(?<![\w$.`])([A-Za-z_][\w$]*)(?=\s*#|\s+(?!module\b)(?:[\w$`]+|\\\S+)\s*[([])/g;

const captures = (text: string, pattern: RegExp): Set<string> =>
  new Set(Array.from(text.matchAll(pattern), (match) => match[1]));

function unitsOf(code: string): Unit[] {
  const units: Unit[] = [];
  let open: RegExpExecArray | undefined;
  for (const match of code.matchAll(UNIT_BOUNDARY)) {
    if (match[1]) {
      open ??= match;
    } else if (open) {
      const body = code.slice(open.index + open[0].length, match.index);
      units.push({ kind: open[1] as Unit['kind'], name: open[2], body });
      open = undefined;
    }
  }
  // One that never ends still counts, so that Verilator gets to say what is wrong with it.
  return open ? [...units, { kind: open[1] as Unit['kind'], name: open[2], body: '' }] : units;
}

export function outlineOf(path: string, text: string): Outline {
  const includes: string[] = [];
  const code = text.replace(COMMENT_OR_STRING, (_, include?: string, name?: string) => {
    if (include && name) includes.push(name);
    return ' ';
  });
  const uses = code.replace(UNIT_BOUNDARY, ';').replace(/;\s*:\s*[\w$]+/g, ';');
  return {
    path,
    units: unitsOf(code),
    words: captures(code, /([A-Za-z_][\w$]*)/g),
    instances: captures(uses, INSTANCE),
    includes,
    definedMacros: captures(code, /`define\s+(\w+)/g),
    usedMacros: captures(code, /`(?:(?:ifn?def|elsif)\s+)?(\w+)/g),
  };
}

export function readOutline(path: string): Outline {
  if (accessing('read', path, () => statSync(path)).size > MAX_FILE_BYTES) {
    throw new UsageError(`${path}: init reads Verilog files of at most 64 MiB`);
  }
  const bytes = accessing('read', path, () => readFileSync(path));
  // Without its zero bytes, the ASCII in UTF-16 reads as it does in UTF-8.
  return outlineOf(path, bytes.toString().replaceAll('\0', ''));
}

/** A module without ports is a testbench. */
export function hasPorts({ body }: Unit): boolean {
  const header = body.replace(/\bimport\b[^;]*;/g, '').split(';', 1)[0];
  return !/^\s*$|\(\s*\)\s*$/.test(header) && !isOnlyParameters(header);
}

function isOnlyParameters(header: string): boolean {
  if (!/^\s*#/.test(header)) return false;
  let depth = 0;
  for (let at = header.indexOf('('); at >= 0 && at < header.length; at++) {
    if (header[at] === '(') depth++;
    else if (header[at] === ')' && --depth === 0) return header.slice(at + 1).trim() === '';
  }
  return false;
}

// Gives each `#` delay the length that the language gives it. Verilator rounds all delays to one
// precision, where each module has its own, and scales those of an interface by the design's first
// time unit. Up to 5.020 it also scales a delay by the unit of the module that it was inlined into,
// and 5.006 cuts the result to the width of the expression.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CompileError } from '../errors.js';
import { releaseOf } from '../toolchain/verilator-versions.js';
import { FRONT_END_FLAGS } from '../verilator/elaborate.js';
import type { VerilatorRunner } from '../verilator/runner.js';
import {
  PICOSECONDS,
  type TimedLine,
  type Timescale,
  Timescales,
} from '../verilator/timescales.js';
import { type Patch, UnknownOutput } from './patch.js';

const ANY_DELAY = /\bco_await\b[^;]*\bdelay\(/g;
const DELAY =
  /(?<=__VdlySched\.delay\()([^;]*?)(?=,\s*(?:(?:nullptr|vlProcess)\s*,\s*)?"([^"]*)",\s*(\d+)\s*[,)])/g;
const FIRST_WITH_OWN_UNIT = 5.022;
const FIRST_WITH_64_BITS = 5.02;
/** From then on a length of all ones stands for none, and a length of 0 needs a region of its own. */
const FIRST_WITH_INACTIVE_REGION = 5.052;
const NO_LENGTH = /^\s*(0|0x0+|0xf{16})U(LL)?\s*$/;

/** A delay as the source has it. */
interface Written {
  readonly width: number;
  readonly isReal: boolean;
  /** Absent unless it is a constant. */
  readonly value?: number;
}

async function timescalesOf(runner: VerilatorRunner): Promise<Timescales> {
  const read = async (more: string[]) =>
    new Timescales(
      await runner.runAgain([...FRONT_END_FLAGS, '-E'], 'delays', more),
      runner.request.verilatorArgs ?? [],
    );
  const listed = await read([]);
  // The preprocessor alone does not search the library folders.
  const isModule = (path: string) => /\bend(module|interface)\b/.test(readFileSync(path, 'latin1'));
  const found = runner
    .filesRead()
    .filter((file) => !listed.files.has(file) && isModule(runner.aliases.restore(file)));
  return found.length > 0 ? read(found) : listed;
}

/** By `file:line`. */
async function writtenDelays(runner: VerilatorRunner): Promise<Map<string, Written[]>> {
  await runner.runAgain([...FRONT_END_FLAGS, '--xml-only'], 'delays');
  const xml = readFileSync(join(runner.folder, 'delays/Vtop.xml'), 'utf8');
  const byId = (pattern: RegExp) =>
    new Map([...xml.matchAll(pattern)].map(([, id, it]) => [id, it]));
  const files = byId(/<file id="(\w+)" filename="([^"]*)"/g);
  const types = byId(/<basicdtype [^>]*?id="(\d+)"([^>]*)/g);
  const delays = new Map<string, Written[]>();
  const pattern = /<delay loc="(\w+),(\d+)[^>]*>\s*<(\w+) ([^>]*)/g;
  for (const [, file, line, tag, attributes] of xml.matchAll(pattern)) {
    const type = types.get(/dtype_id="(\d+)"/.exec(attributes)?.[1] ?? '') ?? 'left="31" right="0"';
    const [, left = 0, right = 0] = /left="(-?\d+)" right="(-?\d+)"/.exec(type) ?? [];
    const isReal = /name="real/.test(type);
    const text = tag === 'const' ? /name="([^"]*)"/.exec(attributes)?.[1] : undefined;
    const value = text ? Number(text.replace(/^.*;s?h/, '0x')) : undefined;
    const width = isReal ? 32 : Math.abs(Number(left) - Number(right)) + 1;
    const place = `${files.get(file)}:${line}`;
    delays.set(place, [...(delays.get(place) ?? []), { width, isReal, value }]);
  }
  return delays;
}

/** Takes away the cut to the expression's width. Undefined if the C++ has another form. */
function widened(code: string, unit: number): string | undefined {
  if (code.startsWith('VL_RTOIROUND_')) return code.replace('_I_D', '_Q_D');
  const product = code.replace(/^\((?:0x)?[137f]+U(?:LL)? & (.*)\)$/, '$1');
  const [head, factor] = /^\((?:\(IData\)\()?(0x[\da-f]+)U(?:LL)?\)? \*/.exec(product) ?? [];
  return head && Number(factor) % unit === 0 ? product.replace(head, `(${factor}ULL *`) : undefined;
}

/**
 * What Verilator up to 5.020 should have written for `code`, which it scaled by `usedUnit`.
 * Undefined if that cannot be told.
 */
function corrected(
  code: string,
  { unit }: Timescale,
  usedUnit: number,
  written: readonly Written[],
  isCut: boolean,
): string | undefined {
  const constant = /^(0x[\da-f]+|\d+)U(?:LL)?$/.exec(code)?.[1];
  const variables = written.filter(({ value }) => value === undefined);
  if (constant) {
    const mayBeIt = ({ value, width }: Written) =>
      value !== undefined &&
      BigInt.asUintN(isCut ? width : 64, BigInt(Math.round(value * usedUnit))) === BigInt(constant);
    const fitting = written.filter(mayBeIt);
    const candidates = fitting.length > 0 || variables.length > 0 ? fitting : written;
    const lengths = new Set(candidates.map(({ value = 0 }) => BigInt(Math.round(value * unit))));
    if (lengths.size > 0) return lengths.size === 1 ? `${[...lengths][0]}ULL` : undefined;
  }
  const whole = isCut && usedUnit > 1 ? widened(code, usedUnit) : code;
  if (!whole && variables.some(({ width }) => width < 32)) return undefined;
  if (unit === usedUnit) return whole ?? code;
  // A fraction of too small a unit has been rounded away.
  if (variables.length === 0 || (unit > usedUnit && variables.some(({ isReal }) => isReal))) {
    return undefined;
  }
  return `VL_RTOIROUND_Q_D(double(${whole ?? code}) * ${unit} / ${usedUnit})`;
}

/** The length of a line's only delay, if the source gives it as a number. */
function literalLength({ code, scale }: TimedLine): string | undefined {
  const [, delay] = /^[^#]*#\s*(\([^()]*\)|[\w.']+)[^#]*$/.exec(code) ?? [];
  const [, number, unit] = /^\(?\s*([\d_]+(?:\.\d+)?)([munpf]?s)?\s*\)?$/.exec(delay ?? '') ?? [];
  if (!number) return undefined;
  return `${Math.round(Number(number.replaceAll('_', '')) * (PICOSECONDS[unit] ?? scale.unit))}ULL`;
}

/** One delay in the C++. `owner` is the file that has it. */
interface Delay {
  readonly code: string;
  readonly file: string;
  readonly line: number;
  readonly owner: string;
}

/** Gives a function that writes the right C++ for a delay. */
async function delayWriter(
  runner: VerilatorRunner,
  firstUnit: number,
): Promise<(delay: Delay) => string> {
  const { version } = runner.target.verilator;
  const timescales = await timescalesOf(runner);
  const written = releaseOf(version) < FIRST_WITH_OWN_UNIT && (await writtenDelays(runner));
  const refusal = ({ file, line }: Delay, why: string) =>
    new CompileError(`${runner.aliases.restore(file)}:${line}: ${why}`);

  const rescaled = (delay: Delay, scale: Timescale): string => {
    if (!written) return delay.code;
    // Verilator names a file after the module that it has kept whole.
    const [, owner] = /^Vtop_(.+?)(?:__|\.)/.exec(delay.owner) ?? [];
    const module = owner === '__024root' ? runner.top : owner;
    const usedUnit = (timescales.modules.get(module) ?? scale).unit;
    const here = written.get(`${delay.file}:${delay.line}`) ?? [];
    const oneLine = delay.code.replace(/\s+/g, ' ').replaceAll('( ', '(').trim();
    const code = corrected(oneLine, scale, usedUnit, here, releaseOf(version) < FIRST_WITH_64_BITS);
    if (code !== undefined) return code;
    const fault = `Verilator ${releaseOf(version).toFixed(3)} scales this delay wrongly`;
    throw refusal(delay, `${fault} for its timescale. Verilator 5.032 and later get it right`);
  };

  return (delay) => {
    if (NO_LENGTH.test(delay.code)) return delay.code;
    const [line, ...others] = timescales.at(delay.file, delay.line);
    const { scale } = line;
    if (!others.every((other) => isDeepStrictEqual(other.scale, scale))) {
      throw refusal(delay, 'modules with different timescales share this delay; give each its own');
    }
    const code =
      line.isIgnored && scale.unit !== firstUnit ? literalLength(line) : rescaled(delay, scale);
    if (code === undefined) {
      const fault = 'no Verilator applies the `timescale of an interface to this delay';
      throw refusal(delay, `${fault}. Declare a timeunit in the interface`);
    }
    const step = scale.precision;
    if (step <= 1) return code;
    const rounded = `(QData(${code}) + ${step / 2}ULL) / ${step}ULL * ${step}ULL`;
    return releaseOf(version) < FIRST_WITH_INACTIVE_REGION ? rounded : `${rounded} ?: ~0ULL`;
  };
}

export const delays: Patch = {
  name: 'delays',
  purpose: 'results',
  isNeeded: ({ sources }) => sources.has(ANY_DELAY),
  async apply({ sources, runner }) {
    const count = (pattern: RegExp) => sources.matches(pattern).length;
    if (count(DELAY) !== count(ANY_DELAY)) throw new UnknownOutput('the delays');
    const exponent = sources.matches(/->timeunit\((-?\d+)\)/g)[0]?.[1];
    if (!exponent) throw new UnknownOutput('the time unit');
    const write = await delayWriter(runner, 10 ** (12 + Number(exponent)));
    sources.rewrite((text, owner) =>
      text.replace(DELAY, (_, code, file, line) =>
        write({ code, file, line: Number(line), owner }),
      ),
    );
  },
};

import type { Frame } from '../../model/can/index.js';
import { deriveSeed, Random } from '../sim/index.js';
import { CaseScript, type NodeTraits } from './case-script.js';
import { Choices, type Pins, Unwanted } from './choices.js';
import { NotApplicable } from './errors.js';
import { TIMINGS } from './timings.js';

export interface Case {
  /** Its number in ISO 16845-1. */
  readonly name: string;
  /** `any` is for a case that is about FD frames, but has something for a classic node too. */
  readonly frames: 'classic' | 'fd' | 'both' | 'any';
  /** The stimulus and the expected behaviour. */
  readonly claim: string;
  readonly write: (script: CaseScript) => unknown;
}

export type Variant = { readonly pins: Pins } & (
  | { readonly script: CaseScript }
  | { readonly notApplicable: string }
);

export interface Selection {
  readonly seed: number;
  /** Only the variants that make these choices. */
  readonly pins?: Pins;
  /** The seed decides which variant comes first. */
  readonly shuffled?: boolean;
}

/** Long enough for a frame that should not be sent again to show, also after a suspend. */
const CLOSING_BITS = 12;

export function row(
  name: string,
  frames: Case['frames'],
  claim: string,
  write: Case['write'],
): Case {
  return { name, frames, claim, write };
}

function formatsOf({ frames }: Case, node: NodeTraits): Frame['format'][] {
  if (frames === 'any') return [node.capabilities.fd ? 'fd' : 'classic'];
  return frames === 'both' ? ['classic', 'fd'] : [frames];
}

/** Without delay compensation, a node must hear each bit that it sends by its sample point. */
function checkEcho(script: CaseScript): void {
  const { node, settings, loopDelay } = script;
  const compensates = (settings.tdcOffset ?? settings.fixedSsp) !== undefined;
  const fits = script.bits.every(
    ({ node: level, rate }) =>
      level === 1 ||
      (compensates && rate !== settings.nominal) ||
      node.latency + loopDelay <= rate.tseg1 * rate.prescaler,
  );
  script.needsRoom(fits, "the node's own bits to return by their sample point");
}

function write(row: Case, node: NodeTraits, choices: Choices, seeds: Random): CaseScript {
  const timings = (node.timings ?? TIMINGS).map((timing) => [timing.name, timing] as const);
  const timing = choices.choose('timing', Object.fromEntries(timings));
  const format = choices.choose('format', formatsOf(row, node));
  const script = new CaseScript(node, timing, format, choices, seeds);
  script.needs(format === 'classic' || node.capabilities.fd, 'CAN FD');
  row.write(script);
  checkEcho(script.close(CLOSING_BITS));
  return script;
}

/** Writes the script of each variant of a case, as it is asked for. Nothing is simulated. */
export function* variantsOf(row: Case, node: NodeTraits, selection: Selection): Generator<Variant> {
  const seeds = new Random(selection.seed).fork(row.name);
  const shuffleSeed = selection.shuffled ? deriveSeed(selection.seed, row.name) : undefined;
  const choices = new Choices(selection.pins ?? {}, shuffleSeed);
  do {
    const pins = choices.made;
    try {
      const script = write(row, node, choices, seeds);
      if (choices.meetPins) yield { pins, script };
    } catch (error) {
      if (error instanceof NotApplicable) yield { pins, notApplicable: error.message };
      else if (!(error instanceof Unwanted)) throw error;
    }
  } while (choices.advance());
}

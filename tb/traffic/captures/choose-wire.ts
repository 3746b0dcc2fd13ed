import { quote } from '../../../model/can/usage-error.js';
import { TrafficError } from '../traffic-error.js';
import type { CaptureSignal, Wire } from './types.js';

const USUAL_NAME = 'can_rx';
const LISTED_SIGNALS = 20;

/** Finds the bus among a file's signals, or says which there are. */
export class WireChoice {
  /** The one-bit signals, each net once. */
  readonly wires: readonly Wire[];

  constructor(
    private readonly file: string,
    private readonly signals: readonly CaptureSignal[],
  ) {
    this.wires = distinct(signals.filter(({ width }) => width === 1)).map((each) => wireOf(each));
  }

  /** The wire that a name settles on. Undefined if the values must tell. */
  byName(wanted: string | undefined): Wire | undefined {
    if (wanted !== undefined) return this.find(wanted);
    if (this.wires.length === 0) this.refuse(`there is no one-bit signal${this.vectorHint()}`);
    if (this.wires.length === 1) return this.wires[0];
    const usual = this.named(USUAL_NAME).filter(({ width }) => width === 1);
    return usual.length === 1 ? wireOf(usual[0]) : undefined;
  }

  /** `active` are those of `wires` that were seen to change. */
  byActivity(active: ReadonlySet<Wire>): Wire {
    if (active.size === 1) return [...active][0];
    if (active.size === 0) {
      this.refuse(`none of the signals ever changes: ${list(this.wires)}${this.vectorHint()}`);
    }
    const likeliestFirst = this.wires.toSorted((a, b) => +active.has(b) - +active.has(a));
    return this.refuse(`several signals may be the bus; ${choose(likeliestFirst)}`);
  }

  private find(wanted: string): Wire {
    const whole = this.named(wanted);
    const [, vectorName, index] = (whole.length === 0 && /^(.+?) ?\[(\d+)\]$/.exec(wanted)) || [];
    const matches = vectorName === undefined ? whole : this.named(vectorName);
    if (matches.length > 1) this.refuse(`several signals have that name; ${choose(matches)}`);
    if (matches.length === 0) {
      const others = this.wires.length > 0 ? this.wires : this.signals;
      this.refuse(`there is no signal ${quote(wanted)}; ${choose(others)}`);
    }
    const [signal] = matches;
    const { path, width, range: [left, right] = [width - 1, 0] } = signal;
    if (width === 0) this.refuse(`${path} is not a digital signal`);
    if (index === undefined) {
      if (width === 1) return wireOf(signal);
      this.refuse(`${path} has ${width} bits; name one, as in ${path}[${right}]`);
    }
    const bit = left >= right ? Number(index) - right : right - Number(index);
    if (bit < 0 || bit >= width) this.refuse(`${path} has the bits [${left}:${right}]`);
    return { path: `${path}[${index}]`, net: signal.net, bit };
  }

  private named(wanted: string): CaptureSignal[] {
    const rules = [
      (path: string) => path === wanted,
      (path: string) => path.endsWith(`.${wanted}`),
      (path: string) => `.${path}`.toLowerCase().endsWith(`.${wanted}`.toLowerCase()),
    ];
    const matches = rules.map((rule) => this.signals.filter(({ path }) => rule(path)));
    return distinct(matches.find((found) => found.length > 0) ?? []);
  }

  private vectorHint(): string {
    const vector = this.signals.find(({ width }) => width > 1);
    if (!vector) return '';
    return `; --signal also takes a bit of a vector, as in ${vector.path}[${vector.range?.[1] ?? 0}]`;
  }

  private refuse(cause: string): never {
    throw new TrafficError(`${this.file}: ${cause}`);
  }
}

function wireOf({ path, net }: CaptureSignal): Wire {
  return { path, net, bit: 0 };
}

function distinct(signals: readonly CaptureSignal[]): CaptureSignal[] {
  const nets = new Set<string>();
  return signals.filter(({ net }) => !nets.has(net) && nets.add(net));
}

function choose(signals: readonly { path: string }[]): string {
  return signals.length === 0 ? 'the file has none' : `choose one with --signal: ${list(signals)}`;
}

function list(signals: readonly { path: string }[]): string {
  const shown = signals.slice(0, LISTED_SIGNALS).map(({ path }) => path);
  const more = signals.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

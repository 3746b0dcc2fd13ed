// Finds the counters that the random start state has no say in, from the `if`s around them in the
// C++ that Verilator writes: those of `initial` blocks, and those that one input alone decides on,
// as a reset does on its arms. Whatever is not understood counts only from the first reset.

/** A function of the design. */
export interface CxxFunction {
  readonly head: string;
  readonly body: string;
  /** Turns the C++ of one of its counters into a `CoverPoint`'s `counterId`. */
  counterId(holder: string, index: string): string;
}

export interface StartUp {
  /** It runs at power-up, whatever the start state. */
  readonly isStartUp: boolean;
  /** The inputs that alone can make it run. Which is the reset shows only at run time. */
  readonly causes: readonly { input: string; isSynchronised: boolean }[];
}

/** A place where a counter counts or a variable is assigned. */
interface Site {
  /** The conditions around it. */
  readonly guards: readonly string[];
  readonly head: string;
  /** What is assigned. */
  readonly value: string;
}

const STRING = /"(?:[^"\\]|\\.)*"|\/\*.*?\*\/|\/\/.*|^#.*/gm;
const COUNTER = /([\w>.-]*)__Vcoverage\[(\d+)\]/;
const ASSIGNMENT = /^([\w>.-]+)(?:\[.*?\])? = (.*)/;
/** Casts and hints, the holders of members, and the copy that a non-blocking assignment makes. */
const NOISE = /\(\wData\)|VL_(?:UN)?LIKELY|\bvlS\w+(?:->|\.)(?:TOP\w*\.)?|\b\w*__Vdly__/g;
/** Newer versions inline a process into the test of its trigger. */
const TRIGGER = /__V\w+(?:Triggered|Execute)/;

const namesIn = (code: string): string[] => [...new Set(code.match(/\b[A-Za-z_]\w*/g))];
/** Bits are moved and combined, but not added, compared, looked up or passed to a function. */
const isWiring = (code: string) => !/[-+*/%^=[]|\w\(/.test(code);
const negated = (condition: string) => `(~ ${condition})`;
const isInitial = ({ head }: Site) => /_eval_(?:initial|static)/.test(head);
const isSettling = ({ head }: Site) => /_stl[_(]/.test(head);
const canWait = ({ head }: Site) => head.includes('VlCoroutine');

/** The operands of an operator that stands outside all parentheses. */
function operandsOf(code: string, operator: string): string[] {
  const operands = [''];
  let depth = 0;
  for (const letter of code) {
    depth += letter === '(' ? 1 : letter === ')' ? -1 : 0;
    if (depth === 0 && letter === operator) operands.push('');
    else operands[operands.length - 1] += letter;
  }
  return operands.map((operand) => operand.trim());
}

/** What a condition is if one bit is known, or undefined. Verilator brackets every operation. */
function truthOf(code: string, name: string, level: boolean): boolean | undefined {
  // The signal, or a bit of it.
  if (namesIn(code).join() === name && isWiring(code) && !code.includes('~')) return level;
  if (code === '1U') return true;
  for (const [operator, dominant] of [
    ['|', true],
    ['&', false],
  ] as const) {
    const operands = operandsOf(code, operator).filter(Boolean);
    if (operands.length < 2) continue;
    const truths = operands.map((operand) => truthOf(operand, name, level));
    if (truths.includes(dominant)) return dominant;
    return truths.includes(undefined) ? undefined : !dominant;
  }
  if (code.startsWith('~ ')) {
    const truth = truthOf(code.slice(2), name, level);
    return truth === undefined ? undefined : !truth;
  }
  const isBracketed = /^\(.*\)$/.test(code) && operandsOf(code, ' ').length === 1;
  return isBracketed ? truthOf(code.slice(1, -1), name, level) : undefined;
}

/** True if this signal decides, as `rst` does on both arms of `if (rst)` and one of `if (rst || x)`. */
function decides(name: string, guards: readonly string[]): boolean {
  if (namesIn(guards.join(' ')).length === 1) return guards.every(isWiring);
  return [false, true].some((level) => guards.every((guard) => truthOf(guard, name, level)));
}

function append<T>(lists: Map<string, T[]>, key: string, entry: T): void {
  const list = lists.get(key);
  if (list) list.push(entry);
  else lists.set(key, [entry]);
}

export class StartUpAnalysis {
  private readonly counters = new Map<string, Site[]>();
  private readonly assignments = new Map<string, Site[]>();
  private readonly origins = new Map<string, string | undefined>();

  /** `inputs` are the design's inputs of one bit. */
  constructor(
    functions: Iterable<CxxFunction>,
    private readonly inputs: ReadonlySet<string>,
  ) {
    for (const each of functions) this.read(each);
  }

  /** For an item with these counters. */
  classify(counterIds: readonly string[]): StartUp {
    const all = counterIds.flatMap((id) => this.counters.get(id) ?? []);
    const sites = all.filter((site) => canWait(site) || !(isInitial(site) || isSettling(site)));
    const guards = [...new Set(sites.flatMap((site) => site.guards))];
    const isStartUp = guards.length === 0 && all.some((s) => isInitial(s) || isSettling(s));
    const causes = namesIn(guards.join(' ')).flatMap((name) => {
      const input = this.originOf(name);
      return input && decides(name, guards)
        ? { input, isSynchronised: this.isRegistered(name) }
        : [];
    });
    return { isStartUp, causes };
  }

  private read({ head, body, counterId }: CxxFunction): void {
    /** For each open brace, the conditions of its `if` and of those that it is the `else` of. */
    const open: string[][] = [];
    let closed: string[] = [];
    /** What follows a `goto` depends on that one's conditions, up to its label. */
    const jumps = new Map<string, string[]>();
    for (const [, text, end] of body.replace(STRING, '').matchAll(/([^;{}]*)([;{}])/g)) {
      const code = text.replace(/\s+/g, ' ').trim();
      if (end === '}') {
        closed = open.pop() ?? [];
      } else if (end === '{') {
        const condition = /^(?:else )?if (.*)/.exec(code.replace(NOISE, ''))?.[1];
        const own = condition && !TRIGGER.test(condition) ? [condition] : [];
        const earlier = code.startsWith('else') ? closed : [];
        open.push([...earlier.slice(0, -1), ...earlier.slice(-1).map(negated), ...own]);
      } else {
        const guards = [...open, ...jumps.values()].flat();
        const [, holder, index] = COUNTER.exec(code) ?? [];
        const [, target, value = ''] = ASSIGNMENT.exec(code.replace(NOISE, '')) ?? [];
        const site = { guards, head, value };
        const label = /^goto (\w+)/.exec(code)?.[1];
        if (index) append(this.counters, counterId(holder, index), site);
        else if (target && target !== value && !isInitial(site))
          append(this.assignments, target, site);
        else if (label) jumps.set(label, [negated(`(${[...new Set(guards)].join(' & ')})`)]);
        else jumps.delete(code.slice(0, -1));
      }
    }
  }

  /** The input of which this variable is a copy, perhaps inverted or delayed by flip-flops. */
  private originOf(name: string): string | undefined {
    if (!this.origins.has(name)) {
      // A loop through other variables is a state machine.
      this.origins.set(name, undefined);
      this.origins.set(name, this.findOrigin(name));
    }
    return this.origins.get(name);
  }

  private findOrigin(name: string): string | undefined {
    const sites = this.assignments.get(name) ?? [];
    if (sites.length === 0) return this.inputs.has(name) ? name : undefined;
    // A register that is assigned under one condition only holds its value otherwise.
    if (sites.length === 1 && sites[0].guards.length > 0) return undefined;
    const sources = new Set<string>();
    for (const { guards, value } of sites) {
      if (![...guards, value].every(isWiring)) return undefined;
      const isShift = /<<|>>/.test(value);
      const operands = namesIn(value).filter((operand) => !(isShift && operand === name));
      for (const source of [...namesIn(guards.join(' ')), ...operands]) sources.add(source);
    }
    const origins = new Set([...sources].map((source) => this.originOf(source)));
    return origins.size === 1 ? [...origins][0] : undefined;
  }

  /** For a variable that has an origin. Only combinational logic takes part in settling. */
  private isRegistered(name: string): boolean {
    const sites = this.assignments.get(name) ?? [];
    if (sites.length > 0 && !sites.some(isSettling)) return true;
    const sources = namesIn(sites.flatMap(({ guards, value }) => [...guards, value]).join(' '));
    return sources.some((source) => source !== name && this.isRegistered(source));
  }
}

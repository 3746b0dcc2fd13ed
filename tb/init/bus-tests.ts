// For each bus, takes the strongest of some proposed tests that the design passes.
import { ProtocolViolation } from '../agents/bus-errors.js';
import { memoised } from '../base/memoised.js';
import { proposalsFor } from './bus-proposals.js';
import { type ClockedBus, type FoundBus, titleOf } from './find-buses.js';
import { serialProposalsFor } from './serial-proposals.js';
import { quoted, startUpText } from './test-text.js';
import { firstLine, type Trial } from './trial.js';

/** An agent on a clocked bus, as `new AxiMemory(...)`, and the name that the test gives it. */
export interface AgentUse {
  readonly bus: ClockedBus;
  readonly role: 'Master' | 'Memory' | 'Monitor' | 'Source' | 'Sink';
  readonly as?: string;
  readonly options?: readonly string[];
}

/** All that comes before the reset. */
export type SetUp = readonly (string | AgentUse)[];

export interface Proposal {
  readonly title: string;
  readonly setUp: SetUp;
  readonly steps: readonly string[];
  /** Other buses that it tests, which so need no test of their own. */
  readonly covers?: readonly FoundBus[];
}

/** What a proposal may learn from the design. */
export interface Prober {
  readonly trial: Trial;
  /** What `steps` return with each seed; nothing if a run fails. */
  probe<T>(setUp: SetUp, steps: string[], options?: Parameters<Trial['run']>[1]): Promise<T[]>;
}

export interface BusTest {
  readonly title: string;
  /** As in "APB port s". */
  readonly port: string;
  readonly body: readonly string[];
  /** What the design did against the protocol, for each check that the test turns off. */
  readonly violations: readonly string[];
  /** Why it is skipped. */
  readonly failure?: string;
}

const CLASS_STEMS = {
  AXI4: 'Axi',
  'AXI4-Lite': 'AxiLite',
  'AXI4-Stream': 'AxiStream',
  APB: 'Apb',
  Wishbone: 'Wishbone',
};

class Search implements Prober {
  /** By bus, the checks that the design fails, and how. */
  private readonly brokenOn = memoised((_: FoundBus) => new Map<string, string>());

  constructor(readonly trial: Trial) {}

  probe<T>(setUp: SetUp, steps: string[], options?: Parameters<Trial['run']>[1]): Promise<T[]> {
    return this.run<T>(setUp, steps, options).catch(() => []);
  }

  /** The last proposal is the weakest. If that fails too, it is written as a skipped test. */
  async testFor(bus: FoundBus): Promise<BusTest & Pick<Proposal, 'covers'>> {
    let test: BusTest | undefined;
    const proposals = 'pins' in bus ? serialProposalsFor(bus, this) : proposalsFor(bus, this);
    for await (const { title, setUp, steps, covers } of proposals) {
      const failure = await this.run(setUp, steps).then(() => undefined, reasonOf);
      const violations = monitored(setUp).flatMap((each) => [...this.brokenOn(each).values()]);
      test = { title, port: titleOf(bus), body: this.bodyOf(setUp, steps), violations, failure };
      if (failure === undefined) return { ...test, covers };
    }
    return test as BusTest;
  }

  /** Turns off each check that the design fails, so that the rest can still be tested. */
  private async run<T>(setUp: SetUp, steps: readonly string[], options?: object): Promise<T[]> {
    try {
      return await this.trial.run<T>(this.bodyOf(setUp, steps), options);
    } catch (error) {
      if (!(error instanceof ProtocolViolation) || !error.check) throw error;
      const { check, message } = error;
      const bus = monitored(setUp).find(({ prefix }) =>
        message.includes(`, on ${prefix || 'the bus'}: `),
      );
      if (!bus || this.brokenOn(bus).has(check)) throw error;
      this.brokenOn(bus).set(check, firstLine(error).replace(/^at [^,]*, /, ''));
      return this.run(setUp, steps, options);
    }
  }

  private bodyOf(setUp: SetUp, steps: readonly string[]): string[] {
    const lines = setUp.flatMap((item) => (typeof item === 'string' ? item : this.linesOf(item)));
    return [...startUpText(this.trial.roles, lines), '', ...steps];
  }

  private linesOf({ bus, role, as, options = [] }: AgentUse): string[] {
    const broken = role === 'Monitor' ? [...this.brokenOn(bus)] : [];
    const all = [
      ...(bus.countsWords ? ["addressing: 'word'"] : []),
      ...(broken.length > 0
        ? [`skipChecks: [${broken.map(([check]) => quoted(check)).join(', ')}]`]
        : []),
      ...options,
    ];
    const args = [
      'dut',
      quoted(bus.prefix),
      'clock',
      ...(all.length > 0 ? [`{ ${all.join(', ')} }`] : []),
    ];
    return [
      ...broken.map(([, what]) => `// The design breaks the protocol ${what.replace(/\s/g, ' ')}`),
      `${as ? `const ${as} = ` : ''}new ${CLASS_STEMS[bus.protocol]}${role}(${args.join(', ')});`,
    ];
  }
}

/** The second line of a timeout says what was awaited. */
function reasonOf(error: Error): string {
  return error.message.split(/\n\s*/, 2).join(': ');
}

function monitored(setUp: SetUp): ClockedBus[] {
  return setUp.flatMap((item) =>
    typeof item !== 'string' && item.role === 'Monitor' ? item.bus : [],
  );
}

export async function busTests(trial: Trial): Promise<BusTest[]> {
  const search = new Search(trial);
  const tests: BusTest[] = [];
  const covered = new Set<FoundBus>();
  // Tests of a serial line, or of a port that the bench drives, may cover another port as well.
  const rank = (bus: FoundBus) => ('pins' in bus ? 0 : bus.isDriver ? 2 : 1);
  for (const bus of trial.roles.buses.toSorted((a, b) => rank(a) - rank(b))) {
    if (covered.has(bus)) continue;
    const { covers = [], ...test } = await search.testFor(bus);
    for (const other of covers) covered.add(other);
    tests.push(test);
  }
  return tests;
}

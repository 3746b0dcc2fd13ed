export interface Candidate {
  readonly name: string;
  /** Of a run without a fault. */
  readonly wallSeconds: number;
}

interface Tally {
  runs: number;
  failures: number;
}

/** What is expected of a test that has not run yet, and as how many runs that counts. */
const PRIOR = { chance: 0.1, runs: 2 };
/** The cost of starting a run, which keeps the very shortest from always going first. */
const OVERHEAD_SECONDS = 0.005;

/** Learns which test is likeliest to find a fault in a file, for its cost. */
export class TestOrder {
  private readonly tallies = new Map<string, Tally>();

  /** `remaining` must not be empty. */
  next<T extends Candidate>(remaining: Iterable<T>, file: string): T {
    const scored = [...remaining].map((candidate) => {
      const overall = this.chance(candidate.name, PRIOR.chance);
      const chance = this.chance(`${candidate.name} ${file}`, overall);
      return { candidate, score: chance / (candidate.wallSeconds + OVERHEAD_SECONDS) };
    });
    return scored.reduce((best, other) => (other.score > best.score ? other : best)).candidate;
  }

  /** Takes the tests that a mutant ran until the last of them found it. */
  learn(file: string, tests: readonly string[]): void {
    for (const name of tests) {
      for (const key of [name, `${name} ${file}`]) {
        const { runs, failures } = this.tallies.get(key) ?? { runs: 0, failures: 0 };
        const isFinder = name === tests.at(-1);
        this.tallies.set(key, { runs: runs + 1, failures: failures + Number(isFinder) });
      }
    }
  }

  private chance(key: string, expected: number): number {
    const { runs, failures } = this.tallies.get(key) ?? { runs: 0, failures: 0 };
    return (failures + expected * PRIOR.runs) / (runs + PRIOR.runs);
  }
}

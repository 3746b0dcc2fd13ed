import { readSync, writeSync } from 'node:fs';

/** As ../program.ts asks. It blocks, so that a simulation takes no notice. */
function awaitTurn(): void {
  if (!process.env.BENCH_TURNS) return;
  writeSync(1, `turn ${process.pid}\n`);
  readSync(0, Buffer.alloc(1));
}

/** The CPU time is that of the whole process, with the threads that compile and collect garbage. */
export class Stopwatch {
  seconds = 0;
  cpuSeconds = 0;

  /** Adds the time of one slice of the work. */
  async time(work: () => Promise<void>): Promise<void> {
    awaitTurn();
    const cpuStart = process.cpuUsage();
    const start = performance.now();
    await work();
    this.seconds += (performance.now() - start) / 1000;
    const { user, system } = process.cpuUsage(cpuStart);
    this.cpuSeconds += (user + system) / 1e6;
  }
}

// Runs the solvers on a model, and reads their verdicts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'zx';
import { UsageError } from '../../tb/base/usage-error.js';
import type { ProofResult } from '../../tb/results/proofs.js';
import type { Model } from './model.js';

type Refutation = Promise<ProofResult['counterexample']>;

/** Far above what any search takes, but a path that does not exist could take for ever. */
const SEARCH_SECONDS = 120;

/** The command's output, which must hold a verdict. */
async function solve(model: Model, job: string, command: string[], verdict: RegExp) {
  const { stdall } = await $({ cwd: model.folder, nothrow: true, quiet: true })`${command}`;
  const log = join(model.folder, `${model.name}-${job}.log`);
  writeFileSync(log, stdall);
  if (verdict.test(stdall)) return stdall;
  const cause = stdall.trim().split('\n').at(-1);
  throw new UsageError(`${command[0]} came to no verdict: ${cause}\nIts log is ${log}`);
}

async function refute(model: Model, job: string, options: string[]) {
  const trace = `${model.name}-${job}.vcd`;
  // z3 4.8 is slow on nested definitions, which --unroll spares it.
  const smtbmc = ['yosys-smtbmc', '-s', 'z3', '--unroll', '--logic', 'QF_BV', '--noprogress'];
  const command = [...smtbmc, ...options, '--dump-vcd', trace, `${model.name}.smt2`];
  const output = await solve(model, job, command, /Status: (PASSED|FAILED)$/m);
  if (output.includes('Status: PASSED')) return undefined;
  const failed = [...output.matchAll(/Assert failed in \S+: (\S+)/g)].map((match) => match[1]);
  const assertion = failed.find((name) => !name.startsWith('lemma_')) ?? failed[0];
  return { assertion, trace: join(model.folder, trace) };
}

/** A failure in steps `from` to `to` - 1 after power-up. */
export function refuteFromReset(model: Model, from: number, to: number): Refutation {
  return refute(model, 'from-reset', ['-t', `${from}:${to}`]);
}

/** A failure after `depth` good steps from any state. */
export function refuteInduction(model: Model, depth: number): Refutation {
  return refute(model, 'induction', ['-i', '-t', `${depth}`]);
}

/** Seeks paths from reset to all of the model's properties, or the first. ABC is quick at this. */
export async function search(
  model: Model,
  steps: number,
  want: 'all' | 'first',
): Promise<ProofResult['covers']> {
  const script = `read ${model.name}.aig; fold; strash; bmc3 ${want === 'all' ? '-a' : ''} -F ${steps} -T ${SEARCH_SECONDS}`;
  const command = ['yosys-abc', '-c', script];
  const output = await solve(model, 'search', command, /Time =|Reached timeout/);
  const found = output.matchAll(/Output +(\d+) .*was asserted in frame +(\d+)/g);
  const stepOf = new Map([...found].map(([, index, step]) => [index, Number(step)]));
  const map = readFileSync(join(model.folder, `${model.name}.aim`), 'utf8');
  return [...map.matchAll(/^output (\d+) 0 (\S+)\/found$/gm)].map(([, index, name]) => ({
    name,
    step: stepOf.get(index),
  }));
}

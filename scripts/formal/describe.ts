import { join } from 'node:path';
import type { ProofResult } from '../../tb/results/proofs.js';

/** One line for the proof, and one more for each thing that is wrong. Traces lie under `out`. */
export function describeResult(result: ProofResult, out: string): string {
  const { name, status, depth, assertions, covers, faults, counterexample, seconds } = result;
  const head = `${(status === 'proved' ? status : status.toUpperCase()).padEnd(8)} ${name.padEnd(17)}`;
  if (counterexample) {
    const origin = status === 'failed' ? 'on a path from reset' : 'in the induction step';
    return [
      `${head} ${counterexample.assertion} fails ${origin}`,
      `  trace: ${join(out, counterexample.trace)}`,
    ].join('\n');
  }
  const unreached = covers.filter(({ step }) => step === undefined);
  const unfound = faults.filter(({ foundBy }) => foundBy === undefined);
  const figures = [
    `${assertions} assertions at depth ${depth}`,
    `${covers.length - unreached.length}/${covers.length} covers`,
    `${faults.length - unfound.length}/${faults.length} planted faults`,
    `${seconds.toFixed(1)} s`,
  ];
  return [
    `${head} ${figures.join(', ')}`,
    ...unreached.map((cover) => `  cover not reached: ${cover.name}`),
    ...unfound.map((fault) => `  planted fault not found: ${fault.name}`),
  ].join('\n');
}

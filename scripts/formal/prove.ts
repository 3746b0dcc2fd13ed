// One proof: induction, covers and planted faults.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { UsageError } from '../../tb/base/usage-error.js';
import type { ProofResult } from '../../tb/results/proofs.js';
import { buildModel, countProperties, type Model, type ModelRequest } from './model.js';
import type { Fault, Proof } from './proofs.js';
import { refuteFromReset, refuteInduction, search } from './solvers.js';

type Outcome = Pick<ProofResult, 'status' | 'covers' | 'faults' | 'counterexample'>;
type Build = (
  name: string,
  request: Pick<ModelRequest, 'purpose'> & Partial<ModelRequest>,
) => Promise<Model>;

/** Leaves models, logs and traces in a folder of `out` named after the proof. */
export async function prove(proof: Proof, sources: string[], out: string): Promise<ProofResult> {
  const start = performance.now();
  const { name, claim, depth, configurations = [{}] } = proof;
  const folder = join(out, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const build: Build = (name, request) =>
    buildModel({ proof, sources, folder, name, parameters: configurations[0], ...request });

  let outcome: Outcome | undefined;
  const models = [];
  for (const parameters of configurations) {
    const modelName = ['proof', ...Object.values(parameters)].join('-');
    const model = await build(modelName, { purpose: 'proof', parameters });
    models.push(model);
    outcome = await refute(proof, model, build);
    if (outcome) break;
  }
  outcome ??= await showItBites(proof, sources, folder, build);

  const { counterexample } = outcome;
  return {
    name,
    claim,
    depth,
    assertions: countProperties(models[0], 'assert'),
    assumptions: countProperties(models[0], 'assume'),
    ...outcome,
    counterexample: counterexample && {
      ...counterexample,
      trace: relative(out, counterexample.trace),
    },
    seconds: Math.round((performance.now() - start) / 100) / 10,
  };
}

/** Undefined if the assertions hold for all time. */
async function refute(proof: Proof, model: Model, build: Build): Promise<Outcome | undefined> {
  let path = await refuteFromReset(model, 0, proof.depth);
  const gap = path ?? (await refuteInduction(model, proof.depth));
  if (!gap) return undefined;
  if (!path) {
    // A path from reset says more than one from any state.
    const deep = await build('failure', { purpose: 'failures' });
    const step = (await firstFailure(deep, proof))?.step;
    if (step !== undefined) path = await refuteFromReset(deep, step, step + 1);
  }
  return {
    status: path ? 'failed' : 'unproved',
    covers: [],
    faults: [],
    counterexample: path ?? gap,
  };
}

async function showItBites(
  proof: Proof,
  sources: string[],
  folder: string,
  build: Build,
): Promise<Outcome> {
  const covers = await search(await build('covers', { purpose: 'covers' }), proof.reach, 'all');
  const faults = [];
  for (const [index, fault] of proof.faults.entries()) {
    const name = `fault-${index + 1}`;
    const changed = plant(fault, sources, join(folder, `${name}.sv`));
    const model = await build(name, { purpose: 'failures', sources: changed });
    faults.push({ name: fault.name, foundBy: (await firstFailure(model, proof))?.name });
  }
  const reached = covers.length > 0 && covers.every(({ step }) => step !== undefined);
  const status = reached && faults.every(({ foundBy }) => foundBy) ? 'proved' : 'vacuous';
  return { status, covers, faults };
}

async function firstFailure(model: Model, { reach }: Proof) {
  return (await search(model, reach, 'first')).find(({ step }) => step !== undefined);
}

/** The sources, with the fault's file replaced by a changed copy at `path`. */
export function plant({ name, file, change }: Fault, sources: string[], path: string): string[] {
  const original = sources.find((source) => basename(source) === file);
  const parts = original ? readFileSync(original, 'utf8').split(change[0]) : [''];
  if (parts.length !== 2) {
    throw new UsageError(
      `Cannot plant "${name}": ${file} has "${change[0]}" ${parts.length - 1} times, not once. ` +
        'Update the fault in scripts/formal/proofs.ts.',
    );
  }
  writeFileSync(path, parts.join(change[1]));
  return sources.map((source) => (source === original ? path : source));
}

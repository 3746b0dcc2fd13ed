// One proof: induction, covers and planted faults.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { UsageError } from '../../tb/base/usage-error.js';
import type { ProofResult } from '../../tb/results/proofs.js';
import { buildModel, countProperties, type Model, type ModelRequest } from './model.js';
import type { Fault, Proof } from './proofs.js';
import { refuteFromReset, refuteInduction, search } from './solvers.js';

type Outcome = Pick<ProofResult, 'status' | 'covers' | 'faults' | 'counterexample'>;
/** What the models of one proof have in common. */
type Common = Omit<ModelRequest, 'name' | 'purpose'>;

/** Leaves models, logs and traces in a folder of `out` named after the proof. */
export async function prove(proof: Proof, sources: string[], out: string): Promise<ProofResult> {
  const start = performance.now();
  const { name, claim, depth, configurations = [{}] } = proof;
  const folder = join(out, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const common = { proof, sources, folder, parameters: configurations[0] };

  let outcome: Outcome | undefined;
  const models = [];
  for (const parameters of configurations) {
    const modelName = ['proof', ...Object.values(parameters)].join('-');
    const model = await buildModel({ ...common, name: modelName, purpose: 'proof', parameters });
    models.push(model);
    outcome = await refute(model, common);
    if (outcome) break;
  }
  outcome ??= await showItBites(common);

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
async function refute(model: Model, common: Common): Promise<Outcome | undefined> {
  const { proof } = common;
  let path = await refuteFromReset(model, 0, proof.depth);
  const gap = path ?? (await refuteInduction(model, proof.depth));
  if (!gap) return undefined;
  if (!path) {
    // A path from reset says more than one from any state.
    const deep = await buildModel({ ...common, name: 'failure', purpose: 'failures' });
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

async function showItBites(common: Common): Promise<Outcome> {
  const { proof, sources, folder } = common;
  const coverModel = await buildModel({ ...common, name: 'covers', purpose: 'covers' });
  const covers = await search(coverModel, proof.reach, 'all');
  const faults = [];
  for (const [index, fault] of proof.faults.entries()) {
    const name = `fault-${index + 1}`;
    const changed = plant(fault, sources, join(folder, `${name}.sv`));
    const model = await buildModel({ ...common, name, purpose: 'failures', sources: changed });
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
export function plant({ name, file, change }: Fault, sources: readonly string[], path: string) {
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

// Runs the proofs, into build/formal/.
import { availableParallelism } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { Command } from 'commander';
import picomatch from 'picomatch';
import { $ } from 'zx';
import { forEach } from '../tb/base/for-each.js';
import { writeWhole } from '../tb/base/output-path.js';
import { UsageError } from '../tb/base/usage-error.js';
import { rtlHashOf } from '../tb/canfd/core-build.js';
import { claimFolder } from '../tb/regress/output-folder.js';
import {
  PROOFS_FORMAT_VERSION,
  type ProofResult,
  type ProofSummary,
} from '../tb/results/proofs.js';
import { describeResult } from './formal/describe.js';
import { PROOFS } from './formal/proofs.js';
import { prove } from './formal/prove.js';
import { runScript } from './run-script.js';
import { sourceFiles, yosysVersion } from './synth/yosys.js';

const options = new Command('formal')
  .option('--rtl <dir>', 'a copy of rtl/ to prove')
  .option('--test <glob>', 'only the proofs whose name matches')
  .option('--out <dir>', 'where the summary, logs and traces go', 'build/formal')
  .exitOverride((error) => process.exit(error.exitCode && 2))
  .parse()
  .opts<{ rtl?: string; test?: string; out: string }>();

async function main(): Promise<boolean> {
  const out = resolve(options.out);
  const path = join(out, 'proofs.json');
  claimFolder(out, ['proofs.json']);
  const chosen = PROOFS.filter(({ name }) => picomatch.isMatch(name, options.test || '*'));
  if (chosen.length === 0) {
    const names = PROOFS.map(({ name }) => name).join(', ');
    throw new UsageError(`No proof matches '${options.test}'. The proofs are: ${names}`);
  }
  const sources = sourceFiles(options.rtl);
  const rtlHash = rtlHashOf(options);

  const proofs: ProofResult[] = [];
  await forEach(chosen.entries(), availableParallelism(), async ([index, proof]) => {
    proofs[index] = await prove(proof, sources, out);
    console.log(describeResult(proofs[index], relative('.', out)));
  });

  const proved = proofs.filter(({ status }) => status === 'proved').length;
  const passed = proved === proofs.length;
  const verdict = `${passed ? 'Passed' : 'FAILED'}: ${proved} of ${proofs.length} proved`;
  // A summary of some proofs would read as one of all.
  if (chosen.length < PROOFS.length) {
    console.log(verdict);
    return passed;
  }
  const tools = [await yosysVersion(), (await $`z3 --version`).stdout.trim()];
  const summary: ProofSummary = {
    formatVersion: PROOFS_FORMAT_VERSION,
    rtlHash,
    tools,
    passed,
    proofs,
  };
  writeWhole(path, `${JSON.stringify(summary, undefined, 2)}\n`);
  console.log(`${verdict}; ${relative('.', path)}`);
  return passed;
}

await runScript(main);

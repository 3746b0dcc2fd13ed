// Has Yosys turn a proof's design into what the solvers read.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { ASSERTIONS_DEFINE } from '../../tb/canfd/core-build.js';
import { yosys } from '../synth/yosys.js';
import type { Parameters, Proof } from './proofs.js';

/** The files `<name>.*` in `folder`. */
export interface Model {
  readonly folder: string;
  readonly name: string;
}

export interface ModelRequest extends Model {
  readonly proof: Proof;
  readonly sources: readonly string[];
  readonly parameters: Parameters;
  /**
   * The last two are searches for paths from reset. They get the define GUIDED, behind which a
   * harness may narrow its inputs. They lose the assertions named `lemma_*`, which serve the
   * induction and would object to harmless changes too.
   */
  readonly purpose: 'proof' | 'covers' | 'failures';
}

const FORMAL = join(PACKAGE_ROOT, 'formal');

/** Writes `<name>.smt2` and, for a search, `<name>.aig` with an output for each property. */
export async function buildModel(request: ModelRequest): Promise<Model> {
  const { folder, name, purpose } = request;
  const script = [
    ...elaboration(request),
    ...(purpose === 'proof' ? [] : ['chformal -remove c:lemma_*']),
    `chformal ${purpose === 'covers' ? '-assert' : '-cover'} -remove`,
    'opt_clean',
    request.proof.independentClocks ? 'clk2fflogic' : 'async2sync',
    'setundef -undriven -anyseq',
    'opt -fast -keepdc -nodffe -nosdff',
    'dffunmap',
    `write_smt2 -wires ${name}.smt2`,
    ...(purpose === 'proof' ? [] : toAiger(name)),
  ];
  writeFileSync(join(folder, `${name}.ys`), `${script.join('\n')}\n`);
  await yosys(folder, name, ['-s', `${name}.ys`]);
  return { folder, name };
}

export function countProperties({ folder, name }: Model, kind: 'assert' | 'assume'): number {
  return (
    readFileSync(join(folder, `${name}.smt2`), 'utf8').split(`; yosys-smt2-${kind} `).length - 1
  );
}

function elaboration({ proof, sources, parameters, purpose }: ModelRequest): string[] {
  const defines = `-D${ASSERTIONS_DEFINE}${purpose === 'proof' ? '' : ' -DGUIDED'}`;
  const isFree = (file: string) => proof.free.some((free) => basename(file) === `canfd_${free}.sv`);
  const harness = join(FORMAL, `${proof.top}.sv`);
  const kept = [
    ...sources.filter((file) => !isFree(file)),
    join(FORMAL, 'host_checks.sv'),
    harness,
  ];
  const settings = Object.entries(parameters).map(([key, value]) => ` -chparam ${key} ${value}`);
  return [
    ...kept.map((file) => `read_verilog -sv -formal -defer ${defines} "${file}"`),
    ...sources.filter(isFree).map((file) => `read_verilog -sv -lib "${file}"`),
    `hierarchy -check -top ${proof.top}${settings.join('')}`,
    'proc -norom',
    'flatten',
    ...probeConnections(readFileSync(harness, 'utf8')),
    'cutpoint t:*canfd_*',
    // A clocked property is checked at every step, as if its edge were about to come.
    'chformal -early',
    ...(proof.provesAssumptions ? ['chformal -assume2assert c:dut.*'] : []),
  ];
}

/** Yosys has no hierarchical names, so `(* probe = "dut.u" *) wire a;` stands for `dut.u.a`. */
function probeConnections(harness: string): string[] {
  const probes = harness.matchAll(/probe = "(\S+)" \*\) wire (?:\[.+?\])?(.+);/g);
  return [...probes].flatMap(([, path, names]) =>
    names.split(',').map((name) => `connect -nounset -set ${name.trim()} ${path}.${name.trim()}`),
  );
}

function toAiger(name: string): string[] {
  return [
    `read_verilog -lib -DCELL "${join(FORMAL, 'witness_map.v')}"`,
    `techmap -map "${join(FORMAL, 'witness_map.v')}"`,
    'expose -evert -sep / t:witness',
    'opt_clean -purge',
    'techmap',
    'aigmap',
    'setundef -undriven -anyseq',
    `write_aiger -zinit -L -map ${name}.aim ${name}.aig`,
  ];
}

// The self-test of each patch: it takes on every Verilator, and notices C++ of a form that it does
// not know. Nothing here is compiled.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { EVERYDAY_VERILATORS } from '../../../scripts/newest-verilator.js';
import { nativeTarget } from '../cxx/native-target.js';
import { resolveRequest } from '../request.js';
import { project, setEnv } from '../testing/project.js';
import { isPlainMode } from '../toolchain/plain-mode.js';
import { releaseOf } from '../toolchain/verilator-versions.js';
import { Elaboration } from '../verilator/elaborate.js';
import { VERILATOR_FLAGS } from '../verilator/flags.js';
import { VerilatorRunner } from '../verilator/runner.js';
import { GeneratedSources } from './generated-sources.js';
import { PATCHES, patchOutput } from './patch-output.js';
import { hidePaths, restorePaths } from './source-paths.js';

const RTL = `\`timescale 1ns/1ns
interface bus_if; logic [3:0] d; modport sink (input d); endinterface
module taps (input clk, EOF, input [3:0] d, output [3:0] q);
  logic canbench_held_input0 /*verilator public_flat_rw*/;
  logic [3:0] pin /*verilator public_flat_rw*/;
  always @(clk) if (EOF) force pin = d; else if (canbench_held_input0) release pin;
  assign q = pin;
endmodule
class packet; int size; endclass
module top (input logic clk, EOF, bus_if.sink bus, output logic [3:0] q, sum, tapped, output logic late, later);
  import "DPI-C" function int f(input int x);
  import "DPI-C" function void tick();
  logic [3:0] seen /*verilator public_flat_rd*/;
  packet p;
  taps u_taps (clk, EOF, bus.d, tapped);
  assign sum = bus.d + q;
  assign #1 later = EOF;
  always @(posedge clk) begin
    p = new;
    tick();
    for (int i = 0; i < q; i++) p.size += f(i);
    {seen, q} <= {bus.d, 4'(p.size)};
    assert (q != 7);
    if (EOF) $stop;
  end
  initial begin $dumpfile("a.vcd"); $dumpvars; #1.5 late = 1; end
endmodule`;

/** What each leaves in the C++, and a change of the C++ that it must not pass over. */
const SELF_TESTS: Record<string, [trace: RegExp, from: RegExp, to: string]> = {
  'loop rounds': [/while \(canbench::countLoopRound\(\), /, /while \((?!\S*ico)/g, 'while('],
  'evaluation loop': [
    /^void Vtop___024root___eval\(.*\{$/m,
    /m_evalLoop|(?<=root)___eval(?=\()/g,
    'x',
  ],
  'flip-flop hook': [/canbench::beforeFlipFlops/, /nbaExecute\) \{|eval_nba\(vlSelf\);/g, 'x'],
  'start values': [/seedVariable\(.*seen/, /RAND_RESET_/g, 'RANDOM_RESET_'],
  'object seeds': [/CANBENCH_NEW\(/, /VL_NEW\(/g, 'VL_NEW_OBJECT('],
  delays: [/ \/ 1000ULL \* 1000ULL/, /VdlySched\.delay/g, 'Vtimer.delay'],
  'delayed wires': [/exchange\(\S+__isNew/, /if (?=[^;{]*VassignWtmp)/g, 'if'],
  'DPI imports': [/^ +canbench_dpi_tick\(\);/m, /= f\(/g, '= (f)('],
  'dump file': [
    /"\.fst"\) vlSymsp->_traceDumpOpen/,
    /->_traceDumpOpen\(\)/g,
    '->_traceDumpOpen(1)',
  ],
  'released inputs': [/held_input0\) \{(?![^}]*VforceVal)/, /(held_input0\)+) \{/g, '$1;'],
  'loop report': [/canbench_report_loop_\w+\(Vtop/, /region did not|(?<=root::~)Vtop/g, 'x'],
  'assertions on': [/\(+true\)/, /->assert(On|CtlGet)/g, '->assertActive'],
  'real paths': [/VL_STOP_MT\("\\057/, /(STOP|FINISH|FATAL)_MT\(/g, '$1_AT('],
  'coverage counters': [/uint64_t __Vcoverage\[/, /(?<= __Vcoverage\[\d+\])(\{\})?;/g, ' = {};'],
  'coverage tables': [/__Vscope/, /(?<=vars?Insert\w*)\(/g, ' ('],
  'fast clocks': [
    /canbench_eval_rising_edges\(Vtop___024root\* vlSelf/,
    /(\} while|while \(__Vico)/g,
    ' $1',
  ],
  'wrapper paths': [/"(TOP\.)?top"/, /popPrefix|POP_PREFIX|pushNamePrefix\(/g, 'x$&x '],
  'macro names': [/^#undef /m, /^class /gm, 'struct '],
};

/** Gives a function that patches a fresh copy of Verilator's C++, which `change` may alter first. */
async function translated(t: ExecutionContext) {
  const { path } = project(t, { 'top.sv': RTL });
  const { folder } = project(t, {});
  const request = resolveRequest({ sources: [path('top.sv')], top: 'top' });
  const runner = new VerilatorRunner(await nativeTarget(), request, folder);
  const design = await Elaboration.of(runner);
  await design.run([...VERILATOR_FLAGS, '--trace-fst', '--coverage-line'], '.');
  const paths = readdirSync(folder).flatMap((name) =>
    /\.(cpp|h)$/.test(name) ? join(folder, name) : [],
  );
  const texts = paths.map((file) => readFileSync(file, 'latin1'));
  const patch = (change = (text: string) => text) => {
    for (const [at, file] of paths.entries()) writeFileSync(file, change(texts[at]), 'latin1');
    const tree = design.netlist.root;
    return patchOutput({
      runner,
      tree,
      hasWaves: true,
      hasCounters: true,
      clocks: ['spare'],
    });
  };
  return { patch, folder, paths, source: path('top.sv'), version: runner.target.verilator.version };
}

/** The patches that only some releases need. */
const NEEDED_BY: Record<string, (release: number) => boolean> = {
  'evaluation loop': (release) => release >= 5.052,
  'released inputs': (release) => release < 5.052,
  'delayed wires': (release) => release > 5.02 && release < 5.052,
};
const isMoot = (name: string, version: string) => NEEDED_BY[name]?.(releaseOf(version)) === false;

function catchWarnings(t: ExecutionContext): string[] {
  const warnings: string[] = [];
  const { error } = console;
  console.error = (text) => warnings.push(text);
  t.teardown(() => Object.assign(console, { error }));
  return warnings;
}

test.serial('every patch has a self-test', (t) => {
  t.deepEqual(PATCHES.map(({ name }) => name).sort(), Object.keys(SELF_TESTS).sort());
});

const others = process.env.VERILATOR === undefined ? EVERYDAY_VERILATORS : [];
for (const { version = 'the chosen Verilator', env = {}, isInstalled = true } of [{}, ...others]) {
  (isInstalled ? test.serial : test.serial.skip)(`every patch takes on ${version}`, async (t) => {
    setEnv(t, { ...env, CANBENCH_PLAIN: '0' });
    const { patch, folder, paths, source, version } = await translated(t);
    const { applied } = await patch();
    t.deepEqual(
      applied,
      PATCHES.map(({ name }) => name).filter((name) => !isMoot(name, version)),
    );
    const sources = new GeneratedSources(folder);
    for (const [name, [trace]] of Object.entries(SELF_TESTS)) {
      if (name === 'evaluation loop' || applied.includes(name)) t.true(sources.has(trace), name);
    }
    t.false(sources.has(/__Vscope\w+(\.|->)vars?Insert|contextp__->assert/));

    const hidden = hidePaths(paths);
    const [[, mark]] = new GeneratedSources(folder).matches(/VL_STOP_MT\("(<source \d>)"/g);
    t.is(restorePaths(mark, hidden), source);
  });
}

test.serial('no patch passes over C++ of a form that it does not know', async (t) => {
  setEnv(t, { CANBENCH_PLAIN: '0' });
  const { patch, version } = await translated(t);
  const warnings = catchWarnings(t);
  for (const { name, purpose } of PATCHES) {
    // There the loop that it takes out is our own, from eval-loop.ts.
    if (name === 'fast clocks' && releaseOf(version) >= 5.052) continue;
    if (name !== 'evaluation loop' && isMoot(name, version)) continue;
    const [, from, to] = SELF_TESTS[name];
    const patching = patch((text) => text.replace(from, to));
    if (purpose === 'messages') {
      t.false((await patching).applied.includes(name), name);
      t.true(
        warnings.some((text) => text.endsWith(`without the patch "${name}"`)),
        name,
      );
    } else {
      const advice = purpose === 'speed' ? 'Set CANBENCH_PLAIN=1' : '5.052 are known to work';
      const message = (text: string) => text.includes(`"${name}"`) && text.includes(advice);
      await t.throwsAsync(patching, { name: 'CompileError', message }, name);
    }
  }
});

test.serial('the plain mode has all patches but those for speed', async (t) => {
  setEnv(t, { CANBENCH_PLAIN: '1' });
  const { patch, version } = await translated(t);
  const { applied, seenLevels } = await patch();
  t.deepEqual(
    applied,
    PATCHES.filter(({ name, purpose }) => purpose !== 'speed' && !isMoot(name, version)).map(
      ({ name }) => name,
    ),
  );
  t.is(seenLevels.size, 0);
});

test.serial('a Verilator that is not tested gets the plain mode, which is said once', (t) => {
  setEnv(t, { CANBENCH_PLAIN_ANNOUNCED: '' });
  const warnings = catchWarnings(t);
  const isPlain = (release: string, chosen?: boolean) =>
    isPlainMode({ version: `Verilator ${release} 2030-01-01` }, chosen);
  t.deepEqual(
    [isPlain('5.020'), isPlain('5.020', true), isPlain('5.098', false), warnings.length],
    [false, true, false, 0],
  );
  t.deepEqual([isPlain('5.098'), isPlain('5.098'), warnings.length], [true, true, 1]);
  t.regex(warnings[0], /^canbench: .*plain mode.* Verilator 5\.098 is not a tested version.*$/);
});

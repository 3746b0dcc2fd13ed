import test from 'ava';
import fc from 'fast-check';
import { synthesizable } from './synthesizable.js';

const CASES: [source: string, kept: string][] = [
  ['a; c_full: cover property (@(posedge clk) (a ##1 b)); b;', 'a; b;'],
  ['a; assert property (p) else begin : n $error("a;"); x = 1; end : n b;', 'a; b;'],
  ['if (a) assert (b) x++; else if (c) y++; else z++; d;', 'if (a) begin end d;'],
  ['if (a) assume final (b); else c;', 'if (a) begin end else c;'],
  ['if (a) $display("end;"); else $finish;', 'if (a) begin end else begin end'],
  [
    'case (s) A: assert (b); default: $stop; endcase',
    'case (s) A: begin end default: begin end endcase',
  ],
  ['case (s) A: begin n: assert (b); end endcase', 'case (s) A: begin end endcase'],
  ['begin : assert_block n: assert (b); end', 'begin : assert_block end'],
  ['begin : block assert (b); end', 'begin : block end'],
  ['a; property p; x |-> y; endproperty : p sequence s; x; endsequence b;', 'a; b;'],
  ['a; default clocking @(posedge c); endclocking default disable iff (r); b;', 'a; b;'],
  ['a; covergroup g; coverpoint x; endgroup g one = new(); b;', 'a; b;'],
  ['a; final begin x = 1; end bind m checks u (.*); b;', 'a; b;'],
  ['a; // synopsys translate_off\nx;\n/* synopsys translate_on */ b;', 'a; b;'],
  ['(* parallel_case, full_case *) case (* keep *) @(*)', 'case (* keep *) @(*)'],
  ['a;\n`verilator_config\nlint_off\n`verilog\nb;', 'a; b;'],
  [
    'x = "assert // y"; wire \\cover ; /* assert */ covered;',
    'x = "assert // y"; wire \\cover ; covered;',
  ],
  ['initial $readmemh("a.hex", m);', 'initial $readmemh("a.hex", m);'],
];

test('what only a simulator needs is left out, and the rest stays', (t) => {
  for (const [source, kept] of CASES) {
    t.is(synthesizable(source).replace(/\s+/g, ' ').trim(), kept);
  }
});

test('any text keeps its lines, and its line directives', (t) => {
  const directive = '\n`line 7 "a.sv" 0\n';
  const words = [...CASES.flatMap(([source]) => source.split(' ')), '\n', directive];
  const holds = fc.property(fc.array(fc.constantFrom(...words), { maxLength: 40 }), (chosen) => {
    const source = chosen.join(' ');
    const outline = (text: string) => text.split('\n').map((line) => line === directive.trim());
    t.deepEqual(outline(synthesizable(source)), outline(source));
  });
  fc.assert(holds, { seed: 1, numRuns: 500 });
});

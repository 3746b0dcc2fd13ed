import test from 'ava';
import { withProbePorts } from './probe-ports.js';

test('the ports go before the first port of the top, and no line moves', (t) => {
  const source = `// module canfd (input a);
module canfd_part (input b); endmodule
module canfd #(parameter A = 1 /* no input; */) (
  output y
);`;
  const lines = withProbePorts(source, 'canfd').split('\n');
  t.regex(lines[3], /^ {2}input wire \[4:0\] frame_field, .*, output y$/);
  t.deepEqual(lines.toSpliced(3, 1), source.split('\n').toSpliced(3, 1));
});

test('a top that declares its ports in its body gets none', (t) => {
  t.is(withProbePorts('module canfd (a);\n  input a;\nendmodule', 'canfd'), undefined);
});

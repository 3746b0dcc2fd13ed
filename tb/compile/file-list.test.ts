import test from 'ava';
import { expandSources } from './file-list.js';
import { project } from './testing/project.js';

const LIST = `// the core
a.sv  # first
/* not
   this.sv */
with space.sv
+incdir+inc+other +define+A=1+B
-DC=x=y -f sub/more.f
`;

test('a list reads the same however it was saved', (t) => {
  const { path, write } = project(t, {
    'a.sv': '',
    'with space.sv': '',
    'sub/b.sv': '',
    'sub/more.f': 'b.sv "../with space.sv"',
  });
  const windows = `\ufeff${LIST.replaceAll('\n', '\r\n')}`;
  for (const content of [LIST, windows, Buffer.from(windows, 'utf16le')]) {
    write('core.f', content);
    t.deepEqual(expandSources([path('core.f')]), {
      files: ['a.sv', 'with space.sv', 'sub/b.sv'].map(path),
      includeDirs: ['inc', 'other'].map(path),
      defines: { A: '1', B: '', C: 'x=y' },
    });
  }
});

test('a fault in a list is named with its line', (t) => {
  const { path, write } = project(t, {});
  const faults: [string, RegExp][] = [
    ['\ngone.sv', /core\.f:2: .*gone\.sv: no such file/],
    ['--timing', /core\.f:1: cannot use "--timing"/],
    ['$CANBENCH_UNSET/a.sv', /core\.f:1: the variable CANBENCH_UNSET is not set/],
    ['-f core.f', /core\.f lists itself/],
  ];
  for (const [content, message] of faults) {
    write('core.f', content);
    t.throws(() => expandSources([path('core.f')]), { message });
  }
});

import test from 'ava';
import { hashFile, hashOf } from '../compile/cache/cache.js';
import { project } from '../compile/testing/project.js';
import { listedFilesHashOf, rtlHashOf } from './core-build.js';

const FILES = {
  'canfd.f': '-y lib\ncanfd.sv\n',
  'canfd.sv': '`include "widths.svh"\nmodule canfd; ram u_ram (); endmodule\n',
  'widths.svh': '`include "more.svh"\n',
  'more.svh': '',
  'lib/ram.v': 'module ram; endmodule\n',
  'lib/unused.v': '',
};

test("the RTL's hash follows included and library files and defines, but not its place", (t) => {
  const hashWith = (changes: object) =>
    rtlHashOf({ rtl: project(t, { ...FILES, ...changes }).folder });
  t.is(hashWith({ 'lib/unused.v': '// edited' }), hashWith({}));
  const edits = [
    {},
    { 'more.svh': '// edited' },
    { 'lib/ram.v': 'module ram (); endmodule\n' },
    { 'canfd.f': `+define+FAST\n${FILES['canfd.f']}` },
  ];
  t.is(new Set(edits.map(hashWith)).size, edits.length);
});

test('RTL with only listed files keeps the hash that release 0.1.0 stored', (t) => {
  const { folder, path } = project(t, { 'canfd.f': 'a.sv\n', 'a.sv': 'module canfd; endmodule' });
  t.is(rtlHashOf({ rtl: folder }), hashOf([hashFile(path('a.sv'))]));
  t.is(rtlHashOf({}), listedFilesHashOf({}));
});

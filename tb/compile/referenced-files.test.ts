// Each change of the files must reach the next build. Verilator itself says what a design is.
import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { findOrBuild } from './cache/design-cache.js';
import { nativeTarget } from './cxx/native-target.js';
import { referencedFiles } from './referenced-files.js';
import { resolveRequest } from './request.js';
import { project, setEnv } from './testing/project.js';

const including = (name: string) => `\`include ${name}\nmodule top (output [\`W:0] o); endmodule\n`;
const width = (bits: number) => `\`define W ${bits - 1}\n`;

/** A text that starts with `->` makes a link. */
function folderOf(t: ExecutionContext) {
  const { folder, path, write } = project(t, {});
  const put = (files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) {
      rmSync(path(name), { force: true });
      mkdirSync(dirname(path(name)), { recursive: true });
      if (text.startsWith('->')) symlinkSync(text.slice(2), path(name));
      else write(name, text);
    }
  };
  return { folder, put };
}

const TOUCH_OUTPUT = 'for last; do :; done; touch "$last"';
const native = await nativeTarget();
/** Leaves out the C++ compiler: the ports, which Verilator gives, tell the designs apart. */
const target = {
  ...native,
  key: 'without a compiler',
  compiler: { ...native.compiler, command: 'sh', args: ['-c', TOUCH_OUTPUT, 'sh'] },
};

const VIA_MACRO = '`define IN(dir) `"dir/w.svh`"\n';
const CHANGES: Record<string, [before: Record<string, string>, after: Record<string, string>]> = {
  'an included link leads elsewhere': [
    { 'top.sv': including('"w.svh"'), 'w.svh': '->x/w.svh' },
    { 'w.svh': '->y/w.svh' },
  ],
  'a linked folder leads elsewhere': [
    { 'top.sv': including('"deep/z/w.svh"'), 'deep/z': '->../x' },
    { 'deep/z': '->../y' },
  ],
  'a linked folder that a macro names leads elsewhere': [
    { 'top.sv': VIA_MACRO + including('`IN(z)'), z: '->x' },
    { z: '->y' },
  ],
  'a file hides one that a macro names': [
    { 'top.sv': VIA_MACRO + including('`IN(x)') },
    { 'a/x/w.svh': width(2) },
  ],
  'a link leads to the same text, beside other files': [
    {
      'top.sv': including('"via.svh"'),
      'x/via.svh': '`include "w.svh"\n',
      'y/via.svh': '`include "w.svh"\n',
      'via.svh': '->x/via.svh',
    },
    { 'via.svh': '->y/via.svh' },
  ],
  'a linked source leads elsewhere': [
    { '1.sv': including('"x/w.svh"'), '2.sv': including('"y/w.svh"'), 'top.sv': '->1.sv' },
    { 'top.sv': '->2.sv' },
  ],
  'an include folder hides what lay beside an included file': [
    { 'top.sv': including('"x/via.svh"'), 'x/via.svh': '`include "w.svh"\n' },
    { 'b/w.svh': width(2) },
  ],
  'an include without an extension is hidden by an earlier one': [
    { 'top.sv': including('"w"'), 'a/w.sv': width(1) },
    { 'a/w.v': width(2) },
  ],
};

for (const [change, [before, after]] of Object.entries(CHANGES)) {
  test.serial(`a design is built anew when ${change}`, async (t) => {
    const { folder, put } = folderOf(t);
    put({ 'a/empty': '', 'b/empty': '', 'x/w.svh': width(1), 'y/w.svh': width(2), ...before });
    setEnv(t, { CANBENCH_CACHE: `${folder}/cache` });
    const build = async () => {
      const options = { baseDir: folder, sources: ['top.sv'], includeDirs: ['a', 'b'], top: 'top' };
      let isBuilt = false;
      const variant = { waves: false };
      const built = await findOrBuild(target, resolveRequest(options), variant, () => {
        isBuilt = true;
      });
      return [built.ports[0].width, isBuilt];
    };
    t.deepEqual(
      [await build(), await build()],
      [
        [1, true],
        [1, false],
      ],
    );
    put(after);
    t.deepEqual(await build(), [2, true]);
  });
}

test('whatever library and included files Verilator reads are found', (t) => {
  const places = ['.', 'a', 'b'].flatMap((folder) => ['', '.v', '.sv'].map((end) => [folder, end]));
  const some = fc.subarray(places, { minLength: 1, maxLength: 3 });
  const property = fc.property(some, some, fc.boolean(), (leaves, headers, isLinked) => {
    const { folder, put } = folderOf(t);
    put({ 'a/empty': '', 'b/empty': '', 'top.sv': 'module top; leaf u (); endmodule\n' });
    for (const [index, [where, end]] of leaves.entries()) {
      const text = `\`include "head"\nmodule leaf; endmodule\n`;
      const linked = {
        [`far/${index}.sv`]: text,
        [`${where}/leaf${end}`]: `->${folder}/far/${index}.sv`,
      };
      put(isLinked ? linked : { [`${where}/leaf${end}`]: text });
    }
    for (const [where, end] of [...headers, ['b', '.sv']]) put({ [`${where}/head${end}`]: '' });
    const args = ['--cc', '--relative-includes', '-Ia', '-Ib', '--MMD', 'top.sv', '--prefix', 'V'];
    const listed = execFileSync(
      'sh',
      ['-c', '"$0" "$@" && cat obj_dir/V__ver.d', native.verilator.command, ...args],
      { cwd: folder, encoding: 'utf8' },
    );
    const read = listed.match(/(?<=\s)[\w./]*(?:leaf|head|far\/\d)[\w.]*/g) ?? [];
    const real = realpathSync(folder);
    const found = referencedFiles({
      files: [`${folder}/top.sv`],
      includeDirs: [`${folder}/a`, `${folder}/b`],
    }).map((path) => relative(real, path));
    t.true(read.length >= 2, listed);
    for (const path of read) {
      t.true(
        found.includes(relative(real, realpathSync(`${folder}/${path}`))),
        `${path} in ${found}`,
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('comments, strings and modules that are listed lead to no file', (t) => {
  const { path } = project(t, {
    'top.sv': '// `include "old.sv"\nmodule top; /* old */ leaf u (); string s = "old"; endmodule',
    'mine.sv': 'module leaf; endmodule',
    'leaf.sv': 'module leaf; endmodule',
    'old.sv': '',
  });
  t.deepEqual(referencedFiles({ files: [path('top.sv'), path('mine.sv')], includeDirs: [] }), []);
});

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import test from 'ava';
import { installed } from '../../init/testing/installed.js';

const ONE = 'module a(input x); endmodule\n';
const REFUSED: [string, Record<string, string>, string[], RegExp][] = [
  ['two tops', { 'bench/x.v': ONE + ONE.replace(' a', ' b') }, [], /--top a .*\n.*--top b /],
  ['a missing source', {}, ['absent.v'], /absent\.v: no such file/],
  ['a top without sources', {}, ['--top', 'a'], /there is no Verilog in/],
  ['a syntax error', { 'bench/x.v': ONE.replace(';', '; assign = ;') }, [], /x\.v:1:/],
  ['a broken package.json', { 'bench/package.json': '{' }, [], /package\.json is not valid JSON/],
  ['a file for the folder', { bench: '' }, [], /a file is in the way/],
  ['a malformed parameter', {}, ['--param', 'WIDTH'], /NAME=VALUE/],
];

for (const [what, files, args, cause] of REFUSED) {
  test.serial(`${what} gives status 2 and its cause, and no half bench`, async (t) => {
    const { init, path } = installed(t, files);
    const { status, stderr } = await init(...args);
    t.is(status, 2);
    t.regex(stderr, cause);
    t.notRegex(stderr, /^\s+at /m);
    for (const name of ['test', 'rtl', 'tsconfig.json']) t.false(existsSync(path(`bench/${name}`)));
  });
}

test.serial('a FIFO is refused where a file is needed, and is never read', async (t) => {
  const { init, path } = installed(t, { 'bench/x.v': ONE + ONE.replace(' a', ' b') });
  execFileSync('mkfifo', [path('bench/pipe.v'), path('bench/pipe.f')]);
  t.regex((await init()).stderr, /several modules could be the top/);
  t.regex((await init(path('bench/pipe.v'))).stderr, /pipe\.v is not a file/);
  execFileSync('mkfifo', [path('bench/package.json')]);
  t.regex((await init('--top', 'a')).stderr, /package\.json: it is not a file/);
});

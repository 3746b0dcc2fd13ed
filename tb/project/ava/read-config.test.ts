import test from 'ava';
import { project } from '../../compile/testing/project.js';
import { readConfig, waiversOf } from './read-config.js';

const read = (t, text: string, more = {}) => {
  const { path } = project(t, { 'canbench.config.ts': text, ...more });
  return readConfig(path('.')).then((config) => ({ config, folder: path('.') }));
};

const REFUSED: [config: string, message: RegExp][] = [
  ['{ parameterSet: [] }', /parameterSet is not a known field; did you mean "parameterSets"\?/],
  ['{ goals: { coverage: { lines: 9 } } }', /goals\.coverage\.lines .* did you mean "line"\?/],
  [
    "{ testplan: [{ title: 'a', requirements: [{ id: 'a', txt: 'b' }] }] }",
    /testplan\[0\]\.requirements\[0\]\.txt .* did you mean "text"\?/,
  ],
  ['{ goals: { seeds: 0 } }', /goals\.seeds /],
  ['{ parameterSets: [] }', /parameterSets is empty/],
  ['{ parameterSets: [{ A: 1, B: 2 }, { B: 2, A: 1 }] }', /has a set twice/],
  ['{ parameterSets: [{ A: true }] }', /parameterSets\[0\]\.A should be a number, or text/],
  ["{ waivers: [{ kind: 'toggle', scope: 'a', names: ['b'] }] }", /waiver 1.*reason/],
  ["{ waivers: 'absent.json' }", /absent\.json/],
  ['[]', /must have `export default defineProject/],
  ['nothing', /Cannot load .*nothing is not defined/],
];

test('a mistake in the configuration is named, with the nearest key', async (t) => {
  for (const [config, message] of REFUSED) {
    const error = await t.throwsAsync(read(t, `export default ${config};`), { message });
    t.true(error.isUsageError);
  }
});

test('a configuration loads in a CommonJS project too, and ranges of bits are spread', async (t) => {
  const text = `const reason: string = 'tied';
    export default { waivers: [{ kind: 'toggle', scope: 'a', names: ['b[1:0]'], reason }] };`;
  for (const type of ['module', 'commonjs']) {
    const { config, folder } = await read(t, text, { 'package.json': JSON.stringify({ type }) });
    t.deepEqual(waiversOf(folder, config)[0].names, ['b[0]', 'b[1]']);
  }
});

import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { run, scratchFolder } from '../tb/cli/testing/run-cli.js';
import { SAMPLE_REPORT } from './testing/sample-report.js';

function script(name: string, ...args: string[]) {
  return run(process.execPath, [`dist/bench/${name}.js`, ...args]);
}

test('bad usage is refused before anything is set up', async (t) => {
  const refusals: [string[], RegExp][] = [
    [['--test', 'egdes'], /^No workload matches "egdes"\. There are: clocks, edges/],
    [['--test', 'verify', '--side', 'cpp'], /^None of these workloads runs on cpp/],
    [['--scale', '0'], /It must be above 0/],
  ];
  for (const [args, message] of refusals) {
    const { status, stderr } = await script('main', ...args);
    t.is(status, 2);
    t.regex(stderr, message);
  }
});

test('publishing rewrites the table of docs/sign-off/speed.md and keeps its method', async (t) => {
  const folder = scratchFolder();
  const [figures, page] = [join(folder, 'bench.json'), join(folder, 'speed.md')];
  copyFileSync('docs/sign-off/speed.md', page);
  writeFileSync(figures, JSON.stringify(SAMPLE_REPORT));
  const { status, stderr } = await script('publish', figures, '--docs', folder);
  t.is(status, 0, stderr);
  const text = readFileSync(page, 'utf8');
  t.regex(text, /\*\*100\*\*[\s\S]*A processor; Node 20[\s\S]*\n## Method\n/);
  t.is(text.match(/\| Over cocotb \|/g)?.length, 1);
  t.true(existsSync(join(folder, 'images/speed.svg')));
});

import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import test from 'ava';
import { Clock, ns, simulate } from '../../sim/index.js';
import { onEachBackend } from '../../testing/backends.js';
import { compile } from '../index.js';
import { project } from '../testing/project.js';

const JOBS = { write: 1, read: 2, memory: 3, fail: 4, libc: 5, missing: 6 };
const sources = [join(import.meta.dirname, '../testing/files.sv')];
const designs = await onEachBackend((backend) => compile({ sources, top: 'files', backend }));

for (const [backend, design] of designs) {
  const run = (job: keyof typeof JOBS, dir: string) =>
    simulate(design, { plusargs: { dir } }, async ({ dut, sim }) => {
      dut.job.value = JOBS[job];
      await Clock.start(dut.clk, ns(10), { phase: ns(2) }).cycles(1);
      await sim.settled();
      return { first: dut.first.value, second: dut.second.value, wide: dut.wide.value };
    });

  test(`${backend}: the RTL writes and appends, and a file left open is whole`, async (t) => {
    const { folder, path } = project(t, { 'log é.txt': 'longer than what replaces it'.repeat(9) });
    await run('write', folder);
    t.is(readFileSync(path('log é.txt'), 'utf8'), 'at 2000: ab00000000000000cd 1.50\nnever closed');
  });

  test(`${backend}: the RTL reads and seeks, by a path from the working directory`, async (t) => {
    const { folder } = project(t, { 'numbers.txt': 'a line\n1234 5678 fe' });
    t.deepEqual(await run('read', relative('', folder)), {
      first: 1234,
      second: 0xfe,
      wide: (7n << 40n) | (19n << 8n) | 1n,
    });
  });

  test(`${backend}: a memory is read from a file and written to one`, async (t) => {
    const { folder, path } = project(t, { 'in é.hex': '0 1\r\n@2 12_3456_789a_bcde_f012 3\r\n' });
    t.like(await run('memory', folder), { wide: 0x12_3456_789a_bcde_f012n });
    t.deepEqual(
      readFileSync(path('out.hex'), 'utf8')
        .match(/\w+/g)
        ?.map((word) => BigInt(`0x${word}`)),
      [(1n << 72n) - 1n, 1n, 0x12_3456_789a_bcde_f012n, 3n],
    );
  });

  test(`${backend}: the RTL learns that a file is absent, and how a command ended`, async (t) => {
    t.like(await run('fail', project(t, {}).folder), { first: 0, second: 3 });
  });

  test(`${backend}: DPI reaches the C library, and what that lacks fails one simulation`, async (t) => {
    await t.throwsAsync(run('missing', '.'), { message: /the design calls nowhere, which/ });
    t.like(await run('libc', '.'), { first: 5 });
  });

  test.serial(`${backend}: a simulation's files are closed when it ends`, async (t) => {
    const { folder } = project(t, {});
    const openFiles = () => readdirSync('/dev/fd').length;
    await run('write', folder);
    const before = openFiles();
    for (let count = 0; count < 20; count++) await run('write', folder);
    t.is(openFiles(), before);
  });
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { joinLogs } from './join-logs.js';

test('the error names the file at fault, whether it is read or written', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'canbench-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'run.log');
  await t.throwsAsync(joinLogs([{ path, simulatedTime: 1 }], join(folder, 'all.log')), {
    message: `cannot read ${path}: no such file or folder`,
  });
  await t.throwsAsync(joinLogs([], folder), { message: `cannot write ${folder}: it is a folder` });
});

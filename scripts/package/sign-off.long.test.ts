// The end of the tutorial: examples/fifo from its tests to its sign-off.
import test from 'ava';
import { avaConfig, MODULE_MARKER } from '../../tb/init/templates.js';
import { installed } from '../../tb/init/testing/installed.js';
import { followTutorial, shellIn } from './testing/tutorial.js';

test('the FIFO is ready for sign-off, and is not once a test is gone', async (t) => {
  const { path, read, edit, env } = installed(t, {
    'package.json': MODULE_MARKER,
    'ava.config.js': avaConfig('test'),
    'test/other.test.ts': "throw new Error('not a test of the FIFO');",
  });
  const shell = shellIn(path('.'), env);
  await followTutorial(t, { folder: path('.'), shell }, ['Sign off a design']);
  t.regex(read('test/fifo/build/sign-off/index.html'), />Ready for sign-off</);

  edit('test/fifo/canbench.config.ts', '*a reset empties it', 'a test that is gone');
  await shell`cd test/fifo && npx canbench report build/report build/mutate --out build/sign-off`;
  t.regex(read('test/fifo/build/sign-off/index.html'), /not ready for sign-off/);
});

import { testEachCapture, testEachLog } from '../../testing/shared-data.js';
import { rateOptions } from '../testing/capture-options.js';
import { canbench } from '../testing/run-cli.js';

const CORES = {
  'FIFOs over AXI4-Lite': [],
  'FIFOs over APB': ['C_EN_APB=1'],
  'mailboxes over AXI4-Lite': ['RX_MODE=1'],
  'mailboxes over APB': ['C_EN_APB=1', 'RX_MODE=1'],
};

for (const [core, settings] of Object.entries(CORES)) {
  testEachCapture(`the host reads exactly the recorded frames from ${core}`, async (t, capture) => {
    const options = [...rateOptions(capture), ...settings.flatMap((each) => ['--param', each])];
    const { status, lines, stderr } = await canbench(['replay', capture.path, ...options]);
    t.is(status, 0, stderr);
    t.deepEqual(lines, capture.frames);
    t.notRegex(stderr, /error/);
  });
}

for (const options of [['--timed'], ['--transmit']]) {
  testEachLog(`${options} gives exactly the expected frames`, async (t, log) => {
    const { status, lines, stderr } = await canbench(['replay', log.path, ...options]);
    if (log.file === 'screen_plain.txt' && options[0] === '--timed') {
      return t.regex(stderr, /gives no times/);
    }
    t.is(status, 0, stderr);
    t.deepEqual(lines, log.frames);
  });
}

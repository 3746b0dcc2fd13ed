import { Command } from 'commander';
import { formatFrame, parseFrame } from '../../../model/can/index.js';
import { prepareFile } from '../../base/output-path.js';
import { sendScenario } from '../../canfd/send.js';
import { writeVcd } from '../../traffic/vcd-writer.js';
import { addCoreOptions, addRateOptions, type RateOptions, timingOf } from '../options.js';
import { type Progress, withProgress } from '../progress.js';
import { type OnceOptions, runOnce, WAVES_HELP } from '../run-once.js';

interface SendOptions extends OnceOptions, RateOptions {
  readonly vcd: string;
}

async function send(texts: string[], options: SendOptions, progress: Progress): Promise<void> {
  const frames = texts.map((text) => parseFrame(text));
  let sent = 0;
  const scenario = sendScenario({
    ...timingOf(options),
    frames,
    onFrame(frame) {
      progress.result(formatFrame(frame));
      progress.update(`${++sent} of ${frames.length} frames sent`, sent / frames.length);
    },
    onWaveform: (changes, endTime) => writeVcd(options.vcd, changes, endTime),
  });
  prepareFile(options.vcd);
  await runOnce(scenario, options, progress);
}

export function sendCommand(): Command {
  const command = new Command('send')
    .description('have the core send frames to a partner, and save the bus as a VCD')
    .argument('<frames...>', 'as cansend takes them: 123#1122, 12345678#, 123#R, 123##1AABB')
    .requiredOption('--vcd <file>', 'where the bus goes, as the signal can_rx')
    .option('--waves', WAVES_HELP);
  return addCoreOptions(addRateOptions(command)).action((texts: string[], options: SendOptions) =>
    withProgress((progress) => send(texts, options, progress)),
  );
}

import { readFileSync } from 'node:fs';
import { type Capture, testEachCapture } from '../../tb/testing/shared-data.js';
import {
  CanNode,
  encodeFrame,
  formatFrame,
  type Level,
  type NodeEvent,
  parseFrame,
  solveBitTiming,
} from './index.js';
import { LIMITS } from './testing/limits.js';

const CLOCK_HZ = 80e6;
const TICK = 10e-9;

/** The recording's changes, in seconds. */
function changesOf({ path }: Capture): { time: number; level: Level }[] {
  return [...readFileSync(path, 'utf8').matchAll(/^#(\d+)\s+([01])!/gm)].map(([, time, level]) => ({
    time: Number(time) * TICK,
    level: Number(level) as Level,
  }));
}

/** The events of a listening node, and its samples from each SOF on. */
function listen(capture: Capture): { events: NodeEvent[]; samples: string[] } {
  const timing = solveBitTiming(
    {
      clockHz: CLOCK_HZ,
      bitrate: capture.nominalBitrate,
      samplePoint: capture.samplePoint,
      dataBitrate: capture.dataBitrate ?? undefined,
      dataSamplePoint: capture.dataSamplePoint ?? undefined,
    },
    LIMITS,
  );
  const events: NodeEvent[] = [];
  const samples: string[] = [];
  const node = new CanNode({ timing, mode: 'monitor' }, (event) => {
    events.push(event);
    if (event.kind === 'sof') samples.push('');
  });
  node.acknowledge = false;
  const integration = (12 * CLOCK_HZ) / capture.nominalBitrate;
  for (const { time, level } of changesOf(capture)) {
    node.setRx(integration + Math.ceil(time * CLOCK_HZ), level);
  }
  while (node.nextCycle < Infinity) {
    node.step();
    if (samples.length > 0) samples[samples.length - 1] += node.sampled ?? '';
  }
  return { events, samples };
}

testEachCapture('a node decodes every frame, acknowledged and without error', (t, capture) => {
  const seen = listen(capture).events.flatMap((event) => {
    if (event.kind === 'received' && event.acknowledged) return formatFrame(event.frame);
    return ['status', 'sof', 'idle-edge'].includes(event.kind) ? [] : event.kind;
  });
  t.deepEqual(seen, [...capture.frames]);
});

testEachCapture('encodeFrame gives the recorded bits', (t, capture) => {
  const expected = capture.frames.map((text) =>
    encodeFrame(parseFrame(text))
      .map(({ field, level }) => (field === 'ack' ? 0 : level))
      .join(''),
  );
  const recorded = listen(capture).samples.map((bits, i) => bits.slice(0, expected[i]?.length));
  t.deepEqual(recorded, expected);
});
